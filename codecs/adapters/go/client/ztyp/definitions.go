package ztyp

import (
	"slices"
	"strconv"

	"github.com/protolambda/ztyp/view"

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
