package client

import (
	"cmp"
	"errors"
	"reflect"

	"sszdiff/adapter/child"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

// Methods has, for each of a struct's methods, nil or else the reason why it cannot be called.
type Methods struct {
	Unmarshal, Marshal, Root, Size, Append error
}

// ErrOptional is the reason for a method that many sound types do without. It is not reported.
var ErrOptional = errors.New("it has no such method")

// with counts an expression as the method that it stands for.
func (m Methods) with(given Expressions) Methods {
	if given.Unmarshal != nil {
		m.Unmarshal = nil
	}
	if given.Marshal != nil {
		m.Marshal = nil
	}
	if given.Root != nil {
		m.Root = nil
	}
	for key, obstacle := range map[string]*error{"unmarshal": &m.Unmarshal, "marshal": &m.Marshal, "root": &m.Root} {
		if text, isGiven := given.Sources[key]; isGiven && text == "" {
			*obstacle = errors.New("the manifest says that it has no `" + key + "`")
		}
	}
	return m
}

// DefineStruct returns the definition of a type whose values are plain Go data. It fails if no
// operation can be done.
func DefineStruct(symbol Symbol, t *schema.Type, trust Trust, methods Methods) (*child.Definition, error) {
	goType := reflect.TypeOf(symbol.Value).Elem()
	trust = trust.atTop(goType)
	build := func(plain *schema.Plain) reflect.Value {
		value := reflect.New(goType)
		trust.fill(t, value.Elem(), plain)
		return value
	}
	empty := func() reflect.Value {
		value := reflect.New(goType)
		trust.allocateEmbedded(t, value.Elem())
		return value
	}
	definition := &child.Definition{
		New:   func() any { return empty().Interface() },
		Build: func(plain *schema.Plain) (any, error) { return build(plain).Interface(), nil },
		Read: func(value any) ([]byte, error) {
			var reader reader
			reader.read(trust, t, reflect.ValueOf(value))
			return reader.plain, nil
		},
		Outline: trust.outline(t, goType, tags{}),
		Spell: func(step repro.Step) (repro.Spelled, bool) {
			writer := literals{imports: map[string]string{}}
			spelled := repro.Spelled{Imports: writer.imports, Calls: symbol.Expressions.spell(writer.imports), Unread: map[string]bool{}}
			name := Qualified(writer.imports, symbol.Package, symbol.Name)
			made := func(value reflect.Value) string {
				return "value := new(" + name + ")\n" + writer.assignment(value.Elem())
			}
			if spelled.New = "new(" + name + ")"; !empty().Elem().IsZero() {
				spelled.New = "func() *" + name + " {\n" + made(empty()) + "\nreturn value\n}()"
			}
			// What is read from a struct is shown by comparing it with one that is built.
			if step.Builds() || step.Operation == "read" {
				plain := schema.Plain(step.Plain)
				spelled.Built = made(build(&plain))
				trust.noteUnread(t, goType, spelled.Unread)
			}
			return spelled, true
		},
	}
	methods = methods.with(symbol.Expressions)
	unfillable := trust.checkFillable(t, goType, "it")
	for name, obstacles := range map[string][]error{
		"unmarshal":      {methods.Unmarshal, methods.Marshal},
		"root":           {methods.Root, methods.Unmarshal},
		"read":           {methods.Unmarshal, unfillable},
		"marshal":        {methods.Marshal, unfillable},
		"built-root":     {methods.Root, unfillable},
		"size":           {methods.Size, methods.Marshal, unfillable},
		"marshal-append": {methods.Append, methods.Marshal, unfillable},
	} {
		if obstacle := cmp.Or(obstacles...); obstacle != ErrOptional {
			definition.Offer(obstacle, name)
		}
	}
	if len(definition.Operations) == 0 {
		if methods.Unmarshal != nil && methods.Marshal != nil && methods.Root != nil {
			return nil, methods.Unmarshal
		}
		return nil, unfillable
	}
	// A type that embeds no pointer needs no preparing, and `New` runs for every decoding.
	if empty().Elem().IsZero() {
		definition.New = func() any { return reflect.New(goType).Interface() }
	}
	offerJSON(definition, goType, methods)
	return definition, nil
}
