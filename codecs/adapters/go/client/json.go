package client

import (
	"encoding"
	"encoding/json"
	"reflect"
	"slices"
)

// jsonOperations are those for which a type has methods or tags. encoding/json would take any other
// type too, in a form that its authors never chose.
func jsonOperations(goType reflect.Type) []string {
	isTagged := goType.Kind() == reflect.Struct && slices.ContainsFunc(encodedFields(goType), hasOwnJSONTag)
	var operations []string
	if isTagged || implements[json.Marshaler](goType) || implements[encoding.TextMarshaler](goType) {
		operations = append(operations, "to-json")
	}
	if isTagged || implements[json.Unmarshaler](goType) || implements[encoding.TextUnmarshaler](goType) {
		operations = append(operations, "from-json")
	}
	return operations
}

// protoc tags every field for JSON, and the protocol buffers' mapping is not the spec's.
func hasOwnJSONTag(field reflect.StructField) bool {
	tag := field.Tag.Get("json")
	return tag != "" && tag != "-" && field.Tag.Get("protobuf") == ""
}

func implements[Interface any](goType reflect.Type) bool {
	return reflect.PointerTo(goType).Implements(reflect.TypeFor[Interface]())
}
