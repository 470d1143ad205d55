// Package cltypes is in Erigon's style: hand-written methods, and one struct for every fork.
package cltypes

import (
	"encoding/binary"
	"slices"

	"example.com/base/merkle"
	"example.com/base/phase0"
	"example.com/client/cl/clparams"
)

// Status is declared in another order than it is encoded in.
type Status struct {
	FinalizedRoot, HeadRoot  [32]byte
	FinalizedEpoch, HeadSlot uint64
	ForkDigest               [4]byte
	EarliestAvailableSlot    *uint64
}

func (s *Status) DecodeSSZ(data []byte, version int) error {
	isFulu := clparams.StateVersion(version) >= clparams.FuluVersion
	if isFulu && len(data) != 92 || !isFulu && len(data) != 84 {
		return phase0.ErrSize
	}
	s.ForkDigest, s.FinalizedRoot, s.HeadRoot = [4]byte(data), [32]byte(data[4:]), [32]byte(data[44:])
	s.FinalizedEpoch, s.HeadSlot = binary.LittleEndian.Uint64(data[36:]), binary.LittleEndian.Uint64(data[76:])
	if isFulu {
		slot := binary.LittleEndian.Uint64(data[84:])
		s.EarliestAvailableSlot = &slot
	}
	return nil
}

func (s *Status) EncodeSSZ(data []byte) ([]byte, error) {
	data = slices.Concat(data, s.ForkDigest[:], s.FinalizedRoot[:], merkle.Number(s.FinalizedEpoch), s.HeadRoot[:], merkle.Number(s.HeadSlot))
	if s.EarliestAvailableSlot != nil {
		data = append(data, merkle.Number(*s.EarliestAvailableSlot)...)
	}
	return data, nil
}
