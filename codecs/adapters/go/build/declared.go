package main

import (
	"go/ast"
	"go/types"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// declaredType is a type's declaration, read without compiling its package.
type declaredType struct {
	listed *listedPackage
	file   *ast.File
	spec   *ast.TypeSpec
	// methods has the signature of each that it declares, without the names of parameters.
	methods map[string]string
}

// typeIndex reads packages when one of their types is first asked for.
type typeIndex struct {
	listed map[string]*listedPackage
	read   map[string]map[string]*declaredType
	// unreadable has an error for each package that does not parse.
	unreadable []error
}

func (x *typeIndex) typesOf(importPath string) map[string]*declaredType {
	listed := x.listed[importPath]
	if x.read[importPath] != nil || listed == nil || listed.Standard {
		return x.read[importPath]
	}
	files, err := parsePackage(listed)
	if err != nil {
		x.unreadable = append(x.unreadable, err)
	}
	declared := map[string]*declaredType{}
	named := func(name string) *declaredType {
		if declared[name] == nil {
			declared[name] = &declaredType{listed: listed, methods: map[string]string{}}
		}
		return declared[name]
	}
	for _, file := range files {
		ast.Inspect(file, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.File, *ast.GenDecl:
				return true
			case *ast.TypeSpec:
				named(node.Name.Name).file, named(node.Name.Name).spec = file, node
			case *ast.FuncDecl:
				if node.Recv.NumFields() == 1 {
					receiver, _, _ := strings.Cut(strings.TrimPrefix(types.ExprString(node.Recv.List[0].Type), "*"), "[")
					named(receiver).methods[node.Name.Name] = "(" + typeList(node.Type.Params) + ") (" + typeList(node.Type.Results) + ")"
				}
			}
			return false
		})
	}
	maps.DeleteFunc(declared, func(_ string, it *declaredType) bool { return it.spec == nil })
	x.read[importPath] = declared
	return declared
}

func typeList(list *ast.FieldList) string {
	var written []string
	if list != nil {
		for _, field := range list.List {
			written = append(written, slices.Repeat([]string{types.ExprString(field.Type)}, max(1, len(field.Names)))...)
		}
	}
	return strings.Join(written, ", ")
}

// resolve returns the type that a name in another's declaration stands for, or nil.
func (x *typeIndex) resolve(within *declaredType, name ast.Expr) *declaredType {
	switch name := name.(type) {
	case *ast.StarExpr:
		return x.resolve(within, name.X)
	case *ast.Ident:
		return x.typesOf(within.listed.ImportPath)[name.Name]
	case *ast.SelectorExpr:
		for _, imported := range within.file.Imports {
			importPath, _ := strconv.Unquote(imported.Path.Value)
			alias := types.ExprString(name.X)
			if listed := x.listed[importPath]; listed != nil && (imported.Name == nil && listed.Name == alias || imported.Name != nil && imported.Name.Name == alias) {
				return x.typesOf(importPath)[name.Sel.Name]
			}
		}
	}
	return nil
}

// parts returns the types that a declaration names.
func (x *typeIndex) parts(whole *declaredType) (parts []*declaredType) {
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.InterfaceType, *ast.FuncType:
			return false
		case *ast.Field:
			ast.Inspect(node.Type, visit)
			return false
		case *ast.Ident, *ast.SelectorExpr:
			if part := x.resolve(whole, node.(ast.Expr)); part != nil {
				parts = append(parts, part)
			}
			return false
		}
		return true
	}
	ast.Inspect(whole.spec.Type, visit)
	return parts
}

// Embedded pointers can lead in a circle.
const deepestEmbedding = 8

// methodsOf includes those of an alias's target, and of embedded fields.
func (x *typeIndex) methodsOf(declared *declaredType, depth int) map[string]string {
	methods := map[string]string{}
	if declared == nil || depth > deepestEmbedding {
		return methods
	}
	if structure, isStruct := declared.spec.Type.(*ast.StructType); isStruct {
		for _, field := range structure.Fields.List {
			if field.Names == nil {
				maps.Copy(methods, x.methodsOf(x.resolve(declared, field.Type), depth+1))
			}
		}
	} else if declared.spec.Assign.IsValid() {
		methods = x.methodsOf(x.resolve(declared, declared.spec.Type), depth+1)
	}
	maps.Copy(methods, declared.methods)
	return methods
}

// fieldsOf returns the names of the exported fields that no tag skips. A struct that only embeds
// another has that one's.
func (x *typeIndex) fieldsOf(declared *declaredType, depth int) []string {
	names := []string{}
	if declared == nil || depth > deepestEmbedding {
		return names
	}
	structure, isStruct := declared.spec.Type.(*ast.StructType)
	if !isStruct {
		return x.fieldsOf(x.resolve(declared, declared.spec.Type), depth+1)
	}
	var embedded *declaredType
	for _, field := range structure.Fields.List {
		if field.Tag != nil {
			if tag, _ := strconv.Unquote(field.Tag.Value); isSkipped(reflect.StructTag(tag)) {
				continue
			}
		}
		if inner := x.resolve(declared, field.Type); field.Names == nil && inner != nil {
			embedded, names = inner, append(names, inner.spec.Name.Name)
		}
		for _, name := range field.Names {
			if name.IsExported() {
				names = append(names, name.Name)
			}
		}
	}
	if embedded != nil && len(names) == 1 {
		return x.fieldsOf(embedded, depth+1)
	}
	return names
}

func isSkipped(tag reflect.StructTag) bool {
	return tag.Get("ssz") == "-" || tag.Get("ssz-type") == "-"
}
