package client

import (
	"fmt"
	"go/token"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"sszdiff/adapter/repro"
)

var notInIdentifiers = regexp.MustCompile(`^\d+|\W`)

// packageByAlias holds every alias given so far. A reproducer's steps are spelled one at a time, and
// then share one list of imports.
var packageByAlias = map[string]string{}

// literals writes a client's values as Go expressions, and notes the packages that they name.
type literals struct {
	imports map[string]string
}

// Qualified returns how a reproducer names a symbol, and adds its package to imports.
func Qualified(imports map[string]string, importPath, name string) string {
	return aliasOf(imports, importPath) + "." + name
}

func aliasOf(imports map[string]string, importPath string) string {
	alias := notInIdentifiers.ReplaceAllString(path.Base(importPath), "")
	// A client has packages of one name for its types and for its API.
	isTaken := func(taken map[string]string) bool { return taken[alias] != "" && taken[alias] != importPath }
	for repro.IsTaken(alias) || isTaken(imports) || isTaken(packageByAlias) {
		alias += "_"
	}
	imports[alias] = importPath
	packageByAlias[alias] = importPath
	return alias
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

// assignment returns the statement that gives `value`, a pointer, what `built` holds.
func (l literals) assignment(built reflect.Value) string {
	if hasLiteral(built) {
		return "*value = " + l.of(built)
	}
	return "assign(reflect.ValueOf(value), " + untyped(built) + ")"
}

// hasLiteral reports whether another package can name each field that is set, and its type.
func hasLiteral(value reflect.Value) bool {
	goType := value.Type()
	for goType.PkgPath() == "" && slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Array}, goType.Kind()) {
		goType = goType.Elem()
	}
	if name := goType.Name(); goType.PkgPath() != "" && (!token.IsExported(name) || strings.Contains(name, "[") || strings.Contains(goType.PkgPath()+"/", "/internal/")) {
		return false
	}
	switch kind := value.Kind(); {
	case value.Type() == timeType:
	case kind == reflect.Pointer && !value.IsNil():
		return value.Elem().Kind() == reflect.Struct && hasLiteral(value.Elem())
	case kind == reflect.Struct:
		for at := range value.NumField() {
			if part := value.Field(at); !part.IsZero() && !(value.Type().Field(at).IsExported() && hasLiteral(part)) {
				return false
			}
		}
	case (kind == reflect.Slice || kind == reflect.Array) && value.Type().Elem().Kind() != reflect.Uint8:
		for at := range value.Len() {
			if !hasLiteral(value.Index(at)) {
				return false
			}
		}
	}
	return true
}

// untyped writes a value as a reproducer's `assign` takes it.
func untyped(value reflect.Value) string {
	var parts strings.Builder
	switch kind := value.Kind(); {
	case value.Type() == timeType || kind == reflect.Bool:
		return literals{}.of(value)
	case kind == reflect.Pointer:
		return untyped(value.Elem())
	case value.CanUint():
		return fmt.Sprintf("uint64(%d)", value.Uint())
	case kind == reflect.Struct:
		for at := range value.NumField() {
			if part := reach(value, []int{at}, false); !part.IsZero() {
				fmt.Fprintf(&parts, "%q: %s,\n", value.Type().Field(at).Name, untyped(part))
			}
		}
		return "map[string]any{\n" + parts.String() + "}"
	case value.Type().Elem().Kind() == reflect.Uint8:
		return fmt.Sprintf(`unhex("%x")`, value.Bytes())
	}
	for at := range value.Len() {
		if element := value.Index(at); !element.IsZero() || at == value.Len()-1 {
			fmt.Fprintf(&parts, "%d: %s, ", at, untyped(element))
		}
	}
	return "[]any{" + parts.String() + "}"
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
		for at := range value.NumField() {
			if part := value.Field(at); !part.IsZero() {
				fmt.Fprintf(&fields, "%s: %s,\n", value.Type().Field(at).Name, l.of(part))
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
