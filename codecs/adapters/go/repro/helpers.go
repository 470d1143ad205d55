package repro

import (
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
)

// helper is a top-level declaration, with its comment.
type helper struct {
	names []string
	text  string
}

// neededHelpers returns the declarations of the files that the body names, itself or through others.
func neededHelpers(body string, files []string) (string, error) {
	var unused []helper
	for _, file := range files {
		declared, err := helpersIn(file)
		if err != nil {
			return "", err
		}
		unused = append(unused, declared...)
	}
	var needed strings.Builder
	for wanted := identifiers(body); len(wanted) > 0; wanted = wanted[1:] {
		if at := slices.IndexFunc(unused, func(it helper) bool { return slices.Contains(it.names, wanted[0]) }); at >= 0 {
			needed.WriteString("\n" + unused[at].text + "\n")
			wanted = append(wanted, identifiers(unused[at].text)...)
			unused = slices.Delete(unused, at, at+1)
		}
	}
	return needed.String(), nil
}

func helpersIn(source string) ([]helper, error) {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	var helpers []helper
	for _, declaration := range file.Decls {
		names, comment := describe(declaration)
		start := declaration.Pos()
		if comment != nil {
			start = comment.Pos()
		}
		helpers = append(helpers, helper{names, source[start-file.FileStart : declaration.End()-file.FileStart]})
	}
	return helpers, nil
}

func describe(declaration ast.Decl) (names []string, comment *ast.CommentGroup) {
	if function, isFunction := declaration.(*ast.FuncDecl); isFunction {
		if function.Recv != nil {
			return nil, nil
		}
		return []string{function.Name.Name}, function.Doc
	}
	group := declaration.(*ast.GenDecl)
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			names = append(names, spec.Name.Name)
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				names = append(names, name.Name)
			}
		}
	}
	return names, group.Doc
}

// identifiers leaves out those after a dot, which are fields, methods or another package's.
func identifiers(source string) (names []string) {
	var tokens scanner.Scanner
	tokens.Init(token.NewFileSet().AddFile("", -1, len(source)), []byte(source), nil, 0)
	for previous := token.ILLEGAL; previous != token.EOF; {
		_, kind, text := tokens.Scan()
		if kind == token.IDENT && previous != token.PERIOD {
			names = append(names, text)
		}
		previous = kind
	}
	return names
}
