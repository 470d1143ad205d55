// Package phase0 has types that the client takes from a dependency.
package phase0

import (
	"encoding/binary"
	"errors"

	"example.com/base/merkle"
)

var ErrSize = errors.New("wrong size")

type Checkpoint struct {
	Epoch uint64
	Root  [32]byte
	root  *[32]byte
}

func (c *Checkpoint) UnmarshalSSZ(data []byte) error {
	if len(data) != 40 {
		return ErrSize
	}
	*c = Checkpoint{Epoch: binary.LittleEndian.Uint64(data), Root: [32]byte(data[8:])}
	return nil
}

func (c *Checkpoint) MarshalSSZ() ([]byte, error) {
	return append(merkle.Number(c.Epoch), c.Root[:]...), nil
}

func (c *Checkpoint) HashTreeRoot() ([32]byte, error) {
	return merkle.Pair(merkle.Number(c.Epoch), c.Root[:]), nil
}

func (c *Checkpoint) CachedRoot() [32]byte {
	if c.root == nil {
		root, _ := c.HashTreeRoot()
		c.root = &root
	}
	return *c.root
}

type VoluntaryExit struct {
	Epoch          uint64
	ValidatorIndex uint64
}

func (e *VoluntaryExit) UnmarshalSSZ(data []byte) error {
	if len(data) != 16 {
		return ErrSize
	}
	e.Epoch, e.ValidatorIndex = binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint64(data[8:])
	return nil
}

func (e *VoluntaryExit) MarshalSSZ() ([]byte, error) {
	return append(merkle.Number(e.Epoch), merkle.Number(e.ValidatorIndex)...), nil
}
