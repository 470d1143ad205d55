// Package phase0 has its own Checkpoint, so that a test can break one fork's alone.
package phase0

import ssz "github.com/ferranbt/fastssz"

const checkpointSize = 40

type Checkpoint struct {
	Epoch uint64
	Root  [32]byte
}

func (c *Checkpoint) UnmarshalSSZ(data []byte) error {
	if len(data) != checkpointSize {
		return ssz.ErrSize
	}
	c.Epoch, c.Root = ssz.UnmarshallUint64(data), [32]byte(data[8:])
	return nil
}

func (c *Checkpoint) MarshalSSZ() ([]byte, error) {
	return append(ssz.MarshalUint64(nil, c.Epoch), c.Root[:]...), nil
}

func (c *Checkpoint) HashTreeRoot() ([32]byte, error) {
	hasher := ssz.NewHasher()
	hasher.PutUint64(c.Epoch)
	hasher.PutBytes(c.Root[:])
	hasher.Merkleize(0)
	return hasher.HashRoot()
}
