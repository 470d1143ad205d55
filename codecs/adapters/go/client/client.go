// Package client calls a package's own types, in one of the styles that its subpackages have.
package client

import (
	"encoding/json"
	"fmt"
	"slices"

	"sszdiff/adapter/child"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

const cost = 8

// Symbol is something that a package exports: for a type, a nil pointer to it.
type Symbol struct {
	Package, Name string
	Value         any
}

// Found is what the builder found in a client's packages.
type Found struct {
	Name, Version, Module string
	// Replacements are those of repro.Setup.
	Replacements []string
	// ModuleVersion is the version as Go writes it.
	ModuleVersion string
	// Symbols are by the catalogue's name, the likeliest first.
	Symbols map[string][]Symbol
	Presets map[string]Symbol
	// Methods has the names of the methods that differ from fastssz's.
	Methods map[string]string
}

// Setting is the preset that the client runs with.
type Setting struct {
	Preset    string
	Constants map[string]uint64
}

// Style is one way to call a client's types.
type Style interface {
	child.Coder
	// Define returns nil if the symbol is no type of this style.
	Define(symbol Symbol, t *schema.Type) *child.Definition
	Calls() repro.Calls
}

type client struct {
	Style
	found  Found
	preset string
}

// New returns the codec. The arguments are the preset's name, and its constants as JSON.
func New(found Found, newStyle func(Found, Setting) Style, arguments []string) (child.Codec, error) {
	if len(arguments) != 2 {
		return child.Codec{}, fmt.Errorf("%s takes a preset's name and its constants", found.Name)
	}
	setting := Setting{Preset: arguments[0]}
	if err := json.Unmarshal([]byte(arguments[1]), &setting.Constants); err != nil {
		return child.Codec{}, err
	}
	style := newStyle(found, setting)
	return child.Codec{
		Name: found.Name, Version: found.Version, Cost: cost,
		Client: client{Style: style, found: found, preset: setting.Preset},
		Setup: repro.Setup{
			Module: found.Module, Calls: style.Calls(), Replacements: found.Replacements,
			Versions: map[string]string{found.Module: found.ModuleVersion},
		},
	}, nil
}

func (c client) Find(name string, presets []string, t *schema.Type) (*child.Definition, string) {
	symbols := c.found.Symbols[name]
	if len(symbols) == 0 {
		return nil, "the client has no definition of this type"
	}
	if !slices.Contains(presets, c.preset) {
		return nil, "the client is set to another preset"
	}
	for _, symbol := range symbols {
		if definition := c.Define(symbol, t); definition != nil {
			return definition, ""
		}
	}
	return nil, "the client's type of this name lacks the SSZ methods"
}
