package main

import (
	"fmt"
	"go/ast"
	gobuild "go/build"
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// declarations are a package's exported names, by their lower case.
type declarations struct {
	types, values map[string]string
}

// exports finds symbols in a module's source, and numbers the packages that have any.
type exports struct {
	module   module
	packages map[string]declarations
	imported []string
}

// symbol returns a client.Symbol for `folder.Name` as source, or nothing if there is none.
func (e *exports) symbol(symbolPath string, isType bool) (string, error) {
	dot := strings.LastIndex(symbolPath, ".")
	folder, wanted := symbolPath[:max(dot, 0)], strings.ToLower(symbolPath[dot+1:])
	if _, isRead := e.packages[folder]; !isRead {
		declared, err := readPackage(filepath.Join(e.module.Dir, folder))
		if err != nil {
			return "", err
		}
		e.packages[folder] = declared
	}
	name, value := e.packages[folder].values[wanted], "p%d.%s"
	if isType {
		name, value = e.packages[folder].types[wanted], "(*p%d.%s)(nil)"
	}
	if name == "" {
		return "", nil
	}
	importPath := path.Join(e.module.Path, folder)
	if !slices.Contains(e.imported, importPath) {
		e.imported = append(e.imported, importPath)
	}
	value = fmt.Sprintf(value, slices.Index(e.imported, importPath), name)
	return fmt.Sprintf("{Path: %q, Package: %q, Name: %q, Value: %s}", symbolPath, importPath, name, value), nil
}

func (e *exports) importLines() string {
	var lines strings.Builder
	for number, importPath := range e.imported {
		fmt.Fprintf(&lines, "\tp%d %q\n", number, importPath)
	}
	return lines.String()
}

func readPackage(dir string) (declarations, error) {
	declared := declarations{types: map[string]string{}, values: map[string]string{}}
	add := func(names map[string]string, name *ast.Ident) {
		if name.IsExported() {
			names[strings.ToLower(name.Name)] = name.Name
		}
	}
	// A client need not have a package for every fork, and the parser reports a broken file.
	listed, _ := gobuild.ImportDir(dir, 0)
	for _, name := range slices.Concat(listed.GoFiles, listed.CgoFiles, listed.InvalidGoFiles) {
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(dir, name), nil, parser.SkipObjectResolution)
		if err != nil {
			return declared, err
		}
		ast.Inspect(file, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.File, *ast.GenDecl:
				return true
			case *ast.FuncDecl:
				if node.Recv == nil && node.Type.TypeParams == nil {
					add(declared.values, node.Name)
				}
			case *ast.TypeSpec:
				if node.TypeParams == nil {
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
	return declared, nil
}
