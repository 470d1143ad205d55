// Package ztyp calls clients that are written with github.com/protolambda/ztyp.
package ztyp

import (
	"bytes"
	"fmt"
	"reflect"

	"github.com/protolambda/ztyp/codec"
	"github.com/protolambda/ztyp/tree"

	"sszdiff/adapter/child"
	"sszdiff/adapter/client"
	"sszdiff/adapter/client/ztyp/trees"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

// callSource is call, for a reproducer.
const callSource = `
// call gives the method the preset first, if it takes one.
func call(value any, name string, arguments ...any) any {
	method := reflect.ValueOf(value).MethodByName(name)
	if method.Type().NumIn() > len(arguments) {
		arguments = append([]any{preset}, arguments...)
	}
	var values []reflect.Value
	for _, argument := range arguments {
		values = append(values, reflect.ValueOf(argument))
	}
	return method.Call(values)[0].Interface()
}

func decode(value any, input []byte) error {
	err, _ := call(value, "Deserialize", codec.NewDecodingReader(bytes.NewReader(input), uint64(len(input)))).(error)
	return err
}

func encode(value any) ([]byte, error) {
	var written bytes.Buffer
	err, _ := call(value, "Serialize", codec.NewEncodingWriter(&written)).(error)
	return written.Bytes(), err
}`

// structs are hand-written types, whose methods take the preset if it sizes them.
type structs struct {
	preset client.Symbol
}

// New returns the style for structs.
func New(found client.Found, setting client.Setting) client.Style {
	return structs{preset: found.Presets[setting.Preset]}
}

func (s structs) call(value any, name string, arguments ...any) any {
	method := reflect.ValueOf(value).MethodByName(name)
	if method.Type().NumIn() > len(arguments) {
		arguments = append([]any{s.preset.Value}, arguments...)
	}
	var values []reflect.Value
	for _, argument := range arguments {
		values = append(values, reflect.ValueOf(argument))
	}
	return method.Call(values)[0].Interface()
}

// check says why call cannot take the method of this name for an F.
func check[F any](s structs, value any, name string) error {
	method := reflect.ValueOf(value).MethodByName(name)
	if !method.IsValid() {
		return fmt.Errorf("it has no method %s", name)
	}
	wanted := reflect.TypeFor[F]()
	if method.Type().NumIn() > wanted.NumIn() {
		if s.preset.Value == nil {
			return fmt.Errorf("%s takes a preset, and [presets] has none", name)
		}
		parameters := []reflect.Type{reflect.TypeOf(s.preset.Value)}
		for at := range wanted.NumIn() {
			parameters = append(parameters, wanted.In(at))
		}
		wanted = reflect.FuncOf(parameters, []reflect.Type{wanted.Out(0)}, false)
	}
	if method.Type() != wanted {
		return fmt.Errorf("%s has another signature than %s", name, wanted)
	}
	return nil
}

func (s structs) Define(symbol client.Symbol, t *schema.Type) (*child.Definition, error) {
	value := reflect.New(reflect.TypeOf(symbol.Value).Elem()).Interface()
	definition, err := client.DefineStruct(symbol, t, client.Trust{}, client.Methods{
		Unmarshal: check[func(*codec.DecodingReader) error](s, value, "Deserialize"),
		Marshal:   check[func(*codec.EncodingWriter) error](s, value, "Serialize"),
		Root:      check[func(tree.HashFn) tree.Root](s, value, "HashTreeRoot"),
		Size:      check[func() uint64](s, value, "ByteLength"),
		Append:    client.ErrOptional,
	})
	if err != nil {
		return nil, err
	}
	lacksLength := check[func() uint64](s, value, "FixedLength")
	definition.Bounds = func() (uint64, uint64, error) {
		size := s.call(definition.New(), "FixedLength").(uint64)
		return size, size, nil
	}
	// Zero stands for a variable size, of which a struct says no more.
	if lacksLength != nil || s.call(value, "FixedLength") != uint64(0) {
		definition.Offer(lacksLength, "size-bounds")
	}
	return definition, nil
}

// imports has the packages that a reproducer's calls name, and its name for the preset.
func imports(preset client.Symbol) (map[string]string, string) {
	const module = "github.com/protolambda/ztyp/"
	all := map[string]string{"codec": module + "codec", "tree": module + "tree", "view": module + "view", "reflect": "reflect"}
	if preset.Value == nil {
		return all, "any(nil)"
	}
	return all, client.Qualified(all, preset.Package, preset.Name)
}

func (s structs) Calls() repro.Calls {
	packages, preset := imports(s.preset)
	return repro.Calls{
		Imports:   packages,
		Preamble:  "var preset = " + preset + "\n" + callSource,
		Unmarshal: "decode(value, %s)",
		Marshal:   "encode(value)",
		Size:      `call(value, "ByteLength").(uint64), error(nil)`,
		Bounds:    `call(value, "FixedLength").(uint64), call(value, "FixedLength").(uint64), error(nil)`,
		Root:      `call(value, "HashTreeRoot", tree.GetHashFn()).(tree.Root), error(nil)`,
	}
}

func (s structs) Unmarshal(value any, encoding []byte) error {
	err, _ := s.call(value, "Deserialize", trees.Reader(encoding)).(error)
	return err
}

func (s structs) Marshal(value any) ([]byte, error) {
	return s.MarshalTo(value, nil)
}

func (s structs) MarshalTo(value any, buffer []byte) ([]byte, error) {
	written := bytes.NewBuffer(buffer)
	err, _ := s.call(value, "Serialize", codec.NewEncodingWriter(written)).(error)
	return written.Bytes(), err
}

func (s structs) Size(value any) (int, error) {
	return int(s.call(value, "ByteLength").(uint64)), nil
}

func (s structs) Root(value any) ([32]byte, error) {
	return s.call(value, "HashTreeRoot", tree.GetHashFn()).(tree.Root), nil
}
