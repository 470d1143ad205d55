package ztyp

import (
	"bytes"
	"reflect"

	"github.com/protolambda/ztyp/codec"
	"github.com/protolambda/ztyp/tree"
	"github.com/protolambda/ztyp/view"

	"sszdiff/adapter/child"
	"sszdiff/adapter/client"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

// heldSource is held, for a reproducer.
const heldSource = `
type held struct {
	definition view.TypeDef
	view.View
}

func decode(value *held, input []byte) (err error) {
	value.View, err = value.definition.Deserialize(codec.NewDecodingReader(bytes.NewReader(input), uint64(len(input))))
	return err
}

func encode(value *held) ([]byte, error) {
	var written bytes.Buffer
	err := value.Serialize(codec.NewEncodingWriter(&written))
	return written.Bytes(), err
}`

// views are trees, described by a variable or by a function of the preset.
type views struct {
	preset client.Symbol
}

// held is a view, or the place for one.
type held struct {
	definition view.TypeDef
	view.View
}

// NewViews returns the style for views.
func NewViews(found client.Found, setting client.Setting) client.Style {
	return views{preset: found.Presets[setting.Preset]}
}

func (v views) Define(symbol client.Symbol, t *schema.Type) *child.Definition {
	exported := reflect.ValueOf(symbol.Value)
	takesPreset := exported.Kind() == reflect.Func
	if takesPreset {
		if signature := exported.Type(); signature.NumIn() != 1 || signature.NumOut() != 1 || signature.In(0) != reflect.TypeOf(v.preset.Value) {
			return nil
		}
		exported = exported.Call([]reflect.Value{reflect.ValueOf(v.preset.Value)})[0]
	}
	definition, isDefinition := exported.Interface().(view.TypeDef)
	if !isDefinition {
		return nil
	}
	return &child.Definition{
		New: func() any { return &held{definition: definition} },
		Build: func(plain *schema.Plain) (any, error) {
			built, err := build(t, definition, plain)
			return &held{definition, built}, err
		},
		Outline:    outline(t, definition),
		Operations: []string{"unmarshal", "root", "marshal", "size", "built-root"},
		Spell: func(built any) (repro.Spelled, bool) {
			packages, preset := imports(v.preset)
			name := client.Qualified(packages, symbol.Package, symbol.Name)
			if takesPreset {
				name += "(" + preset + ")"
			}
			return repro.Spelled{New: "&held{definition: " + name + "}", Imports: packages}, built == nil
		},
	}
}

func (v views) Calls() repro.Calls {
	packages, _ := imports(v.preset)
	return repro.Calls{
		Imports:   packages,
		Preamble:  heldSource,
		Unmarshal: "decode(value, %s)",
		Marshal:   "encode(value)",
		Root:      "value.HashTreeRoot(tree.GetHashFn()), error(nil)",
	}
}

func (views) Unmarshal(value any, encoding []byte) (err error) {
	into := value.(*held)
	into.View, err = into.definition.Deserialize(reader(encoding))
	return err
}

func (v views) Marshal(value any) ([]byte, error) {
	return v.MarshalTo(value, nil)
}

func (views) MarshalTo(value any, buffer []byte) ([]byte, error) {
	written := bytes.NewBuffer(buffer)
	err := value.(*held).Serialize(codec.NewEncodingWriter(written))
	return written.Bytes(), err
}

func (views) Size(value any) (int, error) {
	size, err := value.(*held).ValueByteLength()
	return int(size), err
}

func (views) Root(value any) ([32]byte, error) {
	return value.(*held).HashTreeRoot(tree.GetHashFn()), nil
}
