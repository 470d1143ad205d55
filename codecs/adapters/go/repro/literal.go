package repro

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sszdiff/adapter/declare"
	"sszdiff/adapter/schema"
)

// Longer byte strings are written as hex.
const longestByteLiteral = 8

// literals writes a value in plain form as a Go expression.
type literals struct {
	declared *declare.Package
	plain    schema.Plain
}

// whole returns statements that leave a pointer to the value in `value`.
func (l *literals) whole(t *schema.Type) string {
	switch t.Kind {
	case schema.Container:
		return "value := " + l.part(t)
	case schema.Union:
		return "value := &" + l.part(t)
	}
	name := l.declared.Name(t)
	return fmt.Sprintf("value := new(%s)\n*value = %s(%s)", name, name, l.part(t))
}

func (l *literals) part(t *schema.Type) string {
	goType := l.declared.GoType(t)
	switch {
	case t.Kind == schema.Boolean:
		return fmt.Sprint(l.plain.Uint(1) == 1)
	case t.Kind == schema.Byte || t.Kind == schema.Uint && t.Bits <= 64:
		return fmt.Sprint(l.plain.Uint(*t.Size))
	case t.Kind == schema.Uint || t.Kind == schema.Bitvector:
		return byteLiteral(goType, l.plain.Take(*t.Size))
	case t.Kind == schema.Bitlist:
		return byteLiteral(goType, l.plain.Bitlist())
	case t.HoldsBytes():
		return byteLiteral(goType, l.plain.Take(l.plain.Count(t)))
	case t.Kind == schema.Union:
		return l.union(t)
	case t.Kind == schema.Container:
		var fields strings.Builder
		for at, field := range t.Fields {
			fmt.Fprintf(&fields, "F%d: %s,\n", at, l.part(field.Type))
		}
		return fmt.Sprintf("&%s{\n%s}", l.declared.Name(t), &fields)
	}
	elements := make([]string, l.plain.Count(t))
	for at := range elements {
		elements[at] = l.part(t.Element)
	}
	return goType + "{" + strings.Join(elements, ", ") + "}"
}

func (l *literals) union(t *schema.Type) string {
	selector := uint8(l.plain.Uint(1))
	option := t.Options[t.OptionAt(selector)].Type
	if option == nil {
		return fmt.Sprintf("%s{Variant: %d}", l.declared.Name(t), selector)
	}
	payload := l.part(option)
	// An interface would hold an untyped number as an int.
	if goType := l.declared.GoType(option); strings.HasPrefix(goType, "uint") {
		payload = goType + "(" + payload + ")"
	}
	return fmt.Sprintf("%s{Variant: %d, Data: %s}", l.declared.Name(t), selector, payload)
}

func byteLiteral(goType string, bytes []byte) string {
	isArray := !strings.HasPrefix(goType, "[]")
	switch {
	case isArray && !slices.ContainsFunc(bytes, func(b byte) bool { return b != 0 }):
		return goType + "{}"
	case len(bytes) <= longestByteLiteral:
		return goType + strings.TrimPrefix(fmt.Sprintf("%#v", bytes), "[]byte")
	case isArray:
		return goType + "(" + hexCall(bytes) + ")"
	}
	return hexCall(bytes)
}

// stringLiteral spares JSON an escape for each of its quotes.
func stringLiteral(text string) string {
	if strings.Contains(text, `"`) && strconv.CanBackquote(text) {
		return "`" + text + "`"
	}
	return strconv.Quote(text)
}

func hexCall(bytes []byte) string {
	return fmt.Sprintf(`unhex("%x")`, bytes)
}

func hexCalls(nodes [][]byte) string {
	text := "[][]byte{\n"
	for _, bytes := range nodes {
		text += hexCall(bytes) + ",\n"
	}
	return text + "}"
}
