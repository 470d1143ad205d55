package ztyp

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"

	"github.com/protolambda/ztyp/tree"
	"github.com/protolambda/ztyp/view"

	"sszdiff/adapter/child"
	"sszdiff/adapter/client"
	"sszdiff/adapter/client/ztyp/trees"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

// builtSource takes a view's type, and a value in plain form.
const builtSource = `value, failure := Build(%s, bytes.NewBuffer(unhex("%x")))
if failure != nil {
	return nil, failure
}`

// views are trees, described by a variable or by a function of the preset.
type views struct {
	preset client.Symbol
}

// NewViews returns the style for views.
func NewViews(found client.Found, setting client.Setting) client.Style {
	return views{preset: found.Presets[setting.Preset]}
}

func (v views) Define(symbol client.Symbol, t *schema.Type) (*child.Definition, error) {
	exported := reflect.ValueOf(symbol.Value)
	takesPreset := exported.Kind() == reflect.Func
	if takesPreset {
		if signature := exported.Type(); signature.NumIn() != 1 || signature.NumOut() != 1 || signature.In(0) != reflect.TypeOf(v.preset.Value) {
			return nil, errors.New("it is a function, but not of the preset alone")
		}
		exported = exported.Call([]reflect.Value{reflect.ValueOf(v.preset.Value)})[0]
	}
	definition, isDefinition := exported.Interface().(view.TypeDef)
	if !isDefinition {
		return nil, errors.New("it is no view.TypeDef")
	}
	edited := viewType{spec: t, own: definition}
	return &child.Definition{
		New: func() any { return &trees.Held{Definition: definition} },
		Build: func(plain *schema.Plain) (any, error) {
			rest := bytes.NewBuffer(*plain)
			built, err := trees.Build(definition, rest)
			*plain = rest.Bytes()
			return &trees.Held{Definition: definition, View: built}, err
		},
		Read:       func(value any) ([]byte, error) { return trees.ReadWhole(value.(*trees.Held).View) },
		Bounds:     func() (uint64, uint64, error) { return definition.MinByteLength(), definition.MaxByteLength(), nil },
		Edit:       edited.edit,
		Outline:    outline(t, definition),
		Operations: []string{"unmarshal", "root", "marshal", "size", "built-root", "read", "size-bounds", "edit", "edit-and-read"},
		Spell: func(step repro.Step) (repro.Spelled, bool) {
			packages, preset := imports(v.preset)
			name := client.Qualified(packages, symbol.Package, symbol.Name)
			if takesPreset {
				name += "(" + preset + ")"
			}
			spelled := repro.Spelled{New: "&Held{Definition: " + name + "}", Built: fmt.Sprintf(builtSource, name, step.Plain), Imports: packages}
			canSpell := true
			if step.Edits() {
				spelled.Edited, canSpell = edited.spellEdit(schema.ReadRequest(step.Extra).Steps)
			}
			return spelled, canSpell
		},
	}, nil
}

func (v views) Calls() repro.Calls {
	packages, _ := imports(v.preset)
	return repro.Calls{
		Imports:   packages,
		Helpers:   trees.Sources,
		Unmarshal: "Decode(value, %s)",
		Marshal:   "Encode(value, nil)",
		Size:      "value.ValueByteLength()",
		Read:      "ReadWhole(value.View)",
		Bounds:    "value.Definition.MinByteLength(), value.Definition.MaxByteLength(), error(nil)",
		Root:      "value.HashTreeRoot(tree.GetHashFn()), error(nil)",
	}
}

func (views) Unmarshal(value any, encoding []byte) error {
	return trees.Decode(value.(*trees.Held), encoding)
}

func (v views) Marshal(value any) ([]byte, error) {
	return v.MarshalTo(value, nil)
}

func (views) MarshalTo(value any, buffer []byte) ([]byte, error) {
	return trees.Encode(value.(*trees.Held).View, buffer)
}

func (views) Size(value any) (int, error) {
	size, err := value.(*trees.Held).ValueByteLength()
	return int(size), err
}

func (views) Root(value any) ([32]byte, error) {
	return value.(*trees.Held).HashTreeRoot(tree.GetHashFn()), nil
}
