package client

import (
	"strings"

	"sszdiff/adapter/child"
	"sszdiff/adapter/repro"
)

// Expressions are the calls that a manifest gives for one type. The others are nil.
type Expressions struct {
	Unmarshal func(value any, bytes []byte) error
	Marshal   func(value any) ([]byte, error)
	Root      func(value any) ([32]byte, error)
	// Sources has their text by the manifest's key, with each package as a quoted import path.
	// An empty text says that the type has no such call.
	Sources map[string]string
}

// spell writes them for a reproducer, and adds the packages that they name to imports.
func (e Expressions) spell(imports map[string]string) (calls repro.Calls) {
	function := func(key, signature string) string {
		body := repro.NamePackages(e.Sources[key], func(importPath string) string { return aliasOf(imports, importPath) })
		return "(func" + signature + " {\nreturn " + body + "\n})"
	}
	if e.Unmarshal != nil {
		calls.Unmarshal = strings.ReplaceAll(function("unmarshal", "(bytes []byte) error"), "%", "%%") + "(%s)"
	}
	if e.Marshal != nil {
		calls.Marshal = function("marshal", "() ([]byte, error)") + "()"
	}
	if e.Root != nil {
		calls.Root = function("root", "() ([32]byte, error)") + "()"
	}
	return calls
}

// withExpressions makes a style's calls, but for those that the manifest gives.
type withExpressions struct {
	child.Coder
	given Expressions
}

func (w withExpressions) Unmarshal(value any, encoding []byte) error {
	if w.given.Unmarshal != nil {
		return w.given.Unmarshal(value, encoding)
	}
	return w.Coder.Unmarshal(value, encoding)
}

func (w withExpressions) Marshal(value any) ([]byte, error) {
	if w.given.Marshal != nil {
		return w.given.Marshal(value)
	}
	return w.Coder.Marshal(value)
}

func (w withExpressions) Root(value any) ([32]byte, error) {
	if w.given.Root != nil {
		return w.given.Root(value)
	}
	return w.Coder.Root(value)
}
