# What gloas adds to the req/resp messages. Its blocks have no payload to blind, and no blobs.

del BlindedBeaconBlock, BlindedBeaconBlockBody, SignedBlindedBeaconBlock
del BuilderBid, SignedBuilderBid, BlockContents, SignedBlockContents

MAX_REQUEST_PAYLOADS = 128


class ExecutionPayloadEnvelopesByRangeRequest(Container):
    start_slot: Slot
    count: Uint64


class ExecutionPayloadEnvelopesByRootRequest(List[Root, MAX_REQUEST_PAYLOADS]):
    pass
