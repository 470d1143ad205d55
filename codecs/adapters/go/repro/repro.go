// Package repro writes a program that does one operation, after any earlier ones, with the library alone.
package repro

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"go/format"
	"go/token"
	"maps"
	"math"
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

//go:embed assign.go.tmpl
var assignSource string

var programTemplate = template.Must(template.New("repro.go").
	Funcs(template.FuncMap{"hex": hexCall, "hexes": hexCalls}).Parse(programText))

var decodingOperations = []string{
	"unmarshal", "root", "unmarshal-stream", "unmarshal-reuse", "reuse-root",
	"prove", "prove-multi", "prove-compressed", "root-keccak", "read", "to-json", "edit", "edit-and-read",
	"tree-root", "input-kept", "unmarshal-owned", "threads",
}

var buildingOperations = []string{"marshal", "size", "built-root", "marshal-append", "marshal-stream", "root-stream"}

// Calls are Go expressions for a library's calls on the variable `value`. The template names the
// other variables that they may use.
type Calls struct {
	// Imports gives the path of each package that the calls may name.
	Imports  map[string]string
	Preamble string
	// Helpers are Go files. A program gets those of their declarations that it names.
	Helpers []string
	// Unmarshal has a %s for the input.
	Unmarshal                      string
	Marshal, MarshalTo, Size       string
	MarshalWriter, UnmarshalReader string
	UnsizedStreams                 bool
	Root, RootWithHasher, Tree     string
	HasherPackage, ProofPackage    string
	// Read is empty where values are structs. Bounds gives two sizes and an error.
	Read, Bounds string
}

// Setup is how to install and call the library under test.
type Setup struct {
	Module string
	// Dialect is nil for a client, whose types are not declared anew.
	Dialect declare.Dialect
	Calls   Calls
	// Build is a client's.
	Build Build
	// Replacements are each as `go mod edit -replace` takes it.
	Replacements []string
	// Versions has the version of the library, and of each module that a reproducer may add.
	Versions map[string]string
}

// Step is one operation on one input.
type Step struct {
	Type      *schema.Type `json:"-"`
	Operation string       `json:"operation"`
	Bytes     schema.Hex   `json:"bytes"`
	Plain     schema.Hex   `json:"plain"`
	Extra     schema.Hex   `json:"extra"`
	Spelled   *Spelled     `json:"-"`
}

// Spelled is a step on a client's own type, as source.
type Spelled struct {
	// New is an expression for an empty value, and Built the statements that build `value`.
	New, Built string
	// Edited are the statements that take an edit's steps on `value`, and return the result.
	Edited  string
	Imports map[string]string
	// Calls has those that the manifest gives as expressions, in place of the style's.
	Calls Calls
	// Unread has the fields that hold no part of the value, each as `Type.field`.
	Unread map[string]bool
}

// Request says what a program is to do.
type Request struct {
	// Earlier are run first, for the state that they leave in the library.
	Earlier []Step
	Main    Step
	// Expected is the spec's answer to Main, and nil where the spec rejects.
	Expected *schema.Hex
	// MemoryAllowed is how many bytes Main may allocate.
	MemoryAllowed uint64
}

// function is what the template writes a step's function from.
type function struct {
	Step
	Calls
	FunctionName string
	declared     *declare.Package
}

func (s Setup) function(step Step, name string, declared *declare.Package) function {
	calls := s.Calls
	if step.Spelled != nil {
		own := step.Spelled.Calls
		calls.Unmarshal, calls.Marshal, calls.Root = cmp.Or(own.Unmarshal, calls.Unmarshal), cmp.Or(own.Marshal, calls.Marshal), cmp.Or(own.Root, calls.Root)
	}
	return function{Step: step, Calls: calls, FunctionName: name, declared: declared}
}

// New returns an expression for an empty value of the step's type.
func (f function) New() string {
	if f.Spelled != nil {
		return f.Spelled.New
	}
	return "new(" + f.declared.Name(f.Type) + ")"
}

// Built returns the statements that build `value`.
func (f function) Built() string {
	if f.Spelled != nil {
		return f.Spelled.Built
	}
	return (&literals{declared: f.declared, plain: schema.Plain(f.Plain)}).whole(f.Type)
}

// Proof returns what a proof operation was asked.
func (f function) Proof() (schema.ProofRequest, error) {
	return schema.ReadProofRequest(f.Extra)
}

// Decodes reports whether the step needs the variable `input`.
func (s Step) Decodes() bool {
	return slices.Contains(decodingOperations, s.Operation)
}

// Builds reports whether the step starts from a value in plain form.
func (s Step) Builds() bool {
	return slices.Contains(buildingOperations, s.Operation)
}

// Edits reports whether the step's request is a sequence of edits.
func (s Step) Edits() bool {
	return s.Operation == "edit" || s.Operation == "edit-and-read"
}

// JSON returns the text that from-json is given, as a literal.
func (f function) JSON() string {
	return stringLiteral(schema.ReadRequest(f.Extra).JSON)
}

// Threads returns what the operation `threads` was asked.
func (f function) Threads() (request schema.ThreadsRequest, err error) {
	err = json.Unmarshal(f.Extra, &request)
	return request, err
}

// ReadsStream reports whether the function takes the size of a reader.
func (f function) ReadsStream() bool {
	return f.Operation == "unmarshal-stream"
}

// program is what the template is filled from.
type program struct {
	Earlier       []function
	Main          function
	MemoryAllowed uint64
	expected      *schema.Hex
}

// HasReader reports whether any function needs the type `pieces`.
func (p program) HasReader() bool {
	return p.Main.ReadsStream() || slices.ContainsFunc(p.Earlier, function.ReadsStream)
}

// AnswerFormat is how the program prints a result.
func (p program) AnswerFormat() string {
	if p.Main.Operation == "to-json" {
		return "ok %s"
	}
	return "ok %x"
}

// SpecAnswer returns the spec's answer as the program prints the library's, as a literal.
func (p program) SpecAnswer() string {
	if p.expected == nil {
		return stringLiteral("refused")
	}
	return stringLiteral(fmt.Sprintf(p.AnswerFormat(), *p.expected))
}

// Files returns the name and the text of each file of a reproducer.
func (s Setup) Files(request Request) ([][2]string, error) {
	var wholes []*schema.Type
	imports := map[string]string{"sha3": KeccakModule + "/sha3"}
	maps.Copy(imports, s.Calls.Imports)
	for _, step := range append([]Step{request.Main}, request.Earlier...) {
		wholes = append(wholes, step.Type)
		if step.Spelled != nil {
			maps.Copy(imports, step.Spelled.Imports)
		}
	}
	declared := declare.NewPackage(s.Dialect, wholes...)
	filling := program{
		Main:          s.function(request.Main, "operation", declared),
		MemoryAllowed: request.MemoryAllowed,
		expected:      request.Expected,
	}
	if request.Main.Operation == "threads" {
		// It goes on for a set time, so its input sets no bound.
		filling.MemoryAllowed = math.MaxInt64
	}
	for at, step := range request.Earlier {
		name := fmt.Sprintf("earlier%d", at+1)
		filling.Earlier = append(filling.Earlier, s.function(step, name, declared))
	}
	var body strings.Builder
	if err := programTemplate.Execute(&body, filling); err != nil {
		return nil, err
	}
	helpers, err := neededHelpers(body.String(), append([]string{"package main\n" + declared.SpecValues("specValues"), assignSource}, s.Calls.Helpers...))
	if err != nil {
		return nil, err
	}
	body.WriteString(helpers)
	main, err := format.Source([]byte(s.Build.constraint() + "package main\n\n" + importsOf(body.String(), imports) + body.String()))
	if err != nil {
		return nil, err
	}
	if s.Build.Dir != "" {
		return append([][2]string{{"repro.go", string(main)}}, s.Build.checkoutFiles()...), nil
	}
	if s.Dialect == nil {
		return [][2]string{{"repro.go", string(main)}, {"run.sh", s.script(nil, string(main))}}, nil
	}
	types, err := format.Source([]byte(declared.Source("main")))
	if err != nil {
		return nil, err
	}
	script := s.script(s.Dialect.Generator("main", declared.Receivers()), string(main)+string(types))
	return [][2]string{{"repro.go", string(main)}, {declare.SourceFile, string(types)}, {"run.sh", script}}, nil
}

var standardPackages = []string{"bytes", "encoding/binary", "encoding/hex", "encoding/json", "errors", "fmt", "io", "math", "reflect", "runtime", "runtime/debug", "strings", "time"}

// IsTaken reports whether a program has another use for a name, which a client's package then cannot have.
func IsTaken(name string) bool {
	own := []string{"spec", "input", "operation", "main", "value", "decoded", "buffer", "text", "watch", "agrees", "unhex", "assign", "preset", "call", "decode", "encode"}
	return slices.Contains(own, name) || token.IsKeyword(name) ||
		slices.ContainsFunc(standardPackages, func(it string) bool { return path.Base(it) == name })
}

// importsOf lists the packages that the body names, since Go refuses an unused import.
func importsOf(body string, others map[string]string) string {
	standard := map[string]string{}
	for _, importPath := range standardPackages {
		standard[path.Base(importPath)] = importPath
	}
	maps.DeleteFunc(others, func(name, _ string) bool { return standard[name] != "" })
	var lines strings.Builder
	for _, group := range []map[string]string{standard, others} {
		for _, name := range slices.Sorted(maps.Keys(group)) {
			if !regexp.MustCompile(`\b` + name + `\.[A-Z]`).MatchString(body) {
				continue
			}
			// The name of a client's package need not be that of its folder.
			if standard[name] == "" {
				lines.WriteString(name + " ")
			}
			fmt.Fprintf(&lines, "%q\n", group[name])
		}
		lines.WriteString("\n")
	}
	return "import (\n" + lines.String() + ")\n"
}

func (s Setup) script(generator []string, sources string) string {
	library := s.Module
	lines := []string{
		"#!/bin/sh", "set -eu", `cd "$(dirname "$0")"`,
		`export GOWORK=off GOFLAGS="-mod=mod -buildvcs=false"`,
		"rm -f go.mod go.sum " + declare.GeneratedFile,
		"go mod init repro",
	}
	for _, replacement := range s.Replacements {
		lines = append(lines, "go mod edit -replace "+shellWord(replacement))
	}
	for _, module := range slices.Sorted(maps.Keys(s.Versions)) {
		if module == library || strings.Contains(sources, `"`+module) {
			lines = append(lines, "go mod edit -require "+module+"@"+s.Versions[module])
		}
	}
	if generator != nil {
		lines = append(lines, "go run "+strings.Join(generator, " "))
	}
	return strings.Join(append(lines, "go run "+s.Build.shellFlags()+" .\n"), "\n")
}
