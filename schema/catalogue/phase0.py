# The containers of phase0. Later forks inherit them.

DEPOSIT_CONTRACT_TREE_DEPTH = 32
JUSTIFICATION_BITS_LENGTH = 4

AggregationBits = BitList[MAX_VALIDATORS_PER_COMMITTEE]
Attestations = List[Attestation, MAX_ATTESTATIONS]
AttesterSlashings = List[AttesterSlashing, MAX_ATTESTER_SLASHINGS]
AttestingIndices = List[ValidatorIndex, MAX_VALIDATORS_PER_COMMITTEE]
BLSPubkey = Bytes48
BLSSignature = Bytes96
Balances = List[Gwei, VALIDATOR_REGISTRY_LIMIT]
BlockRoots = Vector[Root, SLOTS_PER_HISTORICAL_ROOT]
CommitteeIndex = Uint64
DepositProof = Vector[Bytes32, DEPOSIT_CONTRACT_TREE_DEPTH + 1]
Deposits = List[Deposit, MAX_DEPOSITS]
Domain = Bytes32
DomainType = Bytes4
Epoch = Uint64
Eth1DataVotes = List[Eth1Data, EPOCHS_PER_ETH1_VOTING_PERIOD * SLOTS_PER_EPOCH]
Gwei = Uint64
Hash32 = Bytes32
HistoricalRoots = List[Root, HISTORICAL_ROOTS_LIMIT]
JustificationBits = BitVector[JUSTIFICATION_BITS_LENGTH]
PendingAttestations = List[PendingAttestation, MAX_ATTESTATIONS * SLOTS_PER_EPOCH]
ProposerSlashings = List[ProposerSlashing, MAX_PROPOSER_SLASHINGS]
RandaoMixes = Vector[Bytes32, EPOCHS_PER_HISTORICAL_VECTOR]
Root = Bytes32
Slashings = Vector[Gwei, EPOCHS_PER_SLASHINGS_VECTOR]
Slot = Uint64
StateRoots = Vector[Root, SLOTS_PER_HISTORICAL_ROOT]
ValidatorIndex = Uint64
Validators = List[Validator, VALIDATOR_REGISTRY_LIMIT]
Version = Bytes4
VoluntaryExits = List[SignedVoluntaryExit, MAX_VOLUNTARY_EXITS]


class Checkpoint(Container):
    epoch: Epoch
    root: Root


class AttestationData(Container):
    slot: Slot
    index: CommitteeIndex
    beacon_block_root: Root
    source: Checkpoint
    target: Checkpoint


class Attestation(Container):
    aggregation_bits: AggregationBits
    data: AttestationData
    signature: BLSSignature


class AggregateAndProof(Container):
    aggregator_index: ValidatorIndex
    aggregate: Attestation
    selection_proof: BLSSignature


class IndexedAttestation(Container):
    attesting_indices: AttestingIndices
    data: AttestationData
    signature: BLSSignature


class AttesterSlashing(Container):
    attestation_1: IndexedAttestation
    attestation_2: IndexedAttestation


class Eth1Data(Container):
    deposit_root: Root
    deposit_count: Uint64
    block_hash: Hash32


class BeaconBlockHeader(Container):
    slot: Slot
    proposer_index: ValidatorIndex
    parent_root: Root
    state_root: Root
    body_root: Root


class SignedBeaconBlockHeader(Container):
    message: BeaconBlockHeader
    signature: BLSSignature


class ProposerSlashing(Container):
    signed_header_1: SignedBeaconBlockHeader
    signed_header_2: SignedBeaconBlockHeader


class DepositData(Container):
    pubkey: BLSPubkey
    withdrawal_credentials: Bytes32
    amount: Gwei
    signature: BLSSignature


class Deposit(Container):
    proof: DepositProof
    data: DepositData


class VoluntaryExit(Container):
    epoch: Epoch
    validator_index: ValidatorIndex


class SignedVoluntaryExit(Container):
    message: VoluntaryExit
    signature: BLSSignature


class BeaconBlockBody(Container):
    randao_reveal: BLSSignature
    eth1_data: Eth1Data
    graffiti: Bytes32
    proposer_slashings: ProposerSlashings
    attester_slashings: AttesterSlashings
    attestations: Attestations
    deposits: Deposits
    voluntary_exits: VoluntaryExits


class BeaconBlock(Container):
    slot: Slot
    proposer_index: ValidatorIndex
    parent_root: Root
    state_root: Root
    body: BeaconBlockBody


class Fork(Container):
    previous_version: Version
    current_version: Version
    epoch: Epoch


class Validator(Container):
    pubkey: BLSPubkey
    withdrawal_credentials: Bytes32
    effective_balance: Gwei
    slashed: Boolean
    activation_eligibility_epoch: Epoch
    activation_epoch: Epoch
    exit_epoch: Epoch
    withdrawable_epoch: Epoch


class PendingAttestation(Container):
    aggregation_bits: AggregationBits
    data: AttestationData
    inclusion_delay: Slot
    proposer_index: ValidatorIndex


class BeaconState(Container):
    genesis_time: Uint64
    genesis_validators_root: Root
    slot: Slot
    fork: Fork
    latest_block_header: BeaconBlockHeader
    block_roots: BlockRoots
    state_roots: StateRoots
    historical_roots: HistoricalRoots
    eth1_data: Eth1Data
    eth1_data_votes: Eth1DataVotes
    eth1_deposit_index: Uint64
    validators: Validators
    balances: Balances
    randao_mixes: RandaoMixes
    slashings: Slashings
    previous_epoch_attestations: PendingAttestations
    current_epoch_attestations: PendingAttestations
    justification_bits: JustificationBits
    previous_justified_checkpoint: Checkpoint
    current_justified_checkpoint: Checkpoint
    finalized_checkpoint: Checkpoint


class DepositMessage(Container):
    pubkey: BLSPubkey
    withdrawal_credentials: Bytes32
    amount: Gwei


class Eth1Block(Container):
    timestamp: Uint64
    deposit_root: Root
    deposit_count: Uint64


class ForkData(Container):
    current_version: Version
    genesis_validators_root: Root


class HistoricalBatch(Container):
    block_roots: BlockRoots
    state_roots: StateRoots


class SignedAggregateAndProof(Container):
    message: AggregateAndProof
    signature: BLSSignature


class SignedBeaconBlock(Container):
    message: BeaconBlock
    signature: BLSSignature


class SigningData(Container):
    object_root: Root
    domain: Domain
