# What deneb adds to or changes in capella.

BYTES_PER_FIELD_ELEMENT = 32

Blob = ByteVector[BYTES_PER_FIELD_ELEMENT * FIELD_ELEMENTS_PER_BLOB]
BlobIndex = Uint64
BlobKZGCommitments = List[KZGCommitment, MAX_BLOB_COMMITMENTS_PER_BLOCK]
Blobs = List[Blob, MAX_BLOB_COMMITMENTS_PER_BLOCK]
KZGCommitment = Bytes48
KZGCommitmentInclusionProof = Vector[Bytes32, KZG_COMMITMENT_INCLUSION_PROOF_DEPTH]
KZGProof = Bytes48
KZGProofs = List[KZGProof, MAX_BLOB_COMMITMENTS_PER_BLOCK]
VersionedHash = Bytes32
VersionedHashes = List[VersionedHash, MAX_BLOB_COMMITMENTS_PER_BLOCK]


class ExecutionPayload(Container):
    parent_hash: Hash32
    fee_recipient: ExecutionAddress
    state_root: Bytes32
    receipts_root: Bytes32
    logs_bloom: LogsBloom
    prev_randao: Bytes32
    block_number: Uint64
    gas_limit: Uint64
    gas_used: Uint64
    timestamp: Uint64
    extra_data: ExtraData
    base_fee_per_gas: Uint256
    block_hash: Hash32
    transactions: Transactions
    withdrawals: Withdrawals
    blob_gas_used: Uint64
    excess_blob_gas: Uint64


class BeaconBlockBody(Container):
    randao_reveal: BLSSignature
    eth1_data: Eth1Data
    graffiti: Bytes32
    proposer_slashings: ProposerSlashings
    attester_slashings: AttesterSlashings
    attestations: Attestations
    deposits: Deposits
    voluntary_exits: VoluntaryExits
    sync_aggregate: SyncAggregate
    execution_payload: ExecutionPayload
    bls_to_execution_changes: BLSToExecutionChanges
    blob_kzg_commitments: BlobKZGCommitments


class ExecutionPayloadHeader(Container):
    parent_hash: Hash32
    fee_recipient: ExecutionAddress
    state_root: Bytes32
    receipts_root: Bytes32
    logs_bloom: LogsBloom
    prev_randao: Bytes32
    block_number: Uint64
    gas_limit: Uint64
    gas_used: Uint64
    timestamp: Uint64
    extra_data: ExtraData
    base_fee_per_gas: Uint256
    block_hash: Hash32
    transactions_root: Root
    withdrawals_root: Root
    blob_gas_used: Uint64
    excess_blob_gas: Uint64


class BlobIdentifier(Container):
    block_root: Root
    index: BlobIndex


class BlobSidecar(Container):
    index: BlobIndex
    blob: Blob
    kzg_commitment: KZGCommitment
    kzg_proof: KZGProof
    signed_block_header: SignedBeaconBlockHeader
    kzg_commitment_inclusion_proof: KZGCommitmentInclusionProof


class NewPayloadRequest(Container):
    execution_payload: ExecutionPayload
    versioned_hashes: VersionedHashes
    parent_beacon_block_root: Root
