package client

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"reflect"
	"time"

	"sszdiff/adapter/schema"
)

// reader collects the plain form of a client's value. It is the reverse of fill.
type reader struct {
	plain []byte
}

func (r *reader) read(trust Trust, t *schema.Type, source reflect.Value) {
	switch kind := source.Kind(); {
	case kind == reflect.Invalid || kind == reflect.Pointer && source.IsNil():
		// Nothing is written, so the answer is wrong: a decoder left a part out.
	case kind == reflect.Pointer:
		r.read(trust, t, source.Elem())
	case t.Kind == schema.Container:
		paired := trust.pair(t, source.Type())
		for at, position := range paired.positions {
			r.read(paired.trust, paired.spec[at].Type, reach(source, paired.fields[position].Index, false))
		}
	case t.Kind == schema.Boolean:
		r.plain = append(r.plain, map[bool]byte{true: 1}[source.Bool()])
	case source.Type() == timeType:
		r.integer(uint64(source.Interface().(time.Time).Unix()), 8)
	case source.CanUint() && isInteger(t) && *t.Size < 8 && source.Uint()>>(8**t.Size) == 0:
		// A hand-written type may hold a number in a wider field.
		r.integer(source.Uint(), *t.Size)
	case source.CanUint():
		r.integer(source.Uint(), int(source.Type().Size()))
	case t.Kind == schema.Bitlist:
		r.bitlist(source.Bytes())
	case t.Kind == schema.List:
		r.integer(uint64(source.Len()), 8)
		r.readElements(trust, t, source)
	default:
		r.readElements(trust, t, source)
	}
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

// readElements also takes the bytes or words that hold a bitvector or a wide integer.
func (r *reader) readElements(trust Trust, t *schema.Type, source reflect.Value) {
	if source.Type().Elem().Kind() == reflect.Uint8 {
		r.plain = append(r.plain, source.Bytes()...)
		return
	}
	for at := range source.Len() {
		r.read(trust, cmp.Or(t.Element, t), source.Index(at))
	}
}
