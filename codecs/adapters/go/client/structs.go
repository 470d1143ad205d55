package client

import (
	"reflect"
	"slices"
	"strings"

	"sszdiff/adapter/child"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

// Trust says how much of a struct's declaration decides its encoding.
type Trust struct {
	// Order is set where the methods are generated from the declaration.
	Order bool
	// Bounds is set where the tags' lengths and limits are those of the preset in use.
	Bounds bool
}

// DefineStruct returns the definition of a type whose values are plain Go data.
func DefineStruct(symbol Symbol, t *schema.Type, trust Trust, operations []string) *child.Definition {
	goType := reflect.TypeOf(symbol.Value).Elem()
	build := func(plain *schema.Plain) (any, error) {
		value := reflect.New(goType)
		return value.Interface(), fill(t, value.Elem(), plain)
	}
	return &child.Definition{
		New:   func() any { return reflect.New(goType).Interface() },
		Build: build,
		Read: func(value any) ([]byte, error) {
			var reader reader
			err := reader.read(t, reflect.ValueOf(value))
			return reader.plain, err
		},
		Outline:    trust.outline(t, goType, tags{}),
		Operations: slices.Concat(operations, []string{"read"}, jsonOperations(goType)),
		Spell: func(step repro.Step) (repro.Spelled, bool) {
			writer := literals{imports: map[string]string{}}
			spelled := repro.Spelled{New: "new(" + writer.typeName(goType) + ")", Imports: writer.imports}
			// What is read from a struct is shown by comparing it with one that is built.
			if step.Builds() || step.Operation == "read" {
				plain := schema.Plain(step.Plain)
				built, err := build(&plain)
				if err != nil {
					return spelled, false
				}
				spelled.Built = "value := " + spelled.New + "\n*value = " + writer.of(reflect.ValueOf(built).Elem())
			}
			return spelled, true
		},
	}
}

// encodedFields leaves out those that no generator encodes.
func encodedFields(goType reflect.Type) []reflect.StructField {
	var fields []reflect.StructField
	for at := range goType.NumField() {
		if field := goType.Field(at); field.IsExported() && field.Tag.Get("ssz") != "-" && field.Tag.Get("ssz-type") != "-" {
			fields = append(fields, field)
		}
	}
	return fields
}

func withoutCasing(name string) string {
	return strings.ToLower(strings.ReplaceAll(name, "_", ""))
}

// Align returns, for each of the spec's fields, the position of the client's or -1. Two fields at
// one position that no name matches are one field, renamed. sszdiff pairs them in the same way.
func Align(spec []schema.Field, own []string) []int {
	named := make([]int, len(spec))
	for at, field := range spec {
		named[at] = slices.IndexFunc(own, func(name string) bool { return withoutCasing(name) == withoutCasing(field.Name) })
	}
	positions := slices.Clone(named)
	for at := range positions {
		if named[at] < 0 && at < len(own) && !slices.Contains(named, at) {
			positions[at] = at
		}
	}
	return positions
}

// Unwrapped returns the container that a client's with this many fields stands for. A container of
// one fixed-size container has that one's encodings and roots, so a client may use the inner one.
func Unwrapped(t *schema.Type, ownFields int) *schema.Type {
	if ownFields > 1 && len(t.Fields) == 1 && t.Size != nil && !t.IsProgressive() && t.Fields[0].Type.Kind == schema.Container {
		return t.Fields[0].Type
	}
	return t
}

// pairing is a struct's encoded fields, and the position among them of each of the spec's.
type pairing struct {
	spec      []schema.Field
	fields    []reflect.StructField
	positions []int
}

type pairingKey struct {
	spec   *schema.Type
	goType reflect.Type
}

// A state has a struct for each of its validators.
var pairings = map[pairingKey]pairing{}

func pair(t *schema.Type, goType reflect.Type) pairing {
	key := pairingKey{t, goType}
	if _, isKnown := pairings[key]; !isKnown {
		fields := encodedFields(goType)
		var names []string
		for _, field := range fields {
			names = append(names, field.Name)
		}
		spec := Unwrapped(t, len(fields)).Fields
		pairings[key] = pairing{spec, fields, Align(spec, names)}
	}
	return pairings[key]
}
