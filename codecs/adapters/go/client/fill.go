package client

import (
	"fmt"
	"reflect"
	"time"

	"sszdiff/adapter/schema"
)

var timeType = reflect.TypeFor[time.Time]()

// checkFillable says why fill and read cannot handle a Go type, which the subject names. What the
// outline shows to differ from the spec is no obstacle, as sszdiff sends no value with such a part.
func (trust Trust) checkFillable(t *schema.Type, goType reflect.Type, subject string) error {
	var fits bool
	switch kind := goType.Kind(); {
	case kind == reflect.Pointer:
		return trust.checkFillable(t, goType.Elem(), subject)
	case t.Kind == schema.Container && kind == reflect.Struct:
		return trust.pair(t, goType).checkFillable()
	case goType == timeType:
		fits = t.Bits == 64
	case kind == reflect.Bool || kind >= reflect.Uint8 && kind <= reflect.Uint64:
		hasOtherWidth := t.Size == nil || *t.Size != int(goType.Size())
		if trust.isByHand {
			// A narrower field is in the outline, and a wider one holds every value.
			hasOtherWidth = t.Size != nil && isInteger(t) && *t.Size > int(goType.Size())
		}
		fits = hasOtherWidth || kind == reflect.Bool && t.Kind == schema.Boolean || kind != reflect.Bool && isInteger(t)
	case kind == reflect.Uint || kind == reflect.Uintptr:
		fits = t.Bits == goType.Bits()
	case kind != reflect.Array && kind != reflect.Slice:
	case t.Element != nil:
		if kind == reflect.Array && t.Kind == schema.List && trust.isByHand {
			break
		}
		if kind == reflect.Array && t.Kind == schema.Vector && goType.Len() != t.Length && !trust.hasBounds() {
			return fmt.Errorf("%s is an array of %d, and not of %d", subject, goType.Len(), t.Length)
		}
		return trust.checkFillable(t.Element, goType.Elem(), subject)
	case t.Kind == schema.Bitlist:
		fits = goType.Elem().Kind() == reflect.Uint8 && (kind == reflect.Slice || !trust.isByHand)
	case t.Kind == schema.Uint || t.Kind == schema.Bitvector:
		fits = goType.Elem().Kind() == reflect.Uint8 || goType.Elem().Kind() == reflect.Uint64 && *t.Size%8 == 0
		fits = fits && (kind == reflect.Slice || !trust.isByHand || *t.Size == int(goType.Size()))
	}
	if !fits {
		return fmt.Errorf("%s holds a %s as %s, which cannot be filled", subject, t.Kind, goType)
	}
	return nil
}

func (paired *pairing) checkFillable() error {
	if paired.obstacle != nil {
		return paired.obstacle
	}
	for at, position := range paired.positions {
		if position < 0 {
			continue
		}
		field := paired.fields[position]
		if err := paired.trust.checkFillable(paired.spec[at].Type, field.Type, "field "+field.Name); err != nil {
			return err
		}
	}
	return nil
}

func isInteger(t *schema.Type) bool {
	return t.Kind == schema.Uint || t.Kind == schema.Byte
}

// fill assigns a value in plain form to a zero value of a type that has passed checkFillable.
func (trust Trust) fill(t *schema.Type, target reflect.Value, plain *schema.Plain) {
	switch {
	case target.Kind() == reflect.Pointer:
		target.Set(reflect.New(target.Type().Elem()))
		trust.fill(t, target.Elem(), plain)
	case t.Kind == schema.Container:
		paired := trust.pair(t, target.Type())
		for at, position := range paired.positions {
			paired.trust.fill(paired.spec[at].Type, reach(target, paired.fields[position].Index, true), plain)
		}
	case t.Kind == schema.Boolean:
		target.SetBool(plain.Uint(1) == 1)
	case target.Type() == timeType:
		target.Set(reflect.ValueOf(time.Unix(int64(plain.Uint(8)), 0)))
	case target.CanUint():
		target.SetUint(plain.Uint(*t.Size))
	case t.Kind == schema.Bitlist:
		fillWords(target, plain.Bitlist())
	case t.Element == nil:
		fillWords(target, plain.Take(*t.Size))
	case t.HoldsBytes() && target.Type().Elem().Kind() == reflect.Uint8:
		fillWords(target, plain.Take(plain.Count(t)))
	default:
		resize(target, plain.Count(t))
		for at := range target.Len() {
			trust.fill(t.Element, target.Index(at), plain)
		}
	}
}

func resize(target reflect.Value, count int) {
	if target.Kind() == reflect.Slice {
		target.Set(reflect.MakeSlice(target.Type(), count, count))
	}
	if target.Len() != count {
		panic(fmt.Sprintf("a %s was to hold %d elements", target.Type(), count))
	}
}

// fillWords sets a sequence of bytes, or of the little-endian words that hold a wide integer.
func fillWords(target reflect.Value, bytes schema.Plain) {
	size := int(target.Type().Elem().Size())
	resize(target, len(bytes)/size)
	if size == 1 {
		copy(target.Bytes(), bytes)
		return
	}
	for at := range target.Len() {
		target.Index(at).SetUint(bytes.Uint(size))
	}
}
