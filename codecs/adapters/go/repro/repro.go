// Package repro writes a program that does one operation with the library alone.
package repro

import (
	_ "embed"
	"fmt"
	"go/format"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"sszdiff/adapter/declare"
	"sszdiff/adapter/schema"
)

// KeccakModule has the Keccak-256 that Ethereum uses, which the standard library does not.
const KeccakModule = "golang.org/x/crypto"

//go:embed repro.go.tmpl
var programText string

var programTemplate = template.Must(template.New("repro.go").
	Funcs(template.FuncMap{"hex": hexCall, "hexes": hexCalls}).Parse(programText))

// Calls are Go expressions for a library's calls on the variable `value`. The template names the
// other variables that they may use.
type Calls struct {
	// Imports gives the path of each package that the calls may name.
	Imports  map[string]string
	Preamble string
	// Unmarshal has a %s for the input.
	Unmarshal                      string
	Marshal, MarshalTo, Size       string
	MarshalWriter, UnmarshalReader string
	UnsizedStreams                 bool
	Root, RootWithHasher, Tree     string
	// BeforeRoot are statements that put the library in the state that earlier inputs leave it in.
	BeforeRoot                  string
	HasherPackage, ProofPackage string
}

// Setup is how to install and call the library under test.
type Setup struct {
	Dialect declare.Dialect
	Calls   Calls
	// Checkout is the library's folder, if it is no release.
	Checkout string
	// Versions has the version of the library, and of each module that a reproducer may add.
	Versions map[string]string
}

// Request is the body of a SHOW frame.
type Request struct {
	Operation string      `json:"operation"`
	Bytes     schema.Hex  `json:"bytes"`
	Plain     schema.Hex  `json:"plain"`
	Extra     schema.Hex  `json:"extra"`
	Expected  *schema.Hex `json:"expected"`
	// MemoryAllowed is how many bytes the operation may allocate.
	MemoryAllowed uint64 `json:"-"`
}

// program is what the template is filled from.
type program struct {
	Request
	Calls
	Name     string
	whole    *schema.Type
	declared *declare.Package
}

// Built returns the statements that build `value`.
func (p program) Built() string {
	return (&literals{declared: p.declared, plain: schema.Plain(p.Plain)}).whole(p.whole)
}

// Proof returns what a proof operation was asked.
func (p program) Proof() (schema.ProofRequest, error) {
	return schema.ReadProofRequest(p.Extra)
}

// SpecAnswer returns the spec's answer as the program prints the library's.
func (p program) SpecAnswer() string {
	if p.Expected == nil {
		return "refused"
	}
	return fmt.Sprintf("ok %x", *p.Expected)
}

// Files returns the name and the text of each file of a reproducer.
func (s Setup) Files(t *schema.Type, request Request) ([][2]string, error) {
	declared := declare.NewPackage(s.Dialect, t)
	var body strings.Builder
	filling := program{Request: request, Calls: s.Calls, Name: declared.Name(t), whole: t, declared: declared}
	if err := programTemplate.Execute(&body, filling); err != nil {
		return nil, err
	}
	main, err := format.Source([]byte("package main\n\n" + s.imports(body.String()) + body.String()))
	if err != nil {
		return nil, err
	}
	types, err := format.Source([]byte(declared.Source("main")))
	if err != nil {
		return nil, err
	}
	script := s.script(declared, string(main)+string(types))
	return [][2]string{{"repro.go", string(main)}, {declare.SourceFile, string(types)}, {"run.sh", script}}, nil
}

// imports lists the packages that the body names, since Go refuses an unused import.
func (s Setup) imports(body string) string {
	standard := map[string]string{}
	for _, importPath := range []string{"bytes", "encoding/binary", "encoding/hex", "errors", "fmt", "io", "runtime", "runtime/debug", "strings", "time"} {
		standard[path.Base(importPath)] = importPath
	}
	others := map[string]string{"sha3": KeccakModule + "/sha3"}
	maps.Copy(others, s.Calls.Imports)
	var lines strings.Builder
	for _, group := range []map[string]string{standard, others} {
		for _, name := range slices.Sorted(maps.Keys(group)) {
			if !regexp.MustCompile(`\b` + name + `\.[A-Z]`).MatchString(body) {
				continue
			}
			if name != path.Base(group[name]) {
				lines.WriteString(name + " ")
			}
			fmt.Fprintf(&lines, "%q\n", group[name])
		}
		lines.WriteString("\n")
	}
	return "import (\n" + lines.String() + ")\n"
}

func (s Setup) script(declared *declare.Package, sources string) string {
	library := s.Dialect.Module()
	lines := []string{
		"#!/bin/sh", "set -eu", `cd "$(dirname "$0")"`,
		`export GOWORK=off GOFLAGS="-mod=mod -buildvcs=false"`,
		"rm -f go.mod go.sum " + declare.GeneratedFile,
		"go mod init repro",
	}
	if s.Checkout != "" {
		lines = append(lines, "go mod edit -replace '"+strings.ReplaceAll(library+"="+s.Checkout, "'", `'\''`)+"'")
	}
	for _, module := range slices.Sorted(maps.Keys(s.Versions)) {
		if module == library || strings.Contains(sources, `"`+module) {
			lines = append(lines, "go mod edit -require "+module+"@"+s.Versions[module])
		}
	}
	if generator := s.Dialect.Generator("main", declared.Receivers()); generator != nil {
		lines = append(lines, "go run "+strings.Join(generator, " "))
	}
	return strings.Join(append(lines, "go run .\n"), "\n")
}
