# Where release v1.2.2 of ssvlabs/ssv-spec differs from ssv.py.

del AggregatorCommitteeConsensusData, AssignedAggregator


class SSVMessage(Container):
    msg_type: Uint64
    msg_id: Bytes56
    data: ByteList[722412]


class PartialSignatureMessages(Container):
    type: Uint64
    slot: Uint64
    messages: List[PartialSignatureMessage, 1512]
