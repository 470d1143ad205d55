// Package methods calls types that have fastssz's methods, under those names or others.
package methods

import (
	"cmp"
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
}

// New returns the style.
func New(found client.Found, _ client.Setting) client.Style {
	return style{
		unmarshal: cmp.Or(found.Methods["unmarshal"], "UnmarshalSSZ"),
		marshal:   cmp.Or(found.Methods["marshal"], "MarshalSSZ"),
		root:      cmp.Or(found.Methods["root"], "HashTreeRoot"),
	}
}

// method returns nil unless the value has a method of this name and signature.
func method[F any](value any, name string) (found F) {
	if bound := reflect.ValueOf(value).MethodByName(name); bound.IsValid() {
		found, _ = bound.Interface().(F)
	}
	return found
}

func (s style) Define(symbol client.Symbol, t *schema.Type) *child.Definition {
	value := reflect.New(reflect.TypeOf(symbol.Value).Elem()).Interface()
	if method[func([]byte) error](value, s.unmarshal) == nil || method[func() ([]byte, error)](value, s.marshal) == nil {
		return nil
	}
	operations := []string{"unmarshal", "marshal"}
	if method[func() ([32]byte, error)](value, s.root) != nil {
		operations = append(operations, "root", "built-root")
	}
	if _, has := value.(sizer); has {
		operations = append(operations, "size")
	}
	if _, has := value.(appender); has {
		operations = append(operations, "marshal-append")
	}
	return client.DefineStruct(symbol, t, client.Trust{Order: true, Bounds: true}, operations)
}

func (s style) Calls() repro.Calls {
	return repro.Calls{
		Unmarshal: "value." + s.unmarshal + "(%s)",
		Marshal:   "value." + s.marshal + "()",
		Root:      "value." + s.root + "()",
		MarshalTo: "value.MarshalSSZTo(buffer)",
		Size:      "value.SizeSSZ(), error(nil)",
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
	return nil, child.ErrUnsupported
}

func (style) Size(value any) (int, error) {
	return value.(sizer).SizeSSZ(), nil
}
