# The wire types of ssvlabs/ssv-spec at commit 5d11f26.


class Checkpoint(Container):
    epoch: Uint64
    root: Bytes32


class BeaconVote(Container):
    block_root: Bytes32
    source: Checkpoint
    target: Checkpoint


class SSVMessage(Container):
    msg_type: Uint64
    msg_id: Bytes56
    data: ByteList[726932]


class SignedSSVMessage(Container):
    signatures: List[ByteList[256], 13]
    operator_ids: List[Uint64, 13]
    ssv_message: SSVMessage
    full_data: ByteList[8388836]


class QBFTMessage(Container):
    msg_type: Uint64
    height: Uint64
    round: Uint64
    identifier: ByteList[56]
    root: Bytes32
    data_round: Uint64
    round_change_justification: List[ByteList[51852], 13]
    prepare_justification: List[ByteList[3700], 13]


class PartialSignatureMessage(Container):
    partial_signature: Bytes96
    signing_root: Bytes32
    signer: Uint64
    validator_index: Uint64


class PartialSignatureMessages(Container):
    type: Uint64
    slot: Uint64
    messages: List[PartialSignatureMessage, 5048]


class ValidatorDuty(Container):
    type: Uint64
    pub_key: Bytes48
    slot: Uint64
    validator_index: Uint64
    committee_index: Uint64
    committee_length: Uint64
    committees_at_slot: Uint64
    validator_committee_index: Uint64
    validator_sync_committee_indices: List[Uint64, 13]


class ProposerConsensusData(Container):
    duty: ValidatorDuty
    version: Uint64
    data_ssz: ByteList[8388608]


class AssignedAggregator(Container):
    validator_index: Uint64
    selection_proof: Bytes96
    committee_index: Uint64


# SSV fixes this consensus type at its mainnet size, whatever the preset.
class SyncCommitteeContribution(Container):
    slot: Uint64
    beacon_block_root: Bytes32
    subcommittee_index: Uint64
    aggregation_bits: BitVector[128]
    signature: Bytes96


class AggregatorCommitteeConsensusData(Container):
    version: Uint64
    aggregators: List[AssignedAggregator, 3000]
    aggregators_committee_indexes: List[Uint64, 64]
    aggregated_attestations: List[ByteList[131308], 64]
    contributors: List[AssignedAggregator, 2048]
    sync_committee_contributions: List[SyncCommitteeContribution, 4]


class Contribution(Container):
    selection_proof_sig: Bytes96
    contribution: SyncCommitteeContribution


class ShareMember(Container):
    share_pub_key: Bytes48
    signer: Uint64


class Share(Container):
    validator_index: Uint64
    validator_pub_key: Bytes48
    share_pub_key: Bytes48
    committee: List[ShareMember, 13]
    domain_type: Bytes4
    fee_recipient_address: Bytes20
    graffiti: Bytes32


class Operator(Container):
    operator_id: Uint64
    ssv_operator_pub_key: Bytes459


class CommitteeMember(Container):
    operator_id: Uint64
    committee_id: Bytes32
    ssv_operator_pub_key: Bytes459
    faulty_nodes: Uint64
    committee: List[Operator, 13]
    domain_type: Bytes4
