# What gloas adds to the req/resp messages, and to the builder and beacon APIs. Its blocks have no payload to blind.

del BlindedBeaconBlock, BlindedBeaconBlockBody, SignedBlindedBeaconBlock
del BuilderBid, SignedBuilderBid, SignedBlockContents
del BlobsBundle, ExecutionPayloadAndBlobsBundle

MAX_BUILDER_AUTH_DATA_SIZE = 4096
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


class SignedExecutionPayloadEnvelopeContents(Container):
    signed_execution_payload_envelope: SignedExecutionPayloadEnvelope
    kzg_proofs: List[KZGProof, FIELD_ELEMENTS_PER_EXT_BLOB * MAX_BLOB_COMMITMENTS_PER_BLOCK]
    blobs: Blobs


class BuilderRequestAuth(Container):
    data: ByteList[MAX_BUILDER_AUTH_DATA_SIZE]
    slot: Slot


class SignedBuilderRequestAuth(Container):
    message: BuilderRequestAuth
    signature: BLSSignature


class BuilderPreferences(Container):
    max_execution_payment: Gwei


class BuilderPreferencesRequest(Container):
    preferences: BuilderPreferences
    auth: SignedBuilderRequestAuth
