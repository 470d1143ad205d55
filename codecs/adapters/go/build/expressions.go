package main

import (
	"fmt"
	"go/parser"
	"go/token"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sszdiff/adapter/repro"
)

// An expression's line directive makes the compiler's complaints, and a panic's frames, name it.
var expressionComplaint = regexp.MustCompile(`(?m)^\S*\[expressions\] (\w+) of (\S+?):\d+(?::\d+)?: (.*(?:\n\t.*)*)`)

// expressionCalls has, for each key of `[expressions]`, the field of client.Expressions and the
// rest of its function's signature.
var expressionCalls = map[string]struct{ field, signature string }{
	"unmarshal": {"Unmarshal", ", bytes []byte) error"},
	"marshal":   {"Marshal", ") ([]byte, error)"},
	"root":      {"Root", ") ([32]byte, error)"},
}

// expressions turns a manifest's expressions into functions of the child.
type expressions struct {
	found     *exports
	functions strings.Builder
	count     int
}

// write returns the fields of a client.Expressions as source.
func (e *expressions) write(name string, own *symbol, texts map[string]string) (string, error) {
	var fields strings.Builder
	sources := map[string]string{}
	for _, call := range slices.Sorted(maps.Keys(texts)) {
		if texts[call] == "" {
			sources[call] = ""
			continue
		}
		text := strings.ReplaceAll(strings.TrimSpace(texts[call]), "{type}", strconv.Quote(own.importPath)+"."+own.name)
		sources[call] = repro.NamePackages(text, func(folder string) string { return strconv.Quote(e.found.project.importPath(folder)) })
		body := repro.NamePackages(sources[call], e.found.alias)
		if _, err := parser.ParseFile(token.NewFileSet(), "", "package p; var _ = f("+body+",\n)", 0); err != nil {
			_, cause, _ := strings.Cut(err.Error(), " ")
			return "", notCompiling(call, name, cause)
		}
		e.count++
		fmt.Fprintf(&fields, "%s: expression%d, ", expressionCalls[call].field, e.count)
		fmt.Fprintf(&e.functions, "\nfunc expression%d(held any%s {\nvalue := held.(*%s.%s)\n_ = value\n//line [expressions] %s of %s:1\nreturn %s\n}\n",
			e.count, expressionCalls[call].signature, e.found.alias(own.importPath), own.name, call, name, body)
	}
	return fmt.Sprintf("%sSources: %#v", &fields, sources), nil
}

func notCompiling(call, name, cause string) error {
	return fmt.Errorf("in `[expressions]`, the `%s` of %s does not compile: %s", call, name, cause)
}

// explainCompilation keeps only the first complaint about an expression, as one for "*" has one for each type.
func (p *project) explainCompilation(err error) error {
	if err == nil {
		return nil
	}
	if match := expressionComplaint.FindStringSubmatch(err.Error()); match != nil {
		return notCompiling(match[1], match[2], match[3])
	}
	return p.explain(err)
}
