// Package fulu has its own Checkpoint, so that a test can break one fork's alone.
package fulu

import ssz "github.com/ferranbt/fastssz"

const checkpointSize = 40

type epoch = uint64

type Checkpoint struct {
	Epoch epoch
	Root  [32]byte
}

func (c *Checkpoint) UnmarshalSSZ(data []byte) error {
	if len(data) != checkpointSize {
		return ssz.ErrSize
	}
	c.Epoch, c.Root = epoch(ssz.UnmarshallUint64(data)), [32]byte(data[8:])
	return nil
}

func (c *Checkpoint) MarshalSSZ() ([]byte, error) {
	return append(ssz.MarshalUint64(nil, uint64(c.Epoch)), c.Root[:]...), nil
}

func (c *Checkpoint) HashTreeRoot() ([32]byte, error) {
	hasher := ssz.NewHasher()
	hasher.PutUint64(uint64(c.Epoch))
	hasher.PutBytes(c.Root[:])
	hasher.Merkleize(0)
	return hasher.HashRoot()
}
