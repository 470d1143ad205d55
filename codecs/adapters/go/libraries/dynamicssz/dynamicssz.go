// Package dynamicssz calls github.com/pk910/dynamic-ssz. The library hands a value to its
// generated methods if it has any, and else walks it by reflection.
package dynamicssz

import (
	_ "embed"
	"slices"

	dynssz "github.com/pk910/dynamic-ssz"
	"github.com/pk910/dynamic-ssz/hasher"
	"github.com/pk910/dynamic-ssz/sszutils"
	"github.com/pk910/dynamic-ssz/treeproof"
	"golang.org/x/crypto/sha3"

	"sszdiff/adapter/child"
	"sszdiff/adapter/declare"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

//go:embed bounds.go
var boundsSource string

type generatedMethods interface {
	sszutils.DynamicMarshaler
	sszutils.DynamicUnmarshaler
	sszutils.DynamicSizer
	sszutils.DynamicHashRoot
}

type library struct {
	dialect declare.DynamicSSZ
	ssz     *dynssz.DynSsz
}

// New returns the library.
func New(dialect declare.DynamicSSZ, specValues map[string]any) child.Library {
	return &library{dialect: dialect, ssz: withoutFastSSZ(specValues)}
}

// Calls returns the library's calls as a reproducer spells them.
func Calls(dialect declare.DynamicSSZ) repro.Calls {
	module := dialect.Module()
	return repro.Calls{
		Imports:         map[string]string{"dynssz": module, "ssztypes": module + "/ssztypes", "hasher": module + "/hasher", "treeproof": module + "/treeproof"},
		Preamble:        preamble,
		Unmarshal:       "codec.UnmarshalSSZ(value, %s)",
		Marshal:         "codec.MarshalSSZ(value)",
		MarshalTo:       "codec.MarshalSSZTo(value, buffer)",
		MarshalWriter:   "codec.MarshalSSZWriter(value, &written)",
		UnmarshalReader: "codec.UnmarshalSSZReader(value, &pieces{input, 1}, size)",
		UnsizedStreams:  dialect.UnsizedStreams,
		Size:            "codec.SizeSSZ(value)",
		Root:            "codec.HashTreeRoot(value)",
		RootWithHasher:  "codec.HashTreeRootWith(value, walker)",
		Tree:            "codec.GetTree(value)",
		Bounds:          "bounds(codec, value)",
		Helpers:         []string{boundsSource},
		HasherPackage:   "hasher",
		ProofPackage:    "treeproof",
	}
}

func (l *library) Takes(value any) bool {
	// Each codec must test its own engine, and never fall back on the other's.
	_, isGenerated := value.(generatedMethods)
	return isGenerated == l.dialect.Generated
}

// The library documents a zero value for everything but a union that does not start with None.
func (l *library) ZeroIsDefault(t *schema.Type) bool {
	switch t.Kind {
	case schema.Union:
		return t.Options[0].Type == nil
	case schema.List:
		return true
	}
	return !slices.ContainsFunc(t.Parts(), func(part *schema.Type) bool { return !l.ZeroIsDefault(part) })
}

func (*library) BuildsTree(*schema.Type) bool {
	return true
}

func (l *library) Unmarshal(value any, encoding []byte) error {
	return l.ssz.UnmarshalSSZ(value, encoding)
}

func (l *library) Marshal(value any) ([]byte, error) {
	return l.ssz.MarshalSSZ(value)
}

func (l *library) MarshalTo(value any, buffer []byte) ([]byte, error) {
	return l.ssz.MarshalSSZTo(value, buffer)
}

func (l *library) Size(value any) (int, error) {
	return l.ssz.SizeSSZ(value)
}

func (l *library) Root(value any) ([32]byte, error) {
	return l.ssz.HashTreeRoot(value)
}

func (l *library) RootWithHasher(value any) ([32]byte, error) {
	return l.rootWith(value, hasher.NewHasher())
}

func (l *library) RootWithKeccak(value any) ([32]byte, error) {
	return l.rootWith(value, hasher.NewHasherWithHash(sha3.NewLegacyKeccak256()))
}

func (l *library) rootWith(value any, walker *hasher.Hasher) ([32]byte, error) {
	if err := l.ssz.HashTreeRootWith(value, walker); err != nil {
		return [32]byte{}, err
	}
	return walker.HashRoot()
}

func (l *library) Prove(value any, index int) (child.Proof, error) {
	tree, err := l.ssz.GetTree(value)
	if err != nil {
		return child.Proof{}, err
	}
	proof, err := tree.Prove(index)
	if err != nil {
		return child.Proof{}, err
	}
	return child.Proof{Leaves: [][]byte{proof.Leaf}, Helpers: proof.Hashes}, nil
}

func (l *library) ProveMulti(value any, indices []int) (child.Proof, error) {
	proof, err := l.multiproof(value, indices)
	if err != nil {
		return child.Proof{}, err
	}
	return child.Proof{Leaves: proof.Leaves, Helpers: proof.Hashes}, nil
}

func (l *library) ProveCompressed(value any, indices []int) (child.Proof, error) {
	proof, err := l.multiproof(value, indices)
	if err != nil {
		return child.Proof{}, err
	}
	compressed := proof.Compress()
	return child.Proof{Leaves: compressed.Leaves, Helpers: compressed.Hashes, ZeroLevels: compressed.ZeroLevels}, nil
}

func (l *library) multiproof(value any, indices []int) (*treeproof.Multiproof, error) {
	tree, err := l.ssz.GetTree(value)
	if err != nil {
		return nil, err
	}
	return tree.ProveMulti(indices)
}

func (*library) Verify(root []byte, index int, leaf []byte, branch [][]byte) (bool, error) {
	return treeproof.VerifyProof(root, &treeproof.Proof{Index: index, Leaf: leaf, Hashes: branch})
}

func (*library) VerifyMulti(root []byte, indices []int, leaves, helpers [][]byte) (bool, error) {
	return treeproof.VerifyMultiproof(root, helpers, leaves, indices)
}
