package cltypes

import (
	"encoding/binary"
	"slices"

	"example.com/base/merkle"
	"example.com/base/phase0"
)

// SigningData is only hashed.
type SigningData struct {
	ObjectRoot, Domain [32]byte
}

func (s SigningData) HashTreeRoot() ([32]byte, error) {
	return merkle.Pair(s.ObjectRoot[:], s.Domain[:]), nil
}

// ForkData is only encoded. Its cache has the spec's name, and the field that is encoded does not.
type ForkData struct {
	Version               [4]byte
	GenesisValidatorsRoot [32]byte
	currentVersion        [4]byte
}

func (f ForkData) MarshalSSZ() ([]byte, error) {
	return slices.Concat(f.Version[:], f.GenesisValidatorsRoot[:]), nil
}

// Eth1Block is only decoded.
type Eth1Block struct {
	Timestamp    uint64
	DepositRoot  [32]byte
	DepositCount uint64
}

func (b *Eth1Block) UnmarshalSSZ(data []byte) error {
	if len(data) != 48 {
		return phase0.ErrSize
	}
	b.Timestamp, b.DepositCount = binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint64(data[40:])
	b.DepositRoot = [32]byte(data[8:])
	return nil
}
