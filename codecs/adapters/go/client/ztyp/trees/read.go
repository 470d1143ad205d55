package trees

import (
	"bytes"
	"encoding/binary"

	"github.com/protolambda/ztyp/codec"
	"github.com/protolambda/ztyp/view"
)

// The ways to the parts of a view.
const (
	byGet = iota
	byIter
	byReadonlyIter
	readingWays
)

// ReadWhole returns a view's parts in order, in which a list starts with its count.
func ReadWhole(value view.View) ([]byte, error) {
	var plain bytes.Buffer
	err := writePlain(codec.NewEncodingWriter(&plain), value, byGet)
	return plain.Bytes(), err
}

func writePlain(out *codec.EncodingWriter, value view.View, way int) error {
	count, err := partCount(value)
	if err == ErrNoCall {
		// A number or a root has no parts.
		return value.Serialize(out)
	}
	switch value.(type) {
	case *view.BasicListView, *view.ComplexListView, *view.BitListView:
		if err == nil {
			err = out.Write(binary.LittleEndian.AppendUint64(nil, count))
		}
	}
	if err != nil {
		return err
	}
	if _, hasBits := value.(iterable[view.BitIter]); hasBits {
		return writePacked(out, value)
	}
	return eachPart(value, way, func(part view.View) error { return writePlain(out, part, way) })
}

// writePacked keeps to one way. ReadBits has the others, so that their faults hide nothing else.
func writePacked(out *codec.EncodingWriter, value view.View) error {
	bits, err := bitsOf(value, byReadonlyIter)
	if err != nil {
		return err
	}
	packed := make([]byte, (len(bits)+7)/8)
	for at, bit := range bits {
		packed[at/8] |= bit << (at % 8)
	}
	return out.Write(packed)
}

func bitsOf(value view.View, way int) (bits []byte, err error) {
	err = eachPart(value, way, func(bit view.View) error {
		bits = append(bits, 0)
		if bit == view.BoolView(true) {
			bits[len(bits)-1] = 1
		}
		return nil
	})
	return bits, err
}

type iterable[Iterator any] interface {
	Iter() Iterator
	ReadonlyIter() Iterator
}

func iteratorOf[Iterator any](holder iterable[Iterator], way int) Iterator {
	if way%readingWays == byIter {
		return holder.Iter()
	}
	return holder.ReadonlyIter()
}

// eachPart is done with a part before it takes the next, as a read-only iterator uses its view again.
func eachPart(holder view.View, way int, visit func(view.View) error) error {
	if way%readingWays == byGet {
		count, err := partCount(holder)
		if err != nil {
			return err
		}
		return eachInRange(holder, 0, count, visit)
	}
	switch own := holder.(type) {
	case iterable[view.ElemIter]:
		return drain(iteratorOf(own, way).Next, visit)
	case iterable[view.BitIter]:
		return drain(iteratorOf(own, way).Next, func(bit bool) error { return visit(view.BoolView(bit)) })
	}
	return ErrNoCall
}

func eachInRange(holder view.View, start, end uint64, visit func(view.View) error) error {
	for index := start; index < end; index++ {
		part, err := getPart(holder, index)
		if err == nil {
			err = visit(part)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func drain[Part any](next func() (Part, bool, error), visit func(Part) error) error {
	for {
		part, isThere, err := next()
		if err != nil || !isThere {
			return err
		}
		if err := visit(part); err != nil {
			return err
		}
	}
}
