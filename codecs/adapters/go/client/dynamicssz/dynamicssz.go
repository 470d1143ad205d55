// Package dynamicssz calls a client's own methods for mainnet. For any other preset it hands the
// types to dynamic-ssz with that preset's values, as go-eth2-client does.
package dynamicssz

import (
	"fmt"
	"maps"
	"slices"

	dynssz "github.com/pk910/dynamic-ssz"

	"sszdiff/adapter/child"
	"sszdiff/adapter/client"
	"sszdiff/adapter/client/methods"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

type style struct {
	mainnet client.Style
	values  map[string]any
	ssz     *dynssz.DynSsz
}

// onMainnet makes a type's own calls, and leaves only its tree to dynamic-ssz.
type onMainnet struct {
	client.Style
	library style
}

// New returns the style.
func New(found client.Found, setting client.Setting) client.Style {
	library := style{mainnet: methods.New(found, setting), values: map[string]any{}}
	if setting.Preset == "mainnet" {
		library.ssz = dynssz.NewDynSsz(library.values)
		return onMainnet{Style: library.mainnet, library: library}
	}
	for name, value := range setting.Constants {
		library.values[name] = value
	}
	library.ssz = dynssz.NewDynSsz(library.values)
	return library
}

func (s onMainnet) Define(symbol client.Symbol, t *schema.Type) (*child.Definition, error) {
	definition, err := s.Style.Define(symbol, t)
	if err == nil {
		client.OfferTreeRoot(definition, symbol, s.library.ssz)
	}
	return definition, err
}

func (s onMainnet) Calls() repro.Calls {
	calls, ofLibrary := s.Style.Calls(), s.library.Calls()
	calls.Imports, calls.Tree = ofLibrary.Imports, "dynssz.NewDynSsz(nil).GetTree(value)"
	return calls
}

func (s style) Define(symbol client.Symbol, t *schema.Type) (*child.Definition, error) {
	if _, err := s.mainnet.Define(symbol, t); err != nil {
		return nil, err
	}
	definition, err := client.DefineStruct(symbol, t, client.Trust{Order: true}, client.Methods{})
	if err == nil {
		client.OfferTreeRoot(definition, symbol, s.ssz)
	}
	return definition, err
}

func (s style) Calls() repro.Calls {
	values := ""
	for _, name := range slices.Sorted(maps.Keys(s.values)) {
		values += fmt.Sprintf("%q: uint64(%d),\n", name, s.values[name])
	}
	return repro.Calls{
		Imports:   map[string]string{"dynssz": "github.com/pk910/dynamic-ssz"},
		Preamble:  "var codec = dynssz.NewDynSsz(map[string]any{\n" + values + "})",
		Unmarshal: "codec.UnmarshalSSZ(value, %s)",
		Marshal:   "codec.MarshalSSZ(value)",
		MarshalTo: "codec.MarshalSSZTo(value, buffer)",
		Size:      "codec.SizeSSZ(value)",
		Root:      "codec.HashTreeRoot(value)",
		Tree:      "codec.GetTree(value)",
	}
}

func (s style) Unmarshal(value any, encoding []byte) error {
	return s.ssz.UnmarshalSSZ(value, encoding)
}

func (s style) Marshal(value any) ([]byte, error) {
	return s.ssz.MarshalSSZ(value)
}

func (s style) MarshalTo(value any, buffer []byte) ([]byte, error) {
	return s.ssz.MarshalSSZTo(value, buffer)
}

func (s style) Size(value any) (int, error) {
	return s.ssz.SizeSSZ(value)
}

func (s style) Root(value any) ([32]byte, error) {
	return s.ssz.HashTreeRoot(value)
}
