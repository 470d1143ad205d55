package child

import (
	"errors"

	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

// ErrUnsupported is how a client says that it has no way to do something for an input.
var ErrUnsupported = errors.New("unsupported for this input")

// Client is a package that has its own definitions of the catalogue's types.
type Client interface {
	Coder
	// Find returns the definition of the type of this name, or else the reason why there is none.
	Find(name string, presets []string, t *schema.Type) (*Definition, string)
}

// Definition is a client's own type.
type Definition struct {
	New func() any
	// Build makes a value from plain form, field by field and by name.
	Build func(*schema.Plain) (any, error)
	// Read is the reverse. It is nil unless Operations has "read".
	Read func(value any) ([]byte, error)
	// Bounds gives the least and the greatest size of an encoding, for "size-bounds".
	Bounds func() (least, greatest uint64, err error)
	// Edit does "edit" and "edit-and-read" to a value that no other operation shares.
	Edit func(value any, steps []schema.Step) ([]byte, error)
	// Outline is what can be read of the type, in the protocol's form.
	Outline map[string]any
	// Operations are those that it offers, by name.
	Operations []string
	// Spell writes the expressions for a reproducer. It reports whether a program can do the step.
	Spell func(repro.Step) (repro.Spelled, bool)
}
