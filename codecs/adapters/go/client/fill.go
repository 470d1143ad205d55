package client

import (
	"reflect"
	"slices"
	"time"

	"sszdiff/adapter/child"
	"sszdiff/adapter/schema"
)

var timeType = reflect.TypeFor[time.Time]()

// fill assigns a value in plain form to a zero value of a client's type.
func fill(t *schema.Type, target reflect.Value, plain *schema.Plain) error {
	switch kind := target.Kind(); {
	case kind == reflect.Pointer:
		target.Set(reflect.New(target.Type().Elem()))
		return fill(t, target.Elem(), plain)
	case t.Kind == schema.Container && kind == reflect.Struct:
		return fillStruct(t, target, plain)
	case t.Kind == schema.Boolean && kind == reflect.Bool:
		target.SetBool(plain.Uint(1) == 1)
	case t.Kind == schema.Uint && t.Bits == 64 && target.Type() == timeType:
		target.Set(reflect.ValueOf(time.Unix(int64(plain.Uint(8)), 0)))
	case (t.Kind == schema.Uint || t.Kind == schema.Byte) && target.CanUint() && int(target.Type().Size()) == *t.Size:
		target.SetUint(plain.Uint(*t.Size))
	case kind != reflect.Array && kind != reflect.Slice:
		return child.ErrUnsupported
	case t.Kind == schema.Bitlist:
		return fillWords(target, plain.Bitlist())
	case t.Kind == schema.Uint || t.Kind == schema.Bitvector:
		return fillWords(target, plain.Take(*t.Size))
	case t.HoldsBytes():
		return fillWords(target, plain.Take(plain.Count(t)))
	case t.Element != nil:
		return fillElements(t, target, plain)
	default:
		return child.ErrUnsupported
	}
	return nil
}

func fillStruct(t *schema.Type, target reflect.Value, plain *schema.Plain) error {
	paired := pair(t, target.Type())
	if slices.Contains(paired.positions, -1) {
		return child.ErrUnsupported
	}
	for at, position := range paired.positions {
		if err := fill(paired.spec[at].Type, target.FieldByIndex(paired.fields[position].Index), plain); err != nil {
			return err
		}
	}
	return nil
}

// resize reports whether a slice or an array can have this many elements.
func resize(target reflect.Value, count int) bool {
	if target.Kind() == reflect.Slice {
		target.Set(reflect.MakeSlice(target.Type(), count, count))
	}
	return target.Len() == count
}

func fillElements(t *schema.Type, target reflect.Value, plain *schema.Plain) error {
	if !resize(target, plain.Count(t)) {
		return child.ErrUnsupported
	}
	for at := range target.Len() {
		if err := fill(t.Element, target.Index(at), plain); err != nil {
			return err
		}
	}
	return nil
}

// fillWords sets a sequence of bytes, or of the little-endian words that hold a wide integer.
func fillWords(target reflect.Value, bytes schema.Plain) error {
	word := target.Type().Elem()
	size := int(word.Size())
	if word.Kind() != reflect.Uint8 && word.Kind() != reflect.Uint64 || len(bytes)%size != 0 || !resize(target, len(bytes)/size) {
		return child.ErrUnsupported
	}
	if size == 1 {
		copy(target.Bytes(), bytes)
		return nil
	}
	for at := range target.Len() {
		target.Index(at).SetUint(bytes.Uint(size))
	}
	return nil
}
