# What altair adds to or changes in the req/resp messages.


class MetaData(Container):
    seq_number: Uint64
    attnets: BitVector[ATTESTATION_SUBNET_COUNT]
    syncnets: BitVector[SYNC_COMMITTEE_SUBNET_COUNT]


class LightClientUpdatesByRangeRequest(Container):
    start_period: Uint64
    count: Uint64
