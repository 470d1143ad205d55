package client

import (
	"fmt"
	"path"
	"reflect"
	"regexp"
	"strings"
	"time"
)

var notInIdentifiers = regexp.MustCompile(`\W`)

// packageByAlias holds every alias given so far. A reproducer's steps are spelled one at a time, and
// then share one list of imports.
var packageByAlias = map[string]string{}

// literals writes a client's values as Go expressions, and notes the packages that they name.
type literals struct {
	imports map[string]string
}

// Qualified returns how a reproducer names a symbol, and adds its package to imports.
func Qualified(imports map[string]string, importPath, name string) string {
	alias := notInIdentifiers.ReplaceAllString(path.Base(importPath), "")
	// A client has packages of one name for its types and for its API.
	isTaken := func(taken map[string]string) bool { return taken[alias] != "" && taken[alias] != importPath }
	for isTaken(imports) || isTaken(packageByAlias) {
		alias += "_"
	}
	imports[alias] = importPath
	packageByAlias[alias] = importPath
	return alias + "." + name
}

func (l literals) typeName(goType reflect.Type) string {
	switch {
	case goType.PkgPath() != "":
		return Qualified(l.imports, goType.PkgPath(), goType.Name())
	case goType.Kind() == reflect.Pointer:
		return "*" + l.typeName(goType.Elem())
	case goType.Kind() == reflect.Slice:
		return "[]" + l.typeName(goType.Elem())
	case goType.Kind() == reflect.Array:
		return fmt.Sprintf("[%d]%s", goType.Len(), l.typeName(goType.Elem()))
	}
	return goType.String()
}

func (l literals) of(value reflect.Value) string {
	switch kind := value.Kind(); {
	case value.Type() == timeType:
		return fmt.Sprintf("time.Unix(%d, 0)", value.Interface().(time.Time).Unix())
	case kind == reflect.Pointer:
		return "&" + l.of(value.Elem())
	case kind == reflect.Bool:
		return fmt.Sprint(value.Bool())
	case value.CanUint():
		return fmt.Sprint(value.Uint())
	case value.IsZero():
		return l.typeName(value.Type()) + "{}"
	case kind == reflect.Struct:
		var fields strings.Builder
		for _, field := range encodedFields(value.Type()) {
			if part := value.FieldByIndex(field.Index); !part.IsZero() {
				fmt.Fprintf(&fields, "%s: %s,\n", field.Name, l.of(part))
			}
		}
		return l.typeName(value.Type()) + "{\n" + fields.String() + "}"
	case value.Type().Elem() == reflect.TypeFor[byte]():
		return fmt.Sprintf(`%s(unhex("%x"))`, l.typeName(value.Type()), value.Bytes())
	}
	return l.sequence(value)
}

// sequence gives only the elements that are set, and the last. A state has vectors of thousands.
func (l literals) sequence(value reflect.Value) string {
	var elements []string
	for at := range value.Len() {
		if element := value.Index(at); !element.IsZero() || at == value.Len()-1 {
			elements = append(elements, fmt.Sprintf("%d: %s", at, l.of(element)))
		}
	}
	return l.typeName(value.Type()) + "{" + strings.Join(elements, ", ") + "}"
}
