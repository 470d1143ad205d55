// Package methods calls types that have fastssz's methods, under those names or others.
package methods

import (
	"cmp"
	"fmt"
	"reflect"

	"sszdiff/adapter/child"
	"sszdiff/adapter/client"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

type appender interface {
	MarshalSSZTo([]byte) ([]byte, error)
}

type sizer interface {
	SizeSSZ() int
}

type style struct {
	unmarshal, marshal, root string
	trust                    client.Trust
}

// New returns the style.
func New(found client.Found, setting client.Setting) client.Style {
	return style{
		unmarshal: cmp.Or(found.Methods["unmarshal"], "UnmarshalSSZ"),
		marshal:   cmp.Or(found.Methods["marshal"], "MarshalSSZ"),
		root:      cmp.Or(found.Methods["root"], "HashTreeRoot"),
		// A client may keep one set of tags, and generate other methods for each preset.
		trust: client.Trust{Order: true, Bounds: setting.Preset == "mainnet"}.OnlyFor(&found),
	}
}

// method takes one that has passed check.
func method[F any](value any, name string) F {
	return reflect.ValueOf(value).MethodByName(name).Interface().(F)
}

// check says why the value has no method of this name and signature.
func check[F any](value any, name string) error {
	bound := reflect.ValueOf(value).MethodByName(name)
	if !bound.IsValid() {
		return fmt.Errorf("it has no method %s", name)
	}
	if bound.Type() != reflect.TypeFor[F]() {
		return fmt.Errorf("%s has another signature than %s", name, reflect.TypeFor[F]())
	}
	return nil
}

func checkOptional[F any](value any, name string) error {
	if !reflect.ValueOf(value).MethodByName(name).IsValid() {
		return client.ErrOptional
	}
	return check[F](value, name)
}

func (s style) Define(symbol client.Symbol, t *schema.Type) (*child.Definition, error) {
	value := reflect.New(reflect.TypeOf(symbol.Value).Elem()).Interface()
	definition, err := client.DefineStruct(symbol, t, s.trust, client.Methods{
		Unmarshal: check[func([]byte) error](value, s.unmarshal),
		Marshal:   check[func() ([]byte, error)](value, s.marshal),
		Root:      check[func() ([32]byte, error)](value, s.root),
		Size:      checkOptional[func() int](value, "SizeSSZ"),
		Append:    checkOptional[func([]byte) ([]byte, error)](value, "MarshalSSZTo"),
	})
	if err == nil {
		client.OfferTreeRoot(definition, symbol, nil)
	}
	return definition, err
}

func (s style) Calls() repro.Calls {
	return repro.Calls{
		Unmarshal: "value." + s.unmarshal + "(%s)",
		Marshal:   "value." + s.marshal + "()",
		Root:      "value." + s.root + "()",
		MarshalTo: "value.MarshalSSZTo(buffer)",
		Size:      "value.SizeSSZ(), error(nil)",
		Tree:      "value.GetTree()",
	}
}

func (s style) Unmarshal(value any, encoding []byte) error {
	return method[func([]byte) error](value, s.unmarshal)(encoding)
}

func (s style) Marshal(value any) ([]byte, error) {
	return method[func() ([]byte, error)](value, s.marshal)()
}

func (s style) Root(value any) ([32]byte, error) {
	return method[func() ([32]byte, error)](value, s.root)()
}

func (s style) MarshalTo(value any, buffer []byte) ([]byte, error) {
	if appending, has := value.(appender); has {
		return appending.MarshalSSZTo(buffer)
	}
	// Only a measurement asks without the offer, and leaves this figure out.
	return nil, child.ErrUnsupported
}

func (style) Size(value any) (int, error) {
	return value.(sizer).SizeSSZ(), nil
}
