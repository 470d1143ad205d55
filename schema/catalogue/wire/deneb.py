# What deneb adds to or changes in the req/resp messages, and in the builder and beacon APIs.

MAX_BLOBS_PER_BLOCK = 6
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
    blob_kzg_commitments: List[KZGCommitment, MAX_BLOB_COMMITMENTS_PER_BLOCK]
    value: Uint256
    pubkey: BLSPubkey


class BlindedBeaconBlockBody(Container):
    randao_reveal: BLSSignature
    eth1_data: Eth1Data
    graffiti: Bytes32
    proposer_slashings: List[ProposerSlashing, MAX_PROPOSER_SLASHINGS]
    attester_slashings: List[AttesterSlashing, MAX_ATTESTER_SLASHINGS]
    attestations: List[Attestation, MAX_ATTESTATIONS]
    deposits: List[Deposit, MAX_DEPOSITS]
    voluntary_exits: List[SignedVoluntaryExit, MAX_VOLUNTARY_EXITS]
    sync_aggregate: SyncAggregate
    execution_payload_header: ExecutionPayloadHeader
    bls_to_execution_changes: List[SignedBLSToExecutionChange, MAX_BLS_TO_EXECUTION_CHANGES]
    blob_kzg_commitments: List[KZGCommitment, MAX_BLOB_COMMITMENTS_PER_BLOCK]


class BlockContents(Container):
    block: BeaconBlock
    kzg_proofs: List[KZGProof, MAX_BLOB_COMMITMENTS_PER_BLOCK]
    blobs: List[Blob, MAX_BLOB_COMMITMENTS_PER_BLOCK]


class SignedBlockContents(Container):
    signed_block: SignedBeaconBlock
    kzg_proofs: List[KZGProof, MAX_BLOB_COMMITMENTS_PER_BLOCK]
    blobs: List[Blob, MAX_BLOB_COMMITMENTS_PER_BLOCK]
