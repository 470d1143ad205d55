package client

import (
	"cmp"
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"

	"sszdiff/adapter/child"
)

// offerJSON asks for methods or tags. encoding/json would take any other type too, in a form that
// its authors never chose.
func offerJSON(definition *child.Definition, goType reflect.Type, methods Methods) {
	isTagged := goType.Kind() == reflect.Struct && slices.ContainsFunc(reflect.VisibleFields(goType), hasOwnJSONTag)
	unless := func(hasMethod bool, name string) error {
		if isTagged || hasMethod {
			return nil
		}
		return fmt.Errorf("it has no JSON tags and no method %s", name)
	}
	definition.Offer(cmp.Or(methods.Unmarshal, unless(implements[json.Marshaler](goType) || implements[encoding.TextMarshaler](goType), "MarshalJSON")), "to-json")
	definition.Offer(cmp.Or(methods.Marshal, unless(implements[json.Unmarshaler](goType) || implements[encoding.TextUnmarshaler](goType), "UnmarshalJSON")), "from-json")
}

// protoc tags every field for JSON, and the protocol buffers' mapping is not the spec's.
func hasOwnJSONTag(field reflect.StructField) bool {
	tag := field.Tag.Get("json")
	return tag != "" && tag != "-" && field.Tag.Get("protobuf") == ""
}

func implements[Interface any](goType reflect.Type) bool {
	return reflect.PointerTo(goType).Implements(reflect.TypeFor[Interface]())
}
