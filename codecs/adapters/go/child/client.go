package child

import (
	"errors"

	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

// ErrUnsupported is for a request that the library has no call for. What it lacks for a whole type
// is left out of the type's operations.
var ErrUnsupported = errors.New("unsupported for this input")

// Client is a package that has its own definitions of the catalogue's types.
type Client interface {
	// Find returns the client's path for the type of this name, if it has one. The error says why
	// there is no definition.
	Find(name string, presets []string, t *schema.Type) (symbol string, _ *Definition, _ error)
}

// Definition is a client's own type.
type Definition struct {
	Coder Coder
	New   func() any
	// Build makes a value from plain form, field by field and by name.
	Build func(*schema.Plain) (any, error)
	// Read is the reverse. It is nil unless Operations has "read".
	Read func(value any) ([]byte, error)
	// TreeRoot gives the root of the tree that the value's proofs are made from, for "tree-root".
	TreeRoot func(value any) ([]byte, error)
	// Bounds gives the least and the greatest size of an encoding, for "size-bounds".
	Bounds func() (least, greatest uint64, err error)
	// Edit does "edit" and "edit-and-read" to a value that no other operation shares.
	Edit func(value any, steps []schema.Step) ([]byte, error)
	// Outline is what can be read of the type, in the protocol's form.
	Outline map[string]any
	// Operations are those that it offers, by name.
	Operations []string
	// Lacks has the reason for each operation that such a type should offer, and this one does not.
	Lacks map[string]string
	// Spell writes the expressions for a reproducer. It reports whether a program can do the step.
	Spell func(repro.Step) (repro.Spelled, bool)
}

// Offer adds the operations or, if there is an obstacle to them, notes that they are lacked.
func (d *Definition) Offer(obstacle error, operations ...string) {
	if obstacle == nil {
		d.Operations = append(d.Operations, operations...)
		return
	}
	if d.Lacks == nil {
		d.Lacks = map[string]string{}
	}
	for _, name := range operations {
		d.Lacks[name] = obstacle.Error()
	}
}
