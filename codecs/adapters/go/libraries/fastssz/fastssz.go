// Package fastssz calls github.com/ferranbt/fastssz, through the methods that sszgen generates.
package fastssz

import (
	"slices"

	ssz "github.com/ferranbt/fastssz"
	"golang.org/x/crypto/sha3"

	"sszdiff/adapter/child"
	"sszdiff/adapter/declare"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

type object interface {
	ssz.Marshaler
	ssz.Unmarshaler
	ssz.HashRoot
}

type library struct{}

// New returns the library.
func New(declare.FastSSZ, map[string]any) child.Library {
	return &library{}
}

// Calls returns the library's calls as a reproducer spells them.
func Calls(dialect declare.FastSSZ) repro.Calls {
	return repro.Calls{
		Imports:        map[string]string{"ssz": dialect.Module()},
		Unmarshal:      "value.UnmarshalSSZ(%s)",
		Marshal:        "value.MarshalSSZ()",
		MarshalTo:      "value.MarshalSSZTo(buffer)",
		Size:           "value.SizeSSZ(), error(nil)",
		Root:           "value.HashTreeRoot()",
		RootWithHasher: "value.HashTreeRootWith(walker)",
		Tree:           "value.GetTree()",
		HasherPackage:  "ssz",
		ProofPackage:   "ssz",
	}
}

func (*library) Takes(value any) bool {
	_, hasMethods := value.(object)
	return hasMethods
}

// The generated code fills in a nil pointer to a fixed-size container. It leaves other pointers,
// bitlists, and slices that stand for vectors to its caller.
func (l *library) ZeroIsDefault(t *schema.Type) bool {
	return !slices.ContainsFunc(t.Parts(), func(field *schema.Type) bool {
		switch field.Kind {
		case schema.Container:
			return field.Size == nil || !l.ZeroIsDefault(field)
		case schema.Vector:
			return !field.IsByteVector()
		}
		return field.Kind == schema.Bitlist
	})
}

// For a list with a limit of zero, TreeFromNodes takes the logarithm of zero as its depth and
// allocates until it is killed. Each such request would cost a campaign many seconds.
func (*library) BuildsTree(t *schema.Type) bool {
	return !t.Any(func(part *schema.Type) bool { return part.Limit != nil && *part.Limit == 0 })
}

func (*library) Unmarshal(value any, encoding []byte) error {
	return value.(object).UnmarshalSSZ(encoding)
}

func (*library) Marshal(value any) ([]byte, error) {
	return value.(object).MarshalSSZ()
}

func (*library) MarshalTo(value any, buffer []byte) ([]byte, error) {
	return value.(object).MarshalSSZTo(buffer)
}

func (*library) Size(value any) (int, error) {
	return value.(object).SizeSSZ(), nil
}

func (*library) Root(value any) ([32]byte, error) {
	return value.(object).HashTreeRoot()
}

func (*library) RootWithHasher(value any) ([32]byte, error) {
	return rootWith(value, ssz.NewHasher())
}

func (*library) RootWithKeccak(value any) ([32]byte, error) {
	return rootWith(value, ssz.NewHasherWithHash(sha3.NewLegacyKeccak256()))
}

func rootWith(value any, hasher *ssz.Hasher) ([32]byte, error) {
	if err := value.(object).HashTreeRootWith(hasher); err != nil {
		return [32]byte{}, err
	}
	return hasher.HashRoot()
}

func (*library) Prove(value any, index int) (child.Proof, error) {
	tree, err := value.(object).GetTree()
	if err != nil {
		return child.Proof{}, err
	}
	proof, err := tree.Prove(index)
	if err != nil {
		return child.Proof{}, err
	}
	return child.Proof{Leaves: [][]byte{proof.Leaf}, Helpers: proof.Hashes}, nil
}

func (*library) ProveMulti(value any, indices []int) (child.Proof, error) {
	proof, err := multiproof(value, indices)
	if err != nil {
		return child.Proof{}, err
	}
	return child.Proof{Leaves: proof.Leaves, Helpers: proof.Hashes}, nil
}

func (*library) ProveCompressed(value any, indices []int) (child.Proof, error) {
	proof, err := multiproof(value, indices)
	if err != nil {
		return child.Proof{}, err
	}
	compressed := proof.Compress()
	return child.Proof{Leaves: compressed.Leaves, Helpers: compressed.Hashes, ZeroLevels: compressed.ZeroLevels}, nil
}

func multiproof(value any, indices []int) (*ssz.Multiproof, error) {
	tree, err := value.(object).GetTree()
	if err != nil {
		return nil, err
	}
	return tree.ProveMulti(indices)
}

func (*library) Verify(root []byte, index int, leaf []byte, branch [][]byte) (bool, error) {
	return ssz.VerifyProof(root, &ssz.Proof{Index: index, Leaf: leaf, Hashes: branch})
}

func (*library) VerifyMulti(root []byte, indices []int, leaves, helpers [][]byte) (bool, error) {
	return ssz.VerifyMultiproof(root, helpers, leaves, indices)
}
