package client

import (
	"cmp"
	"errors"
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

// Methods has, for each of a struct's optional methods, nil or else the reason why it cannot be called.
type Methods struct {
	Root, Size, Append error
}

// ErrOptional is the reason for a method that many sound types do without. It is not reported.
var ErrOptional = errors.New("it has no such method")

// DefineStruct returns the definition of a type whose values are plain Go data.
func DefineStruct(symbol Symbol, t *schema.Type, trust Trust, methods Methods) *child.Definition {
	goType := reflect.TypeOf(symbol.Value).Elem()
	build := func(plain *schema.Plain) reflect.Value {
		value := reflect.New(goType)
		fill(t, value.Elem(), plain)
		return value
	}
	definition := &child.Definition{
		New:   func() any { return reflect.New(goType).Interface() },
		Build: func(plain *schema.Plain) (any, error) { return build(plain).Interface(), nil },
		Read: func(value any) ([]byte, error) {
			var reader reader
			reader.read(t, reflect.ValueOf(value))
			return reader.plain, nil
		},
		Outline: trust.outline(t, goType, tags{}),
		Spell: func(step repro.Step) (repro.Spelled, bool) {
			writer := literals{imports: map[string]string{}}
			spelled := repro.Spelled{New: "new(" + writer.typeName(goType) + ")", Imports: writer.imports}
			// What is read from a struct is shown by comparing it with one that is built.
			if step.Builds() || step.Operation == "read" {
				plain := schema.Plain(step.Plain)
				spelled.Built = "value := " + spelled.New + "\n*value = " + writer.of(build(&plain).Elem())
			}
			return spelled, true
		},
	}
	unfillable := trust.checkFillable(t, goType, "it")
	definition.Offer(nil, "unmarshal")
	definition.Offer(methods.Root, "root")
	definition.Offer(unfillable, "marshal", "read")
	for name, lacked := range map[string]error{"built-root": methods.Root, "size": methods.Size, "marshal-append": methods.Append} {
		if lacked != ErrOptional {
			definition.Offer(cmp.Or(lacked, unfillable), name)
		}
	}
	offerJSON(definition, goType)
	return definition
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
