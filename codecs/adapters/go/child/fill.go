package child

import (
	"reflect"

	"sszdiff/adapter/schema"
)

// filler sets a zero value from plain form by assigning to it, as Go has no constructors.
type filler func(target reflect.Value, plain *schema.Plain)

func newFiller(t *schema.Type, goType reflect.Type) filler {
	switch {
	case goType.Kind() == reflect.Pointer:
		pointee := goType.Elem()
		fill := newFiller(t, pointee)
		return func(target reflect.Value, plain *schema.Plain) {
			target.Set(reflect.New(pointee))
			fill(target.Elem(), plain)
		}
	case t.Kind == schema.Container:
		return containerFiller(t, goType)
	case t.Kind == schema.Union:
		return unionFiller(t, goType)
	case t.Kind == schema.Boolean:
		return func(target reflect.Value, plain *schema.Plain) { target.SetBool(plain.Uint(1) == 1) }
	case t.Kind == schema.Bitlist:
		return func(target reflect.Value, plain *schema.Plain) { target.SetBytes(plain.Bitlist()) }
	case goType.Kind() == reflect.Array:
		return func(target reflect.Value, plain *schema.Plain) { copy(target.Bytes(), plain.Take(*t.Size)) }
	case t.HoldsBytes():
		return func(target reflect.Value, plain *schema.Plain) { setCopy(target, plain.Take(plain.Count(t))) }
	case t.Element != nil:
		return sliceFiller(t, goType)
	}
	return func(target reflect.Value, plain *schema.Plain) { target.SetUint(plain.Uint(*t.Size)) }
}

// setCopy leaves no spare capacity, just as a literal in a reproducer has none.
func setCopy(target reflect.Value, bytes []byte) {
	own := make([]byte, len(bytes))
	copy(own, bytes)
	target.SetBytes(own)
}

func sliceFiller(t *schema.Type, goType reflect.Type) filler {
	fill := newFiller(t.Element, goType.Elem())
	return func(target reflect.Value, plain *schema.Plain) {
		count := plain.Count(t)
		target.Set(reflect.MakeSlice(goType, count, count))
		for at := range count {
			fill(target.Index(at), plain)
		}
	}
}

func containerFiller(t *schema.Type, goType reflect.Type) filler {
	fills := make([]filler, len(t.Fields))
	for at, field := range t.Fields {
		fills[at] = newFiller(field.Type, goType.Field(at).Type)
	}
	return func(target reflect.Value, plain *schema.Plain) {
		for at, fill := range fills {
			fill(target.Field(at), plain)
		}
	}
}

// unionFiller fills a union of dynamic-ssz, whose options are the fields of a descriptor struct.
func unionFiller(t *schema.Type, goType reflect.Type) filler {
	descriptor := reflect.New(goType).Interface().(interface{ GetDescriptorType() reflect.Type }).GetDescriptorType()
	fills := make([]filler, len(t.Options))
	for at, option := range t.Options {
		if option.Type != nil {
			fills[at] = newFiller(option.Type, descriptor.Field(at).Type)
		}
	}
	return func(target reflect.Value, plain *schema.Plain) {
		selector := plain.Uint(1)
		target.FieldByName("Variant").SetUint(selector)
		if at := t.OptionAt(uint8(selector)); fills[at] != nil {
			payload := reflect.New(descriptor.Field(at).Type).Elem()
			fills[at](payload, plain)
			target.FieldByName("Data").Set(payload)
		}
	}
}
