# The req/resp messages of phase0. The spec leaves the requests' containers unnamed.

ATTESTATION_SUBNET_COUNT = 64
MAX_REQUEST_BLOCKS = 1024

ForkDigest = Bytes4


class Status(Container):
    fork_digest: ForkDigest
    finalized_root: Root
    finalized_epoch: Epoch
    head_root: Root
    head_slot: Slot


class MetaData(Container):
    seq_number: Uint64
    attnets: BitVector[ATTESTATION_SUBNET_COUNT]


class BeaconBlocksByRangeRequest(Container):
    start_slot: Slot
    count: Uint64
    step: Uint64


class BeaconBlocksByRootRequest(List[Root, MAX_REQUEST_BLOCKS]):
    pass


class ENRForkID(Container):
    fork_digest: ForkDigest
    next_fork_version: Version
    next_fork_epoch: Epoch
