package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	generatedHeader = regexp.MustCompile(`(?m)^// Code generated .* DO NOT EDIT\.\r?$`)
	sszMethod       = regexp.MustCompile(`(?m)^func \(\w* ?\*?(\w+)\) \w*(?:SSZ|HashTreeRoot)\w*\(`)
)

// declarations are a package's exported names, by their own spelling and by their lower case.
type declarations struct {
	types, values map[string]string
}

// exports finds symbols in the source of a client and its dependencies, and numbers the packages
// that the child imports.
type exports struct {
	project *project
	// listed has the packages that the manifest's paths may name, and all that those import.
	listed   map[string]*listedPackage
	declared map[string]declarations
	imported []string
}

// symbol is something that a package exports.
type symbol struct {
	path, importPath, name string
}

func splitSymbol(symbolPath string) (folder, name string) {
	dot := strings.LastIndex(symbolPath, ".")
	return symbolPath[:max(dot, 0)], symbolPath[dot+1:]
}

// importPath takes a folder of the client's module, or else a whole import path.
func (p *project) importPath(folder string) string {
	if _, err := os.Stat(filepath.Join(p.client.Dir, folder)); err == nil {
		return path.Join(p.client.Path, folder)
	}
	return folder
}

// provider returns the module of the client's build in which a package would be, if there is one.
func (p *project) provider(importPath string) (found module) {
	for _, file := range p.modules {
		for _, candidate := range append([]module{file.Module}, file.Require...) {
			if isWithin(importPath, candidate.Path) && len(candidate.Path) > len(found.Path) {
				found = candidate
			}
		}
	}
	return found
}

func findExports(p *project, symbolPaths []string) (*exports, error) {
	wanted := map[string]bool{}
	for _, symbolPath := range symbolPaths {
		folder, _ := splitSymbol(symbolPath)
		if importPath := p.importPath(folder); p.provider(importPath).Path != "" {
			wanted[importPath] = true
		}
	}
	found := &exports{project: p, declared: map[string]declarations{}}
	if len(wanted) == 0 {
		return found, nil
	}
	if p.isRelease() {
		// The release's go.sum also covers the dependencies that only its tests import.
		if sums, err := os.ReadFile(filepath.Join(p.client.Dir, "go.sum")); err == nil {
			own, _ := os.ReadFile(p.work.path("go.sum"))
			if err := p.work.write("go.sum", string(own)+"\n"+string(sums)); err != nil {
				return nil, err
			}
		}
	}
	var err error
	found.listed, err = p.list(append([]string{"-deps"}, slices.Sorted(maps.Keys(wanted))...)...)
	return found, err
}

// find returns nil if there is no such symbol. A client need not have a package for every fork.
func (e *exports) find(symbolPath string, isType bool) (*symbol, error) {
	folder, name := splitSymbol(symbolPath)
	importPath := e.project.importPath(folder)
	listed := e.listed[importPath]
	if listed == nil {
		return nil, nil
	}
	if _, isRead := e.declared[importPath]; !isRead {
		declared, err := readPackage(listed)
		if err != nil {
			return nil, err
		}
		e.declared[importPath] = declared
	}
	names := e.declared[importPath].values
	if isType {
		names = e.declared[importPath].types
	}
	if name = cmp.Or(names[name], names[strings.ToLower(name)]); name == "" && listed.Dir != "" {
		return nil, nil
	}
	if isDropped, err := e.project.checkImports(e.listed, listed); isDropped || err != nil || name == "" {
		return nil, err
	}
	return &symbol{path: symbolPath, importPath: importPath, name: name}, nil
}

// alias returns the child's name for a package, which it then imports.
func (e *exports) alias(importPath string) string {
	if !slices.Contains(e.imported, importPath) {
		e.imported = append(e.imported, importPath)
	}
	return fmt.Sprintf("p%d", slices.Index(e.imported, importPath))
}

func (e *exports) importLines() string {
	var lines strings.Builder
	for number, importPath := range e.imported {
		fmt.Fprintf(&lines, "\tp%d %q\n", number, importPath)
	}
	return lines.String()
}

// generatedTypes has the types, as `import/path.Name`, whose SSZ methods a generator has written.
func (e *exports) generatedTypes() map[string]bool {
	generated := map[string]bool{}
	for _, listed := range e.listed {
		if listed.Standard {
			continue
		}
		for _, file := range listed.sourceFiles() {
			// The compiler reports a file that cannot be read.
			text, _ := os.ReadFile(file)
			if !generatedHeader.Match(text[:min(len(text), 4096)]) {
				continue
			}
			for _, match := range sszMethod.FindAllSubmatch(text, -1) {
				generated[listed.ImportPath+"."+string(match[1])] = true
			}
		}
	}
	return generated
}

func parsePackage(listed *listedPackage) ([]*ast.File, error) {
	var files []*ast.File
	for _, path := range listed.sourceFiles() {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}

func readPackage(listed *listedPackage) (declarations, error) {
	declared := declarations{types: map[string]string{}, values: map[string]string{}}
	add := func(names map[string]string, name *ast.Ident) {
		if name.IsExported() {
			names[name.Name] = name.Name
			names[strings.ToLower(name.Name)] = name.Name
		}
	}
	// Otherwise a file that Go cannot read would pass for one that has no types.
	if listed.Error != nil && listed.Name != "" {
		return declared, fmt.Errorf("%s: %s", listed.ImportPath, listed.Error.Err)
	}
	files, err := parsePackage(listed)
	for _, file := range files {
		ast.Inspect(file, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.File, *ast.GenDecl:
				return true
			case *ast.FuncDecl:
				if node.Recv == nil && node.Type.TypeParams == nil {
					add(declared.values, node.Name)
				}
			case *ast.TypeSpec:
				// An interface stands for the types of several forks, and is none of them.
				if _, isInterface := node.Type.(*ast.InterfaceType); node.TypeParams == nil && !isInterface {
					add(declared.types, node.Name)
				}
			case *ast.ValueSpec:
				for _, name := range node.Names {
					add(declared.values, name)
				}
			}
			return false
		})
	}
	return declared, err
}
