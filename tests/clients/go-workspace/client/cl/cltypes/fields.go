package cltypes

import (
	"encoding/binary"
	"slices"

	"example.com/base/merkle"
	"example.com/base/phase0"
	"example.com/client/noise"
)

// Fork has private fields, some of them embedded, and one that is not encoded.
type Fork struct {
	epoch uint64
	versions
	Received bool
}

type versions struct {
	previousVersion, currentVersion [4]byte
}

func (f *Fork) UnmarshalSSZ(data []byte) error {
	noise.Make()
	if len(data) != 16 {
		return phase0.ErrSize
	}
	f.previousVersion, f.currentVersion = [4]byte(data), [4]byte(data[4:])
	f.epoch, f.Received = binary.LittleEndian.Uint64(data[8:]), true
	return nil
}

func (f *Fork) MarshalSSZ() ([]byte, error) {
	return slices.Concat(f.previousVersion[:], f.currentVersion[:], merkle.Number(f.epoch)), nil
}

// VoluntaryExit wraps a dependency's type, and has its methods.
type VoluntaryExit struct {
	*phase0.VoluntaryExit
}

// SignedVoluntaryExit embeds what is one field of the spec's.
type SignedVoluntaryExit struct {
	phase0.VoluntaryExit
	Signature [96]byte
}

func (s *SignedVoluntaryExit) UnmarshalSSZ(data []byte) error {
	if len(data) != 112 {
		return phase0.ErrSize
	}
	s.Signature = [96]byte(data[16:])
	return s.VoluntaryExit.UnmarshalSSZ(data[:16])
}

func (s *SignedVoluntaryExit) MarshalSSZ() ([]byte, error) {
	data, err := s.VoluntaryExit.MarshalSSZ()
	return append(data, s.Signature[:]...), err
}

// Bookmark is none of the spec's types, and holds one from a dependency.
type Bookmark struct {
	phase0.Checkpoint
}
