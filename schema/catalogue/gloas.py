# What gloas adds to or changes in fulu.

del ExecutionPayloadHeader, PartialDataColumnHeader

CURRENT_SYNC_COMMITTEE_GINDEX_GLOAS = 2945
EXECUTION_BLOCK_HASH_GINDEX_GLOAS = 2856
FINALIZED_ROOT_GINDEX_GLOAS = 735
NEXT_SYNC_COMMITTEE_GINDEX_GLOAS = 2946

AggregationBits = ProgressiveBitList
AttestingIndices = ProgressiveList[ValidatorIndex]
Balances = ProgressiveList[Gwei]
BlobKZGCommitments = ProgressiveList[KZGCommitment]
BlockAccessList = ProgressiveByteList
BuilderIndex = Uint64
BuilderPendingPayments = Vector[BuilderPendingPayment, 2 * SLOTS_PER_EPOCH]
BuilderPendingWithdrawals = ProgressiveList[BuilderPendingWithdrawal]
Builders = ProgressiveList[Builder]
CellsBitList = ProgressiveBitList
CurrentSyncCommitteeBranch = Vector[Bytes32, floorlog2(CURRENT_SYNC_COMMITTEE_GINDEX_GLOAS)]
DataColumn = ProgressiveList[Cell]
DepositRequests = ProgressiveList[DepositRequest]
EpochParticipation = ProgressiveList[ParticipationFlags]
ExecutionBranch = Vector[Bytes32, floorlog2(EXECUTION_BLOCK_HASH_GINDEX_GLOAS)]
ExecutionPayloadAvailability = BitVector[SLOTS_PER_HISTORICAL_ROOT]
FinalityBranch = Vector[Bytes32, floorlog2(FINALIZED_ROOT_GINDEX_GLOAS)]
InactivityScores = ProgressiveList[Uint64]
KZGProofs = ProgressiveList[KZGProof]
NextSyncCommitteeBranch = Vector[Bytes32, floorlog2(NEXT_SYNC_COMMITTEE_GINDEX_GLOAS)]
PTC = PayloadTimelinessCommittee
PTCWindow = PayloadTimelinessCommitteeWindow
PayloadStatus = Uint8
PayloadTimelinessCommittee = Vector[ValidatorIndex, PTC_SIZE]
PayloadTimelinessCommitteeBits = BitVector[PTC_SIZE]
PayloadTimelinessCommitteeIndices = List[ValidatorIndex, PTC_SIZE]
PayloadTimelinessCommitteeWindow = Vector[PayloadTimelinessCommittee, (MIN_SEED_LOOKAHEAD + 2) * SLOTS_PER_EPOCH]
PendingConsolidations = ProgressiveList[PendingConsolidation]
PendingDeposits = ProgressiveList[PendingDeposit]
PendingPartialWithdrawals = ProgressiveList[PendingPartialWithdrawal]
Transaction = ProgressiveByteList
Transactions = ProgressiveList[Transaction]
Validators = ProgressiveList[Validator]

# A client may enforce these counts as it decodes. No block since Fulu has a deposit.
Attestations = soft_limit(ProgressiveList[Attestation], MAX_ATTESTATIONS_ELECTRA)
AttesterSlashings = soft_limit(ProgressiveList[AttesterSlashing], MAX_ATTESTER_SLASHINGS_ELECTRA)
BLSToExecutionChanges = soft_limit(ProgressiveList[SignedBLSToExecutionChange], MAX_BLS_TO_EXECUTION_CHANGES)
BuilderDepositRequests = soft_limit(ProgressiveList[BuilderDepositRequest], MAX_BUILDER_DEPOSIT_REQUESTS_PER_PAYLOAD)
BuilderExitRequests = soft_limit(ProgressiveList[BuilderExitRequest], MAX_BUILDER_EXIT_REQUESTS_PER_PAYLOAD)
ConsolidationRequests = soft_limit(ProgressiveList[ConsolidationRequest], MAX_CONSOLIDATION_REQUESTS_PER_PAYLOAD)
Deposits = soft_limit(ProgressiveList[Deposit], 0)
PayloadAttestations = soft_limit(ProgressiveList[PayloadAttestation], MAX_PAYLOAD_ATTESTATIONS)
ProposerSlashings = soft_limit(ProgressiveList[ProposerSlashing], MAX_PROPOSER_SLASHINGS)
VoluntaryExits = soft_limit(ProgressiveList[SignedVoluntaryExit], MAX_VOLUNTARY_EXITS)
WithdrawalRequests = soft_limit(ProgressiveList[WithdrawalRequest], MAX_WITHDRAWAL_REQUESTS_PER_PAYLOAD)
Withdrawals = soft_limit(ProgressiveList[Withdrawal], MAX_WITHDRAWALS_PER_PAYLOAD)


class Attestation(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=4)
    aggregation_bits: AggregationBits
    data: AttestationData
    signature: BLSSignature
    committee_bits: CommitteeBits


class IndexedAttestation(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=3)
    attesting_indices: AttestingIndices
    data: AttestationData
    signature: BLSSignature


class ExecutionPayloadBid(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=12)
    parent_block_hash: Hash32
    parent_block_root: Root
    block_hash: Hash32
    prev_randao: Bytes32
    fee_recipient: ExecutionAddress
    gas_limit: Uint64
    builder_index: BuilderIndex
    slot: Slot
    value: Gwei
    execution_payment: Gwei
    blob_kzg_commitments: BlobKZGCommitments
    execution_requests_root: Root


class SignedExecutionPayloadBid(Container):
    message: ExecutionPayloadBid
    signature: BLSSignature


class PayloadAttestationData(Container):
    beacon_block_root: Root
    slot: Slot
    payload_present: Boolean
    blob_data_available: Boolean


class PayloadAttestation(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=3)
    aggregation_bits: PayloadTimelinessCommitteeBits
    data: PayloadAttestationData
    signature: BLSSignature


class BuilderDepositRequest(Container):
    pubkey: BLSPubkey
    withdrawal_credentials: Bytes32
    amount: Gwei
    signature: BLSSignature


class BuilderExitRequest(Container):
    source_address: ExecutionAddress
    pubkey: BLSPubkey


class ExecutionRequests(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=5)
    deposits: DepositRequests
    withdrawals: WithdrawalRequests
    consolidations: ConsolidationRequests
    builder_deposits: BuilderDepositRequests
    builder_exits: BuilderExitRequests


class BeaconBlockBody(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=13)
    randao_reveal: BLSSignature
    eth1_data: Eth1Data
    graffiti: Bytes32
    proposer_slashings: ProposerSlashings
    attester_slashings: AttesterSlashings
    attestations: Attestations
    deposits: Deposits
    voluntary_exits: VoluntaryExits
    sync_aggregate: SyncAggregate
    bls_to_execution_changes: BLSToExecutionChanges
    signed_execution_payload_bid: SignedExecutionPayloadBid
    payload_attestations: PayloadAttestations
    parent_execution_requests: ExecutionRequests


class Builder(Container):
    pubkey: BLSPubkey
    version: Uint8
    execution_address: ExecutionAddress
    balance: Gwei
    deposit_epoch: Epoch
    withdrawable_epoch: Epoch


class BuilderPendingWithdrawal(Container):
    fee_recipient: ExecutionAddress
    amount: Gwei
    builder_index: BuilderIndex


class BuilderPendingPayment(Container):
    weight: Gwei
    withdrawal: BuilderPendingWithdrawal
    proposer_index: ValidatorIndex


class BeaconState(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=46)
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
    previous_epoch_participation: EpochParticipation
    current_epoch_participation: EpochParticipation
    justification_bits: JustificationBits
    previous_justified_checkpoint: Checkpoint
    current_justified_checkpoint: Checkpoint
    finalized_checkpoint: Checkpoint
    inactivity_scores: InactivityScores
    current_sync_committee: SyncCommittee
    next_sync_committee: SyncCommittee
    latest_block_hash: Hash32
    next_withdrawal_index: WithdrawalIndex
    next_withdrawal_validator_index: ValidatorIndex
    historical_summaries: HistoricalSummaries
    deposit_requests_start_index: Uint64
    deposit_balance_to_consume: Gwei
    exit_balance_to_consume: Gwei
    earliest_exit_epoch: Epoch
    consolidation_balance_to_consume: Gwei
    earliest_consolidation_epoch: Epoch
    pending_deposits: PendingDeposits
    pending_partial_withdrawals: PendingPartialWithdrawals
    pending_consolidations: PendingConsolidations
    proposer_lookahead: ProposerLookahead
    builders: Builders
    next_withdrawal_builder_index: BuilderIndex
    execution_payload_availability: ExecutionPayloadAvailability
    builder_pending_payments: BuilderPendingPayments
    builder_pending_withdrawals: BuilderPendingWithdrawals
    latest_execution_payload_bid: ExecutionPayloadBid
    payload_expected_withdrawals: Withdrawals
    ptc_window: PayloadTimelinessCommitteeWindow


class DataColumnSidecar(Container):
    index: ColumnIndex
    column: DataColumn
    kzg_proofs: KZGProofs
    slot: Slot
    beacon_block_root: Root


class ExecutionPayload(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=19)
    parent_hash: Hash32
    fee_recipient: ExecutionAddress
    state_root: Bytes32
    receipts_root: Bytes32
    logs_bloom: LogsBloom
    prev_randao: Bytes32
    block_number: Uint64
    gas_limit: Uint64
    gas_used: Uint64
    timestamp: Uint64
    extra_data: ExtraData
    base_fee_per_gas: Uint256
    block_hash: Hash32
    transactions: Transactions
    withdrawals: Withdrawals
    blob_gas_used: Uint64
    excess_blob_gas: Uint64
    block_access_list: BlockAccessList
    slot_number: Uint64


class ExecutionPayloadEnvelope(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=5)
    payload: ExecutionPayload
    execution_requests: ExecutionRequests
    builder_index: BuilderIndex
    beacon_block_root: Root
    parent_beacon_block_root: Root


class IndexedPayloadAttestation(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=3)
    attesting_indices: PayloadTimelinessCommitteeIndices
    data: PayloadAttestationData
    signature: BLSSignature


class LightClientHeader(Container):
    beacon: BeaconBlockHeader
    execution_block_hash: Hash32
    execution_branch: ExecutionBranch


class NewPayloadRequest(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=4)
    execution_payload: ExecutionPayload
    versioned_hashes: VersionedHashes
    parent_beacon_block_root: Root
    execution_requests: ExecutionRequests


class PartialDataColumnGroupID(Container):
    beacon_block_root: Root
    slot: Slot


class PartialDataColumnSidecar(Container):
    cells_present_bitmap: CellsBitList
    partial_column: DataColumn
    kzg_proofs: KZGProofs


class PayloadAttestationMessage(Container):
    validator_index: ValidatorIndex
    data: PayloadAttestationData
    signature: BLSSignature


class ProposerPreferences(Container):
    dependent_root: Root
    proposal_slot: Slot
    validator_index: ValidatorIndex
    fee_recipient: ExecutionAddress
    target_gas_limit: Uint64


class SignedExecutionPayloadEnvelope(Container):
    message: ExecutionPayloadEnvelope
    signature: BLSSignature


class SignedProposerPreferences(Container):
    message: ProposerPreferences
    signature: BLSSignature
