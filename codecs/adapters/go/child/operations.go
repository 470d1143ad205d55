package child

import "slices"

// operation is a bit's position in a case.
type operation uint

const (
	unmarshal operation = iota
	root
	marshal
	size
	builtRoot
	defaultRoot
	marshalAppend
	marshalStream
	unmarshalStream
	unmarshalReuse
	reuseRoot
	rootStream
	prove
	proveMulti
	proveCompressed
	verify
	verifyMulti
	rootKeccak
	edit
	measure
	definition
	read
	toJSON
	fromJSON
	equals
	pathIndex
	sizeBounds
	partialTree
	proveCompact
	editAndRead
	treeRoot
	inputKept
	unmarshalOwned
	threads
)

var operationNames = [...]string{
	"unmarshal", "root", "marshal", "size", "built-root", "default-root", "marshal-append",
	"marshal-stream", "unmarshal-stream", "unmarshal-reuse", "reuse-root", "root-stream", "prove",
	"prove-multi", "prove-compressed", "verify", "verify-multi", "root-keccak", "edit", "measure",
	"definition", "read", "to-json", "from-json", "equals", "path-index", "size-bounds", "partial-tree",
	"prove-compact", "edit-and-read", "tree-root", "input-kept", "unmarshal-owned", "threads",
}

type operationSet uint64

const (
	libraryOperations operationSet = 1<<definition - 1 | onBuffers | 1<<threads
	onBuffers         operationSet = 1<<inputKept | 1<<unmarshalOwned
	proofOperations   operationSet = 1<<prove | 1<<proveMulti | 1<<proveCompressed | 1<<verify | 1<<verifyMulti
)

func operationsNamed(names ...string) (set operationSet) {
	for _, name := range names {
		set |= 1 << slices.Index(operationNames[:], name)
	}
	return set
}

func (set operationSet) has(op operation) bool {
	return set&(1<<op) != 0
}

func (set operationSet) without(op operation) operationSet {
	return set &^ (1 << op)
}

func (set operationSet) names() []string {
	names := []string{}
	for op, name := range operationNames {
		if set.has(operation(op)) {
			names = append(names, name)
		}
	}
	return names
}
