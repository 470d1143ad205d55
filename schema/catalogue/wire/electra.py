# What electra changes in the req/resp messages and the builder API.


class BlobSidecarsByRootRequest(List[BlobIdentifier, MAX_REQUEST_BLOCKS_DENEB * MAX_BLOBS_PER_BLOCK_ELECTRA]):
    pass


class BuilderBid(Container):
    header: ExecutionPayloadHeader
    blob_kzg_commitments: BlobKZGCommitments
    execution_requests: ExecutionRequests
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
    execution_requests: ExecutionRequests
