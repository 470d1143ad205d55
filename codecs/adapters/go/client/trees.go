package client

import (
	"reflect"
	"slices"

	"sszdiff/adapter/child"
)

// Each SSZ library has a type of its own for a tree, and a client may use any version of one.
type hashed interface {
	Hash() []byte
}

// OfferTreeRoot adds "tree-root" if the method GetTree of `receiver` gives a tree and an error. The
// method is the value's own if receiver is nil, and otherwise takes the value.
func OfferTreeRoot(definition *child.Definition, symbol Symbol, receiver any) {
	bind := func(value any) (reflect.Value, []reflect.Value) {
		if receiver == nil {
			return reflect.ValueOf(value).MethodByName("GetTree"), nil
		}
		return reflect.ValueOf(receiver).MethodByName("GetTree"), []reflect.Value{reflect.ValueOf(value)}
	}
	// A root that the manifest gives as an expression need not be that of the type's own tree.
	method, arguments := bind(definition.New())
	if !method.IsValid() || symbol.Expressions.Root != nil || !slices.Contains(definition.Operations, "root") {
		return
	}
	signature := method.Type()
	required := signature.NumIn()
	if signature.IsVariadic() {
		required--
	}
	if required != len(arguments) || signature.NumOut() != 2 ||
		!signature.Out(0).Implements(reflect.TypeFor[hashed]()) || signature.Out(1) != reflect.TypeFor[error]() {
		return
	}
	definition.TreeRoot = func(value any) ([]byte, error) {
		method, arguments := bind(value)
		results := method.Call(arguments)
		if err, isRefused := results[1].Interface().(error); isRefused {
			return nil, err
		}
		return results[0].Interface().(hashed).Hash(), nil
	}
	definition.Offer(nil, "tree-root")
}
