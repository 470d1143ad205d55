package trees

import (
	"errors"

	"github.com/protolambda/ztyp/view"
)

// ErrNoCall is returned where a view has no method for what is asked.
var ErrNoCall = errors.New("the view has no such call")

// PartType returns the type of a field or an element, or nil if the type has neither.
func PartType(holder view.TypeDef, index uint64) view.TypeDef {
	switch own := holder.(type) {
	case *view.ContainerTypeDef:
		return own.Fields[index].Type
	case interface{ ElementType() view.TypeDef }:
		return own.ElementType()
	}
	return nil
}

// partAt returns a view whose changes reach the whole, through the hooks of those that hold it.
func partAt(whole view.View, path []uint64) (part view.View, err error) {
	part = whole
	for at := 0; at < len(path) && err == nil; at++ {
		part, err = getPart(part, path[at])
	}
	return part, err
}

func partCount(holder view.View) (uint64, error) {
	switch own := holder.(type) {
	case *view.ContainerView:
		return own.FieldCount(), nil
	case interface{ Length() uint64 }:
		return own.Length(), nil
	case interface{ Length() (uint64, error) }:
		return own.Length()
	}
	return 0, ErrNoCall
}

func getPart(holder view.View, index uint64) (view.View, error) {
	switch own := holder.(type) {
	case getter[view.View]:
		return own.Get(index)
	case getter[view.BasicView]:
		return own.Get(index)
	case getter[view.BoolView]:
		return own.Get(index)
	}
	return nil, ErrNoCall
}

type getter[Part any] interface {
	Get(uint64) (Part, error)
}

func setPart(holder view.View, index uint64, part view.View) error {
	switch own := holder.(type) {
	case setter[view.View]:
		return own.Set(index, part)
	case setter[view.BasicView]:
		return own.Set(index, part.(view.BasicView))
	case setter[view.BoolView]:
		return own.Set(index, part.(view.BoolView))
	}
	return ErrNoCall
}

type setter[Part any] interface {
	Set(uint64, Part) error
}

func appendPart(list, part view.View) error {
	switch own := list.(type) {
	case *view.ComplexListView:
		return own.Append(part)
	case *view.BasicListView:
		return own.Append(part.(view.BasicView))
	case *view.BitListView:
		return own.Append(part.(view.BoolView))
	}
	return ErrNoCall
}
