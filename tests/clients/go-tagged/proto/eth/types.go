// Package eth is in Prysm's style: messages of protocol buffers, with generated SSZ methods.
package eth

type BeaconBlockHeader struct {
	sizeCache     int32
	Slot          uint64
	ProposerIndex uint64
	ParentRoot    []byte `ssz-size:"32"`
	StateRoot     []byte `ssz-size:"32"`
	BodyRoot      []byte `ssz-size:"32"`
}

type SignedBeaconBlockHeader struct {
	sizeCache int32
	Header    *BeaconBlockHeader
	Signature []byte `ssz-size:"96"`
	Source    string `ssz:"-"`
}

type ProposerSlashing struct {
	sizeCache int32
	Header_1  *SignedBeaconBlockHeader
	Header_2  *SignedBeaconBlockHeader
}

type SyncAggregate struct {
	sizeCache              int32
	SyncCommitteeBits      []byte `ssz-size:"64"`
	SyncCommitteeSignature []byte `ssz-size:"96"`
}
