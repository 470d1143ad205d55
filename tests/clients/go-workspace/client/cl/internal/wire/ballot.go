// Package wire is internal, and has a type that only the client's own schema describes.
package wire

import (
	"encoding/binary"
	"errors"

	"example.com/base/limits"
)

var errMalformed = errors.New("malformed ballot")

// Ballot holds its round in a wider field than it is encoded in.
type Ballot struct {
	Round  uint64
	Voters []uint64
}

func (b *Ballot) UnmarshalSSZ(data []byte) error {
	if len(data) < 5 || binary.LittleEndian.Uint32(data[1:]) != 5 || len(data)%8 != 5 || len(data)/8 > limits.Voters {
		return errMalformed
	}
	*b = Ballot{Round: uint64(data[0])}
	for rest := data[5:]; len(rest) > 0; rest = rest[8:] {
		b.Voters = append(b.Voters, binary.LittleEndian.Uint64(rest))
	}
	return nil
}

func (b *Ballot) MarshalSSZ() ([]byte, error) {
	if len(b.Voters) > limits.Voters {
		return nil, errMalformed
	}
	data := []byte{byte(b.Round), 5, 0, 0, 0}
	for _, voter := range b.Voters {
		data = binary.LittleEndian.AppendUint64(data, voter)
	}
	return data, nil
}
