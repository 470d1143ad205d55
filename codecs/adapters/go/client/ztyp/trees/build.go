package trees

import (
	"bytes"
	"encoding/binary"

	"github.com/protolambda/ztyp/view"
)

// Build makes a view from its parts in order, in which a list starts with its count.
func Build(definition view.TypeDef, plain *bytes.Buffer) (view.View, error) {
	var count uint64
	switch own := definition.(type) {
	case *view.BitListTypeDef:
		count = binary.LittleEndian.Uint64(plain.Next(8))
	case view.ListTypeDef:
		// Clients start an empty list as its default. The constructors give one a tree that cannot be
		// hashed, which bitlists show. With lists too, almost no built block or state would have a root.
		if count = binary.LittleEndian.Uint64(plain.Next(8)); count == 0 {
			return definition.Default(nil), nil
		}
	case interface{ Length() uint64 }:
		count = own.Length()
	}
	switch own := definition.(type) {
	case *view.ContainerTypeDef:
		return fromFields(own, plain)
	case *view.BitListTypeDef:
		return own.FromBits(unpacked(count, plain))
	case *view.BitVectorTypeDef:
		return own.FromBits(unpacked(count, plain))
	case *view.BasicListTypeDef:
		return fromElements(own.ElemType, count, plain, own.FromElements)
	case *view.BasicVectorTypeDef:
		return fromElements(own.ElemType, count, plain, own.FromElements)
	case *view.ComplexListTypeDef:
		return fromElements(own.ElemType, count, plain, own.FromElements)
	case *view.ComplexVectorTypeDef:
		return fromElements(own.ElemType, count, plain, own.FromElements)
	}
	if !definition.IsFixedByteLength() {
		return nil, ErrNoCall
	}
	// A number or a root has no constructor, and is read from its bytes.
	return definition.Deserialize(Reader(plain.Next(int(definition.TypeByteLength()))))
}

func fromFields(container *view.ContainerTypeDef, plain *bytes.Buffer) (view.View, error) {
	fields := make([]view.View, len(container.Fields))
	for at, field := range container.Fields {
		var err error
		if fields[at], err = Build(field.Type, plain); err != nil {
			return nil, err
		}
	}
	return container.FromFields(fields...)
}

func unpacked(count uint64, plain *bytes.Buffer) []bool {
	packed := plain.Next(int(count+7) / 8)
	bits := make([]bool, count)
	for at := range bits {
		bits[at] = packed[at/8]>>(at%8)&1 == 1
	}
	return bits
}

func fromElements[E, V view.View](element view.TypeDef, count uint64, plain *bytes.Buffer, construct func(...E) (V, error)) (view.View, error) {
	elements := make([]E, count)
	for at := range elements {
		built, err := Build(element, plain)
		if err != nil {
			return nil, err
		}
		elements[at] = built.(E)
	}
	return construct(elements...)
}
