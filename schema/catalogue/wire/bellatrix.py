# The builder API's types.


class ValidatorRegistrationV1(Container):
    fee_recipient: ExecutionAddress
    gas_limit: Uint64
    timestamp: Uint64
    pubkey: BLSPubkey


class SignedValidatorRegistrationV1(Container):
    message: ValidatorRegistrationV1
    signature: BLSSignature


class BuilderBid(Container):
    header: ExecutionPayloadHeader
    value: Uint256
    pubkey: BLSPubkey


class SignedBuilderBid(Container):
    message: BuilderBid
    signature: BLSSignature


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


class BlindedBeaconBlock(Container):
    slot: Slot
    proposer_index: ValidatorIndex
    parent_root: Root
    state_root: Root
    body: BlindedBeaconBlockBody


class SignedBlindedBeaconBlock(Container):
    message: BlindedBeaconBlock
    signature: BLSSignature
