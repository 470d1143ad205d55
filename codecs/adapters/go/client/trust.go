package client

import (
	"cmp"
	"reflect"
)

// Trust says how much of a struct's declaration decides its encoding.
type Trust struct {
	// Order is set where the methods are generated from the declaration.
	Order bool
	// Bounds is set where the tags' lengths and limits are those of the preset in use.
	Bounds bool
	// found is set if hand-written methods are told from generated ones, type by type.
	found *Found
	// isByHand is set within a type with such methods. They may skip, reorder or convert any field.
	isByHand bool
}

// OnlyFor limits the trust to the client's types whose methods are generated.
func (trust Trust) OnlyFor(found *Found) Trust {
	trust.found = found
	return trust
}

func (trust Trust) hasBounds() bool {
	return trust.Bounds && !trust.isByHand
}

func (trust Trust) isGenerated(goType reflect.Type) bool {
	return trust.found.Generated[goType.PkgPath()+"."+goType.Name()]
}

// atTop returns the trust for a type that is called directly.
func (trust Trust) atTop(goType reflect.Type) Trust {
	trust.isByHand = trust.found != nil && !trust.isGenerated(goType)
	return trust
}

// within returns the trust for a struct that is part of a value. One without methods of its own
// is encoded by those of the type that holds it.
func (trust Trust) within(goType reflect.Type) Trust {
	if trust.found == nil {
		return trust
	}
	for key, usual := range map[string]string{"unmarshal": "UnmarshalSSZ", "marshal": "MarshalSSZ", "root": "HashTreeRoot"} {
		if _, has := reflect.PointerTo(goType).MethodByName(cmp.Or(trust.found.Methods[key], usual)); has {
			return trust.atTop(goType)
		}
	}
	return trust
}
