package client

import (
	"cmp"
	"fmt"
	"go/token"
	"reflect"
	"slices"
	"strings"

	"sszdiff/adapter/schema"
)

// pairing says which of a struct's fields holds each of the spec's.
type pairing struct {
	// trust is that for the fields.
	trust Trust
	spec  []schema.Field
	// fields are those that are encoded. An Index leads through embedded structs.
	fields []reflect.StructField
	// positions has, for each of the spec's fields, the position among those or -1.
	positions []int
	// obstacle says why nothing is known of the fields.
	obstacle error
}

type pairingKey struct {
	trust  Trust
	spec   *schema.Type
	goType reflect.Type
}

// A state has a struct for each of its validators.
var pairings = map[pairingKey]*pairing{}

func (trust Trust) pair(t *schema.Type, goType reflect.Type) *pairing {
	key := pairingKey{trust, t, goType}
	if pairings[key] == nil {
		pairings[key] = trust.within(goType).newPairing(t, goType)
	}
	return pairings[key]
}

func (trust Trust) newPairing(t *schema.Type, goType reflect.Type) *pairing {
	fields := trust.flatten(t.Fields, goType)
	if own := trust.candidates(goType); len(own) == 1 && isWrapped(t, own[0]) {
		// A wrapper passes its calls on, so the embedded type's methods decide.
		wrapped := *trust.pair(t, indirect(own[0].Type))
		wrapped.fields = below(own[0], wrapped.fields)
		return &wrapped
	}
	if trust.isByHand {
		// If the exported fields can hold the value, a private one with a spec's name is only a cache.
		exported := slices.DeleteFunc(slices.Clone(fields), func(field reflect.StructField) bool { return !field.IsExported() })
		paired := trust.pairByHand(t.Fields, exported, goType)
		if paired.checkFillable() != nil {
			paired = trust.pairByHand(t.Fields, fields, goType)
		}
		if inner := Unwrapped(t, len(fields)); paired.obstacle != nil && inner != t {
			return trust.newPairing(inner, goType)
		}
		return paired
	}
	if len(fields) == 0 {
		return &pairing{obstacle: fmt.Errorf("the fields of %s are private", goType.Name())}
	}
	spec := Unwrapped(t, len(fields)).Fields
	return &pairing{trust: trust, spec: spec, fields: fields, positions: Align(spec, namesOf(fields))}
}

// isWrapped reports whether a struct's only field is the whole container, and not the container's only field.
func isWrapped(t *schema.Type, only reflect.StructField) bool {
	return isEmbeddedStruct(only) && (len(t.Fields) > 1 || t.Fields[0].Type.Kind != schema.Container)
}

// pairByHand lists the fields in the spec's order, and takes all others to be skipped. If the
// methods do encode one of those, or in a wrong order, their answers show it.
func (trust Trust) pairByHand(spec []schema.Field, own []reflect.StructField, goType reflect.Type) *pairing {
	named := byName(spec, namesOf(own))
	var spare []reflect.StructField
	for position, field := range own {
		if !slices.Contains(named, position) && field.IsExported() {
			spare = append(spare, field)
		}
	}
	unnamed := len(slices.DeleteFunc(slices.Clone(named), func(position int) bool { return position >= 0 }))
	if len(spare) > unnamed {
		spare = slices.DeleteFunc(spare, func(field reflect.StructField) bool { return field.Tag.Get("json") == "-" })
	}
	paired := &pairing{trust: trust, spec: spec}
	for at, position := range named {
		switch {
		case position >= 0:
			paired.fields = append(paired.fields, own[position])
		case len(spare) == unnamed && spec[at].OwnName == "":
			paired.fields = append(paired.fields, spare[0])
			spare, unnamed = spare[1:], unnamed-1
		default:
			return &pairing{obstacle: fmt.Errorf("%s has no field named %s; `[fields]` can give its name", goType.Name(), cmp.Or(spec[at].OwnName, spec[at].Name))}
		}
		paired.positions = append(paired.positions, at)
	}
	return paired
}

// candidates leaves out the fields that no generator encodes. Only hand-written methods encode a private one.
func (trust Trust) candidates(goType reflect.Type) []reflect.StructField {
	var fields []reflect.StructField
	for at := range goType.NumField() {
		field := goType.Field(at)
		isSeen := field.IsExported() || trust.isByHand || isEmbeddedStruct(field) && slices.ContainsFunc(reflect.VisibleFields(indirect(field.Type)), reflect.StructField.IsExported)
		if isSeen && field.Tag.Get("ssz") != "-" && field.Tag.Get("ssz-type") != "-" {
			fields = append(fields, field)
		}
	}
	return fields
}

// flatten replaces an embedded struct with its fields if it has one that the spec names and the
// outer struct lacks. Otherwise it is one field, as in a signed message that embeds the message.
func (trust Trust) flatten(spec []schema.Field, goType reflect.Type) []reflect.StructField {
	own := trust.candidates(goType)
	named := byName(spec, namesOf(own))
	var lacking []schema.Field
	for at, position := range named {
		if position < 0 {
			lacking = append(lacking, spec[at])
		}
	}
	var fields []reflect.StructField
	for position, field := range own {
		if isEmbeddedStruct(field) && !slices.Contains(named, position) && !embeds(indirect(field.Type), goType, nil) {
			inner := trust.flatten(lacking, indirect(field.Type))
			if slices.ContainsFunc(byName(lacking, namesOf(inner)), func(position int) bool { return position >= 0 }) {
				fields = append(fields, below(field, inner)...)
				continue
			}
		}
		fields = append(fields, field)
	}
	return fields
}

// embeds reports whether a struct is the other, or embeds it at any depth. Pointers allow such a circle.
func embeds(goType, other reflect.Type, seen []reflect.Type) bool {
	for at := range goType.NumField() {
		if field := goType.Field(at); isEmbeddedStruct(field) && !slices.Contains(seen, goType) && embeds(indirect(field.Type), other, append(seen, goType)) {
			return true
		}
	}
	return goType == other
}

// below returns the fields of an embedded struct as the outer struct reaches them.
func below(embedded reflect.StructField, fields []reflect.StructField) []reflect.StructField {
	fields = slices.Clone(fields)
	for at := range fields {
		fields[at].Index = slices.Concat(embedded.Index, fields[at].Index)
	}
	return fields
}

func isEmbeddedStruct(field reflect.StructField) bool {
	return field.Anonymous && indirect(field.Type).Kind() == reflect.Struct && field.Type != timeType
}

func indirect(goType reflect.Type) reflect.Type {
	if goType.Kind() == reflect.Pointer {
		return goType.Elem()
	}
	return goType
}

func namesOf(fields []reflect.StructField) (names []string) {
	for _, field := range fields {
		names = append(names, field.Name)
	}
	return names
}

func withoutCasing(name string) string {
	return strings.ToLower(strings.ReplaceAll(name, "_", ""))
}

// byName returns, for each of the spec's fields, the position of the client's or -1. An exported
// field goes before a private one of the same name, which is likely to be its cache.
func byName(spec []schema.Field, own []string) []int {
	named := make([]int, len(spec))
	for at, field := range spec {
		named[at] = -1
		for position, name := range own {
			if withoutCasing(name) == withoutCasing(cmp.Or(field.OwnName, field.Name)) && (named[at] < 0 || token.IsExported(name) && !token.IsExported(own[named[at]])) {
				named[at] = position
			}
		}
	}
	return named
}

// Align is byName, but two fields at one position that no name matches are one field, renamed.
// sszdiff pairs them in the same way.
func Align(spec []schema.Field, own []string) []int {
	named := byName(spec, own)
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
