package ztyp

import (
	"slices"
	"strconv"

	"github.com/protolambda/ztyp/view"

	"sszdiff/adapter/child"
	"sszdiff/adapter/client"
	"sszdiff/adapter/schema"
)

func positions(t *schema.Type, container *view.ContainerTypeDef) []int {
	var names []string
	for _, field := range container.Fields {
		names = append(names, field.Name)
	}
	return client.Align(t.Fields, names)
}

// outline is a view's type in the protocol's form.
func outline(t *schema.Type, definition view.TypeDef) map[string]any {
	element := func(own view.TypeDef) map[string]any {
		if t.Element == nil {
			return nil
		}
		return outline(t.Element, own)
	}
	switch own := definition.(type) {
	case *view.ContainerTypeDef:
		t = client.Unwrapped(t, len(own.Fields))
		paired := positions(t, own)
		var fields []any
		for position, field := range own.Fields {
			described := map[string]any{"name": field.Name}
			if at := slices.Index(paired, position); at >= 0 {
				described["type"] = outline(t.Fields[at].Type, field.Type)
			}
			fields = append(fields, described)
		}
		return map[string]any{"kind": schema.Container, "progressive": false, "fields": fields}
	case *view.BitListTypeDef:
		return map[string]any{"kind": schema.Bitlist, "limit": strconv.FormatUint(own.BitLimit, 10)}
	case *view.BitVectorTypeDef:
		return map[string]any{"kind": schema.Bitvector, "length": own.BitLength}
	case view.ListTypeDef:
		return map[string]any{"kind": schema.List, "limit": strconv.FormatUint(own.Limit(), 10), "element": element(own.ElementType())}
	case view.VectorTypeDef:
		return map[string]any{"kind": schema.Vector, "length": own.Length(), "element": element(own.ElementType())}
	}
	return map[string]any{"size": definition.TypeByteLength()}
}

// build calls the views' constructors. A number or a root has none, and is read from its bytes.
func build(t *schema.Type, definition view.TypeDef, plain *schema.Plain) (view.View, error) {
	// Clients start an empty list as its default. The constructors give one a tree that cannot be hashed.
	if ahead := *plain; (t.Kind == schema.List || t.Kind == schema.Bitlist) && ahead.Uint(8) == 0 {
		*plain = ahead
		return definition.Default(nil), nil
	}
	switch own := definition.(type) {
	case *view.ContainerTypeDef:
		t = client.Unwrapped(t, len(own.Fields))
		fields := make([]view.View, len(own.Fields))
		for at, position := range positions(t, own) {
			var err error
			if fields[position], err = build(t.Fields[at].Type, own.Fields[position].Type, plain); err != nil {
				return nil, err
			}
		}
		return own.FromFields(fields...)
	case *view.BitListTypeDef:
		return own.FromBits(bits(int(plain.Uint(8)), plain))
	case *view.BitVectorTypeDef:
		return own.FromBits(bits(t.Length, plain))
	case *view.BasicListTypeDef:
		return fromElements(t, own.ElemType, plain, own.FromElements)
	case *view.BasicVectorTypeDef:
		return fromElements(t, own.ElemType, plain, own.FromElements)
	case *view.ComplexListTypeDef:
		return fromElements(t, own.ElemType, plain, own.FromElements)
	case *view.ComplexVectorTypeDef:
		return fromElements(t, own.ElemType, plain, own.FromElements)
	}
	if t.Size == nil {
		return nil, child.ErrUnsupported
	}
	return definition.Deserialize(reader(plain.Take(*t.Size)))
}

func bits(count int, plain *schema.Plain) []bool {
	packed := plain.Take((count + 7) / 8)
	all := make([]bool, count)
	for at := range all {
		all[at] = packed[at/8]>>(at%8)&1 == 1
	}
	return all
}

func fromElements[E, V view.View](t *schema.Type, element view.TypeDef, plain *schema.Plain, construct func(...E) (V, error)) (view.View, error) {
	elements := make([]E, plain.Count(t))
	for at := range elements {
		built, err := build(t.Element, element, plain)
		if err != nil {
			return nil, err
		}
		elements[at] = built.(E)
	}
	return construct(elements...)
}
