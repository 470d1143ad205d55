# What fulu adds to or changes in the req/resp messages, and in the builder and beacon APIs.

del BlobSidecarsByRangeRequest, BlobSidecarsByRootRequest

FIELD_ELEMENTS_PER_EXT_BLOB = 2 * FIELD_ELEMENTS_PER_BLOB


class Status(Container):
    fork_digest: ForkDigest
    finalized_root: Root
    finalized_epoch: Epoch
    head_root: Root
    head_slot: Slot
    earliest_available_slot: Slot


class MetaData(Container):
    seq_number: Uint64
    attnets: BitVector[ATTESTATION_SUBNET_COUNT]
    syncnets: BitVector[SYNC_COMMITTEE_SUBNET_COUNT]
    custody_group_count: Uint64


class DataColumnSidecarsByRangeRequest(Container):
    start_slot: Slot
    count: Uint64
    columns: DataColumnIndices


class DataColumnSidecarsByRootRequest(List[DataColumnsByRootIdentifier, MAX_REQUEST_BLOCKS_DENEB]):
    pass


class BlockContents(Container):
    block: BeaconBlock
    kzg_proofs: List[KZGProof, FIELD_ELEMENTS_PER_EXT_BLOB * MAX_BLOB_COMMITMENTS_PER_BLOCK]
    blobs: Blobs


class SignedBlockContents(Container):
    signed_block: SignedBeaconBlock
    kzg_proofs: List[KZGProof, FIELD_ELEMENTS_PER_EXT_BLOB * MAX_BLOB_COMMITMENTS_PER_BLOCK]
    blobs: Blobs


class BeaconBlocksByHeadRequest(Container):
    beacon_root: Root
    count: Uint64


class BlobsBundle(Container):
    commitments: BlobKZGCommitments
    proofs: List[KZGProof, FIELD_ELEMENTS_PER_EXT_BLOB * MAX_BLOB_COMMITMENTS_PER_BLOCK]
    blobs: Blobs
