// Package schema reads the TYPE trees and the plain form of the child protocol.
package schema

import "slices"

// The values of Type.Kind.
const (
	Boolean   = "boolean"
	Byte      = "byte"
	Uint      = "uint"
	Vector    = "vector"
	List      = "list"
	Bitvector = "bitvector"
	Bitlist   = "bitlist"
	Container = "container"
	Union     = "union"
)

// Type is a TYPE tree. Its names are users' text, and must never reach generated code.
type Type struct {
	Kind         string   `json:"kind"`
	Structure    string   `json:"structure"`
	Size         *int     `json:"size"`
	Bits         int      `json:"bits"`
	Length       int      `json:"length"`
	Limit        *uint64  `json:"limit,string"`
	Element      *Type    `json:"element"`
	Fields       []Field  `json:"fields"`
	ActiveFields []bool   `json:"active_fields"`
	Options      []Option `json:"options"`
	Compatible   bool     `json:"compatible"`
}

// Field is a container's field.
type Field struct {
	Name string `json:"name"`
	// OwnName is the client's name for the field, if its manifest gives one.
	OwnName string `json:"own_name"`
	Type    *Type  `json:"type"`
}

// Option is a union's option. Its Type is nil for None.
type Option struct {
	Selector uint8 `json:"selector"`
	Type     *Type `json:"type"`
}

// Parts returns the types directly within t.
func (t *Type) Parts() []*Type {
	var parts []*Type
	if t.Element != nil {
		parts = append(parts, t.Element)
	}
	for _, field := range t.Fields {
		parts = append(parts, field.Type)
	}
	for _, option := range t.Options {
		if option.Type != nil {
			parts = append(parts, option.Type)
		}
	}
	return parts
}

// Part returns the type of a container's field, or of any element of a vector or a list.
func (t *Type) Part(position uint64) *Type {
	if t.Kind == Container {
		return t.Fields[position].Type
	}
	return t.Element
}

// Any reports whether t, or a type at any depth within it, passes the test.
func (t *Type) Any(test func(*Type) bool) bool {
	return test(t) || slices.ContainsFunc(t.Parts(), func(part *Type) bool { return part.Any(test) })
}

// HoldsBytes reports whether t is a vector or a list of single bytes.
func (t *Type) HoldsBytes() bool {
	return t.Element != nil && (t.Element.Kind == Byte || t.Element.Bits == 8)
}

// IsByteVector reports whether t is a vector of `byte`, as opposed to `uint8`.
func (t *Type) IsByteVector() bool {
	return t.Kind == Vector && t.Element.Kind == Byte
}

// IsProgressive reports whether t is a progressive list, bitlist or container.
func (t *Type) IsProgressive() bool {
	return t.ActiveFields != nil || (t.Kind == List || t.Kind == Bitlist) && t.Limit == nil
}

// OptionAt returns the position of the union's option that has this selector, or -1.
func (t *Type) OptionAt(selector uint8) int {
	return slices.IndexFunc(t.Options, func(option Option) bool { return option.Selector == selector })
}

// WithParts returns the types and all types within them, each structure once, parts before wholes.
func WithParts(types ...*Type) []*Type {
	var ordered []*Type
	seen := map[string]bool{}
	var visit func(*Type)
	visit = func(t *Type) {
		if seen[t.Structure] {
			return
		}
		seen[t.Structure] = true
		for _, part := range t.Parts() {
			visit(part)
		}
		ordered = append(ordered, t)
	}
	for _, t := range types {
		visit(t)
	}
	return ordered
}
