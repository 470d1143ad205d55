package client

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"sszdiff/adapter/schema"
)

// tags are a field's ssz-size and ssz-max, from the current level of nesting on.
type tags struct {
	sizes, limits []string
}

func tagsOf(field reflect.StructField) tags {
	return tags{strings.Split(field.Tag.Get("ssz-size"), ","), strings.Split(field.Tag.Get("ssz-max"), ",")}
}

func (t tags) inner() tags {
	return tags{t.sizes[min(1, len(t.sizes)):], t.limits[min(1, len(t.limits)):]}
}

func firstNumber(entries []string) (uint64, bool) {
	if len(entries) == 0 {
		return 0, false
	}
	number, err := strconv.ParseUint(strings.TrimSpace(entries[0]), 10, 64)
	return number, err == nil
}

// outline says what a Go type settles about its encoding. Go has one type for bytes, bits and wide
// integers, so t tells which is meant.
func (trust Trust) outline(t *schema.Type, goType reflect.Type, tagged tags) map[string]any {
	switch kind := goType.Kind(); {
	case kind == reflect.Pointer:
		return trust.outline(t, goType.Elem(), tagged)
	case kind == reflect.Struct && t.Kind == schema.Container:
		return trust.structOutline(t, goType)
	case trust.isByHand:
		return trust.outlineByHand(t, goType)
	case kind == reflect.Bool || kind >= reflect.Uint8 && kind <= reflect.Uint64:
		return map[string]any{"size": goType.Size()}
	case kind == reflect.Array && t.Element == nil && t.Kind != schema.Container:
		return map[string]any{"size": goType.Size()}
	case kind == reflect.Array || kind == reflect.Slice:
		return trust.sequenceOutline(t, goType, tagged)
	}
	return map[string]any{}
}

// outlineByHand says only what no method could make up for.
func (trust Trust) outlineByHand(t *schema.Type, goType reflect.Type) map[string]any {
	switch kind := goType.Kind(); {
	case kind >= reflect.Uint8 && kind <= reflect.Uint64 && isInteger(t) && *t.Size > int(goType.Size()):
		return map[string]any{"size": goType.Size()}
	case (kind == reflect.Array || kind == reflect.Slice) && t.Element != nil:
		return map[string]any{"element": trust.outline(t.Element, goType.Elem(), tags{})}
	}
	return map[string]any{}
}

func (trust Trust) sequenceOutline(t *schema.Type, goType reflect.Type, tagged tags) map[string]any {
	outline := map[string]any{}
	if t.Element != nil {
		outline["element"] = trust.outline(t.Element, goType.Elem(), tagged.inner())
	}
	length, isFixed := firstNumber(tagged.sizes)
	limit, isLimited := firstNumber(tagged.limits)
	if goType.Kind() == reflect.Array {
		length, isFixed = uint64(goType.Len()), true
	}
	switch {
	case isFixed && (t.Kind == schema.List || t.Kind == schema.Bitlist):
		outline["kind"] = schema.Vector
	case !isFixed && isLimited && t.Kind == schema.Vector:
		outline["kind"] = schema.List
	case !trust.Bounds:
	case isFixed && t.Kind == schema.Vector:
		outline["length"] = length
	case isFixed && t.Kind == schema.Bitvector:
		outline["size"] = length
	case isLimited:
		outline["limit"] = strconv.FormatUint(limit, 10)
	}
	return outline
}

func (trust Trust) structOutline(t *schema.Type, goType reflect.Type) map[string]any {
	paired := trust.pair(t, goType)
	if paired.obstacle != nil {
		return map[string]any{}
	}
	var fields []any
	for position, field := range paired.fields {
		described := map[string]any{"name": field.Name}
		if at := slices.Index(paired.positions, position); at >= 0 {
			described["type"] = paired.trust.outline(paired.spec[at].Type, field.Type, tagsOf(field))
		}
		fields = append(fields, described)
	}
	return map[string]any{"fields": fields, "ordered": paired.trust.Order && !paired.trust.isByHand}
}
