// Package merkle hashes containers whose fields each fit a chunk.
package merkle

import (
	"crypto/sha256"
	"encoding/binary"
)

func Number(value uint64) []byte { return binary.LittleEndian.AppendUint64(nil, value) }

// Pair is the root of a container with two such fields.
func Pair(first, second []byte) [32]byte {
	var chunks [64]byte
	copy(chunks[:], first)
	copy(chunks[32:], second)
	return sha256.Sum256(chunks[:])
}
