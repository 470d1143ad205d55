package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"

	"sszdiff/adapter/declare"
	"sszdiff/adapter/schema"
)

const typesPackage = "generated"

var (
	compilerComplaint = regexp.MustCompile(`(?m)(types(?:_ssz)?\.go):(\d+):\d+: `)
	typeName          = regexp.MustCompile(`^T\d+$`)
)

// compiledTypes are the types for which the library has working code.
type compiledTypes struct {
	wholes   []*schema.Type
	declared *declare.Package
	// failed are the types that the generator fails on, and those that hold them.
	failed []*schema.Type
}

// generator runs the library's generator, and finds the types that it fails on.
type generator struct {
	work    workspace
	dialect declare.Dialect
	// program is empty for a library that needs no generated code.
	program string
	failed  map[string]bool
}

func compileTypes(work workspace, dialect declare.Dialect, listed []*schema.Type) (compiledTypes, error) {
	expressible := slices.DeleteFunc(schema.WithParts(listed...), func(t *schema.Type) bool { return declare.WhyInexpressible(dialect, t) != "" })
	g, err := newGenerator(work, dialect)
	if err != nil {
		return compiledTypes{}, err
	}
	for {
		wholes := g.withoutFailed(expressible)
		progress("generating code for %d types", len(wholes))
		declared, err := g.generate(wholes)
		failedBefore := len(g.failed)
		if err != nil {
			g.blameRefused(wholes)
		} else if err = g.check(); err != nil {
			g.blameUncompilable(declared, err.Error())
		}
		if err == nil {
			failed := slices.DeleteFunc(expressible, func(t *schema.Type) bool { return slices.Contains(wholes, t) })
			return compiledTypes{wholes: wholes, declared: declared, failed: failed}, nil
		}
		if len(g.failed) == failedBefore {
			return compiledTypes{}, err
		}
		progress("leaving out %d types that the generator fails on, and those that hold them", len(g.failed)-failedBefore)
	}
}

func newGenerator(work workspace, dialect declare.Dialect) (generator, error) {
	g := generator{work: work, dialect: dialect, failed: map[string]bool{}}
	command := dialect.Generator(typesPackage, nil)
	if command == nil {
		return g, nil
	}
	progress("compiling %s", command[0])
	g.program = work.path("generator")
	_, err := work.goCommand("build", "-o", g.program, command[0])
	return g, err
}

func (g generator) withoutFailed(types []*schema.Type) []*schema.Type {
	return slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool {
		// A type that is declared only as a whole says nothing about a field of that type.
		return g.failed[t.Structure] || t.Any(func(part *schema.Type) bool {
			return (part.Kind == schema.Container || part.Kind == schema.Union) && g.failed[part.Structure]
		})
	})
}

func (g generator) generate(wholes []*schema.Type) (*declare.Package, error) {
	declared := declare.NewPackage(g.dialect, wholes...)
	generatedPath := g.work.path(typesPackage + "/" + declare.GeneratedFile)
	if err := os.Remove(generatedPath); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if err := g.work.write(typesPackage+"/"+declare.SourceFile, declared.Source(typesPackage)); err != nil {
		return nil, err
	}
	if g.program == "" || len(wholes) == 0 {
		return declared, nil
	}
	if _, err := g.work.run(typesPackage, g.program, g.dialect.Generator(typesPackage, declared.Receivers())[1:]...); err != nil {
		return nil, err
	}
	_, err := parser.ParseFile(token.NewFileSet(), generatedPath, nil, parser.SkipObjectResolution)
	return declared, err
}

// blameRefused halves a refused set until it has the culprits, as generators stop at their first
// problem and seldom name the type.
func (g generator) blameRefused(refused []*schema.Type) {
	// A generator that is broken altogether must fail the build, not leave every type out.
	size := 8
	field := schema.Field{Type: &schema.Type{Kind: schema.Uint, Bits: 64, Size: &size, Structure: "field"}}
	trivial := &schema.Type{Kind: schema.Container, Fields: []schema.Field{field}, Size: &size, Structure: "trivial"}
	if _, err := g.generate([]*schema.Type{trivial}); err == nil {
		g.bisect(refused)
	}
}

func (g generator) bisect(refused []*schema.Type) {
	if len(refused) == 1 {
		g.failed[refused[0].Structure] = true
		return
	}
	middle := len(refused) / 2
	for _, half := range [][]*schema.Type{refused[:middle], refused[middle:]} {
		half = g.withoutFailed(half)
		if _, err := g.generate(half); err != nil && len(half) > 0 {
			g.bisect(half)
		}
	}
}

// check type-checks the package. The compiler is told to stop before its slow half by a second,
// deliberate fault, which is then the only complaint about sound code.
func (g generator) check() error {
	const tripwire = typesPackage + "/tripwire.go"
	if err := g.work.write(tripwire, fmt.Sprintf("package %s\n\nvar _ = stopAfterTypeChecking\n", typesPackage)); err != nil {
		return err
	}
	_, err := g.work.goCommand("build", "-gcflags=-e", "./"+typesPackage)
	if err != nil && compilerComplaint.MatchString(err.Error()) {
		return errors.Join(err, os.Remove(g.work.path(tripwire)))
	}
	return os.Remove(g.work.path(tripwire))
}

// blameUncompilable marks the types in whose declarations or methods the compiler found fault.
func (g generator) blameUncompilable(declared *declare.Package, complaints string) {
	lines := map[string][]int{}
	for _, match := range compilerComplaint.FindAllStringSubmatch(complaints, -1) {
		line, _ := strconv.Atoi(match[2])
		lines[match[1]] = append(lines[match[1]], line)
	}
	blamed := map[string]bool{}
	for name, faulty := range lines {
		positions := token.NewFileSet()
		file, err := parser.ParseFile(positions, g.work.path(typesPackage+"/"+name), nil, parser.SkipObjectResolution)
		if err != nil {
			continue
		}
		for _, declaration := range file.Decls {
			first, last := positions.Position(declaration.Pos()).Line, positions.Position(declaration.End()).Line
			if slices.ContainsFunc(faulty, func(line int) bool { return first <= line && line <= last }) {
				blamed[subject(declaration)] = true
			}
		}
	}
	for _, t := range declared.Types {
		if blamed[declared.Name(t)] {
			g.failed[t.Structure] = true
		}
	}
}

// subject returns the first declared type that a declaration names, which is a method's receiver.
func subject(declaration ast.Decl) string {
	for node := range ast.Preorder(declaration) {
		if name, isName := node.(*ast.Ident); isName && typeName.MatchString(name.Name) {
			return name.Name
		}
	}
	return ""
}
