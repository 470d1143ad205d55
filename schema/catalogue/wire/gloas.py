# What gloas adds to the req/resp messages. Its blocks have no payload to blind.

del BlindedBeaconBlock, BlindedBeaconBlockBody, SignedBlindedBeaconBlock
del BuilderBid, SignedBuilderBid, SignedBlockContents

MAX_REQUEST_PAYLOADS = 128


class ExecutionPayloadEnvelopesByRangeRequest(Container):
    start_slot: Slot
    count: Uint64


class ExecutionPayloadEnvelopesByRootRequest(List[Root, MAX_REQUEST_PAYLOADS]):
    pass


class BlockContents(Container):
    block: BeaconBlock
    execution_payload_envelope: ExecutionPayloadEnvelope
    kzg_proofs: List[KZGProof, FIELD_ELEMENTS_PER_EXT_BLOB * MAX_BLOB_COMMITMENTS_PER_BLOCK]
    blobs: Blobs
