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

// New returns the style.
func New(found client.Found, setting client.Setting) client.Style {
	mainnet := methods.New(found, setting)
	if setting.Preset == "mainnet" {
		return mainnet
	}
	values := map[string]any{}
	for name, value := range setting.Constants {
		values[name] = value
	}
	return style{mainnet: mainnet, values: values, ssz: dynssz.NewDynSsz(values)}
}

func (s style) Define(symbol client.Symbol, t *schema.Type) (*child.Definition, error) {
	if _, err := s.mainnet.Define(symbol, t); err != nil {
		return nil, err
	}
	return client.DefineStruct(symbol, t, client.Trust{Order: true}, client.Methods{})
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
