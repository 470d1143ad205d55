# What deneb adds to or changes in the req/resp messages, and in the builder and beacon APIs.

MAX_REQUEST_BLOCKS_DENEB = 128


class BeaconBlocksByRootRequest(List[Root, MAX_REQUEST_BLOCKS_DENEB]):
    pass


class BlobSidecarsByRangeRequest(Container):
    start_slot: Slot
    count: Uint64


class BlobSidecarsByRootRequest(List[BlobIdentifier, MAX_REQUEST_BLOCKS_DENEB * MAX_BLOBS_PER_BLOCK]):
    pass


class BuilderBid(Container):
    header: ExecutionPayloadHeader
    blob_kzg_commitments: BlobKZGCommitments
    value: Uint256
    pubkey: BLSPubkey


class BlindedBeaconBlockBody(Container):
    randao_reveal: BLSSignature
    eth1_data: Eth1Data
    graffiti: Bytes32
    proposer_slashings: ProposerSlashings
    attester_slashings: AttesterSlashings
    attestations: Attestations
    deposits: Deposits
    voluntary_exits: VoluntaryExits
    sync_aggregate: SyncAggregate
    execution_payload_header: ExecutionPayloadHeader
    bls_to_execution_changes: BLSToExecutionChanges
    blob_kzg_commitments: BlobKZGCommitments


class BlockContents(Container):
    block: BeaconBlock
    kzg_proofs: KZGProofs
    blobs: Blobs


class SignedBlockContents(Container):
    signed_block: SignedBeaconBlock
    kzg_proofs: KZGProofs
    blobs: Blobs


class BlobsBundle(Container):
    commitments: BlobKZGCommitments
    proofs: KZGProofs
    blobs: Blobs


class ExecutionPayloadAndBlobsBundle(Container):
    execution_payload: ExecutionPayload
    blobs_bundle: BlobsBundle
