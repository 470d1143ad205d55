// Package child answers the child protocol on behalf of a Go library.
package child

import (
	"io"

	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

// Codec is a library and the types that it was built for, or else a client.
type Codec struct {
	Name, Version string
	Cost          int
	Library       Library
	Client        Client
	// Types makes a pointer to a zero value of each type, by its structure.
	Types map[string]func() any
	// Failed has the structures of the types that the library's generator fails on.
	Failed map[string]bool
	Setup  repro.Setup
}

// Coder has the calls that libraries and clients share. Every error is their refusal.
type Coder interface {
	Unmarshal(value any, encoding []byte) error
	Marshal(value any) ([]byte, error)
	MarshalTo(value any, buffer []byte) ([]byte, error)
	Size(value any) (int, error)
	Root(value any) ([32]byte, error)
}

// Library is an SSZ library's own interface. Every value is a pointer from Codec.Types.
type Library interface {
	Coder
	// Takes reports whether the value has the methods that this codec is to test.
	Takes(value any) bool
	// ZeroIsDefault reports whether the library lets Go's zero value stand for the default of t.
	ZeroIsDefault(t *schema.Type) bool
	// BuildsTree reports whether the library can make a tree, and so proofs, for values of t.
	BuildsTree(t *schema.Type) bool

	// RootWithHasher feeds the value, part by part, to a new hasher. Root takes a used one from a pool.
	RootWithHasher(value any) ([32]byte, error)
	RootWithKeccak(value any) ([32]byte, error)

	// Prove, ProveMulti and ProveCompressed build the value's tree, and a proof from it.
	Prove(value any, index int) (Proof, error)
	ProveMulti(value any, indices []int) (Proof, error)
	ProveCompressed(value any, indices []int) (Proof, error)
	Verify(root []byte, index int, leaf []byte, branch [][]byte) (bool, error)
	VerifyMulti(root []byte, indices []int, leaves, helpers [][]byte) (bool, error)
}

// Streamer is a Library that has readers and writers.
type Streamer interface {
	MarshalWriter(value any, writer io.Writer) error
	// UnmarshalReader takes a size of -1 for "until the end" if ReadsUnsized says so.
	UnmarshalReader(value any, reader io.Reader, size int) error
	ReadsUnsized() bool
}

// Bounder is a Library that tells the least and the greatest size of the encodings of a value's type.
type Bounder interface {
	Bounds(value any) (least, greatest uint64, err error)
}

// Proof is a Merkle proof. A compressed one has a nil helper for each of its ZeroLevels.
type Proof struct {
	Leaves, Helpers [][]byte
	ZeroLevels      []int
}
