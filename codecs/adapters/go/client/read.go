package client

import (
	"encoding/binary"
	"math/bits"
	"reflect"
	"slices"
	"time"

	"sszdiff/adapter/child"
	"sszdiff/adapter/schema"
)

// reader collects the plain form of a client's value. It is the reverse of fill.
type reader struct {
	plain []byte
}

func (r *reader) read(t *schema.Type, source reflect.Value) error {
	switch kind := source.Kind(); {
	case kind == reflect.Pointer && source.IsNil():
		// Nothing is written, so the answer is wrong: a decoder left a part out.
	case kind == reflect.Pointer:
		return r.read(t, source.Elem())
	case t.Kind == schema.Container && kind == reflect.Struct:
		return r.readStruct(t, source)
	case t.Kind == schema.Boolean && kind == reflect.Bool:
		r.plain = append(r.plain, map[bool]byte{true: 1}[source.Bool()])
	case t.Kind == schema.Uint && t.Bits == 64 && source.Type() == timeType:
		r.integer(uint64(source.Interface().(time.Time).Unix()), 8)
	case (t.Kind == schema.Uint || t.Kind == schema.Byte) && source.CanUint():
		r.integer(source.Uint(), int(source.Type().Size()))
	case kind != reflect.Array && kind != reflect.Slice:
		return child.ErrUnsupported
	case t.Kind == schema.Bitlist:
		r.bitlist(source.Bytes())
	case t.Kind == schema.List:
		r.integer(uint64(source.Len()), 8)
		return r.readElements(t, source)
	default:
		return r.readElements(t, source)
	}
	return nil
}

func (r *reader) integer(value uint64, size int) {
	r.plain = binary.LittleEndian.AppendUint64(r.plain, value)[:len(r.plain)+size]
}

// bitlist takes the bits from before the last that is set.
func (r *reader) bitlist(held []byte) {
	if len(held) == 0 || held[len(held)-1] == 0 {
		return
	}
	last := held[len(held)-1]
	inLast := bits.Len8(last) - 1
	r.integer(uint64(8*(len(held)-1)+inLast), 8)
	r.plain = append(r.plain, held[:len(held)-1]...)
	if inLast > 0 {
		r.plain = append(r.plain, last^1<<inLast)
	}
}

func (r *reader) readStruct(t *schema.Type, source reflect.Value) error {
	paired := pair(t, source.Type())
	if slices.Contains(paired.positions, -1) {
		return child.ErrUnsupported
	}
	for at, position := range paired.positions {
		if err := r.read(paired.spec[at].Type, source.FieldByIndex(paired.fields[position].Index)); err != nil {
			return err
		}
	}
	return nil
}

// readElements also takes the bytes or words that hold a bitvector or a wide integer.
func (r *reader) readElements(t *schema.Type, source reflect.Value) error {
	if source.Type().Elem().Kind() == reflect.Uint8 {
		r.plain = append(r.plain, source.Bytes()...)
		return nil
	}
	element := t.Element
	if element == nil {
		element = t
	}
	for at := range source.Len() {
		if err := r.read(element, source.Index(at)); err != nil {
			return err
		}
	}
	return nil
}
