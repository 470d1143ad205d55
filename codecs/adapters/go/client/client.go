// Package client calls a package's own types, in one of the styles that its subpackages have.
package client

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"sszdiff/adapter/child"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

const cost = 8

// Symbol is something that a package exports: for a type, a nil pointer to it.
type Symbol struct {
	// Path is the manifest's, with its placeholders filled.
	Path          string
	Package, Name string
	Value         any
	Expressions   Expressions
}

// Found is what the builder found in a client's packages.
type Found struct {
	Name, Version, Module string
	// Build and Replacements are those of repro.Setup.
	Build        repro.Build
	Replacements []string
	// ModuleVersion is the version as Go writes it.
	ModuleVersion string
	// Symbols are by the catalogue's name.
	Symbols map[string]Symbol
	Presets map[string]Symbol
	// Methods has the names of the methods that differ from fastssz's.
	Methods map[string]string
	// Generated has the types whose methods a generator has written, each as `import/path.Name`.
	Generated map[string]bool
	// JSON is set if the types are meant to have the spec's JSON.
	JSON bool
}

// Setting is the preset that the client runs with.
type Setting struct {
	Preset    string
	Constants map[string]uint64
}

// Style is one way to call a client's types.
type Style interface {
	child.Coder
	// Define fails if this style has no call for the symbol.
	Define(symbol Symbol, t *schema.Type) (*child.Definition, error)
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
	if err := found.checkMethods(); err != nil {
		return child.Codec{}, err
	}
	style := newStyle(found, setting)
	return child.Codec{
		Name: found.Name, Version: found.Version, Cost: cost,
		Client: client{Style: style, found: found, preset: setting.Preset},
		Setup: repro.Setup{
			Module: found.Module, Calls: style.Calls(), Build: found.Build, Replacements: found.Replacements,
			Versions: map[string]string{found.Module: found.ModuleVersion},
		},
	}, nil
}

// checkMethods keeps a mistyped name from passing for a method that the client lacks.
func (f Found) checkMethods() error {
	for _, key := range slices.Sorted(maps.Keys(f.Methods)) {
		isUsed := f.Methods[key] == ""
		for _, symbol := range f.Symbols {
			isUsed = isUsed || symbol.Value != nil && reflect.ValueOf(symbol.Value).MethodByName(f.Methods[key]).IsValid()
		}
		if !isUsed {
			return fmt.Errorf("[methods] has %s = %q, but no type that was found has a method of that name", key, f.Methods[key])
		}
	}
	return nil
}

func (c client) Find(name string, presets []string, t *schema.Type) (string, *child.Definition, error) {
	symbol, exists := c.found.Symbols[name]
	if !exists {
		return "", nil, errors.New("the client has no definition of this type")
	}
	if !slices.Contains(presets, c.preset) {
		return "", nil, errors.New("the client is set to another preset")
	}
	definition, err := c.Define(symbol, t)
	if err != nil {
		return symbol.Path, nil, err
	}
	definition.Coder = withExpressions{c.Style, symbol.Expressions}
	if !c.found.JSON {
		delete(definition.Lacks, "to-json")
		delete(definition.Lacks, "from-json")
	}
	return symbol.Path, definition, nil
}
