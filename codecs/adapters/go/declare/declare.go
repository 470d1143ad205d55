// Package declare writes SSZ types as the Go declarations that a library's users would write.
package declare

import (
	"fmt"
	"strings"

	"sszdiff/adapter/schema"
)

// Dialect is one library's way of declaring types.
type Dialect interface {
	// Module is the library's module path.
	Module() string
	// Generator is the package of the library's code generator and its arguments. It reads the
	// named types from SourceFile in its working directory, and writes GeneratedFile.
	Generator(packageName string, names []string) []string
	// ForSource is the dialect of the library's version in libraryDir, with the build tags that leave
	// out the adapter's calls which it lacks. A checkout or a commit has no number to go by.
	ForSource(libraryDir string) (dialect Dialect, buildTags []string)

	// spells reports whether t, its parts aside, can be written as a field of exactly that type.
	spells(t *schema.Type) bool
	// standsAlone reports whether t can also be the whole of a value.
	standsAlone(t *schema.Type) bool
	tags(t *schema.Type) []string
}

// The files of a package of declared types.
const (
	SourceFile    = "types.go"
	GeneratedFile = "types_ssz.go"
)

var importsByQualifier = [][2]string{
	{"dynssz.", `dynssz "` + dynamicSSZModule + `"`},
	{"sszutils.", `"` + dynamicSSZModule + `/sszutils"`},
}

// WhyInexpressible says why the library does not take t as the whole of a value. It is empty if it does.
func WhyInexpressible(dialect Dialect, t *schema.Type) string {
	for _, part := range schema.WithParts(t) {
		if !dialect.spells(part) {
			return "it holds a " + kindName(part) + " that the library cannot express"
		}
	}
	if !dialect.standsAlone(t) {
		return "the library takes a " + kindName(t) + " only as a field"
	}
	return ""
}

func kindName(t *schema.Type) string {
	if t.IsProgressive() {
		return "progressive " + t.Kind
	}
	return t.Kind
}

// Package is a set of numbered declarations.
type Package struct {
	// Types are the declared types, parts before wholes.
	Types   []*schema.Type
	dialect Dialect
	names   map[string]string
}

// NewPackage declares the wholes, and the containers and unions within them.
func NewPackage(dialect Dialect, wholes ...*schema.Type) *Package {
	isWhole := map[string]bool{}
	for _, t := range wholes {
		isWhole[t.Structure] = true
	}
	p := &Package{dialect: dialect, names: map[string]string{}}
	for _, t := range schema.WithParts(wholes...) {
		if isWhole[t.Structure] || t.Kind == schema.Container || t.Kind == schema.Union {
			p.Types = append(p.Types, t)
			p.names[t.Structure] = fmt.Sprintf("T%d", len(p.Types))
		}
	}
	return p
}

// Name returns the name of a declared type.
func (p *Package) Name(t *schema.Type) string {
	return p.names[t.Structure]
}

// Receivers returns the names that can be given methods: all but the unions, which are aliases.
func (p *Package) Receivers() []string {
	var names []string
	for _, t := range p.Types {
		if t.Kind != schema.Union {
			names = append(names, p.Name(t))
		}
	}
	return names
}

// GoType returns the Go type of a field or an element.
func (p *Package) GoType(t *schema.Type) string {
	switch {
	case t.Kind == schema.Boolean:
		return "bool"
	case t.Kind == schema.Byte:
		return "uint8"
	case t.Kind == schema.Uint && t.Bits <= 64:
		return fmt.Sprintf("uint%d", t.Bits)
	case t.Kind == schema.Uint || t.Kind == schema.Bitvector || t.IsByteVector():
		return fmt.Sprintf("[%d]byte", *t.Size)
	case t.Kind == schema.Bitlist || t.Kind == schema.List && t.Element.Kind == schema.Byte:
		return "[]byte"
	case t.Kind == schema.Container:
		return "*" + p.Name(t)
	case t.Kind == schema.Union:
		return p.Name(t)
	default:
		return "[]" + p.GoType(t.Element)
	}
}

// Source returns the text of SourceFile.
func (p *Package) Source(packageName string) string {
	var declarations strings.Builder
	for _, t := range p.Types {
		declarations.WriteString("\n" + p.declaration(t))
	}
	var imports []string
	for _, pair := range importsByQualifier {
		if strings.Contains(declarations.String(), pair[0]) {
			imports = append(imports, "\nimport "+pair[1]+"\n")
		}
	}
	return "package " + packageName + "\n" + strings.Join(imports, "") + declarations.String()
}

func (p *Package) declaration(t *schema.Type) string {
	name := p.Name(t)
	switch t.Kind {
	case schema.Container:
		return fmt.Sprintf("type %s struct {\n%s}\n", name, p.fields(t))
	case schema.Union:
		generic := "Union"
		if t.Compatible {
			generic = "CompatibleUnion"
		}
		return fmt.Sprintf("type %s = dynssz.%s[struct {\n%s}]\n", name, generic, p.options(t))
	}
	text := fmt.Sprintf("type %s %s\n", name, p.GoType(t))
	if tags := p.dialect.tags(t); len(tags) > 0 {
		text += fmt.Sprintf("\nvar _ = sszutils.Annotate[%s](`%s`)\n", name, strings.Join(tags, " "))
	}
	return text
}

func (p *Package) fields(container *schema.Type) string {
	var indices []int
	for index, isActive := range container.ActiveFields {
		if isActive {
			indices = append(indices, index)
		}
	}
	var lines strings.Builder
	for at, field := range container.Fields {
		tags := p.dialect.tags(field.Type)
		if indices != nil {
			tags = append(tags, indexTag(indices[at]))
		}
		lines.WriteString(fieldLine(at, p.GoType(field.Type), tags))
	}
	return lines.String()
}

func (p *Package) options(union *schema.Type) string {
	var lines strings.Builder
	for at, option := range union.Options {
		if option.Type == nil {
			lines.WriteString(fieldLine(at, "dynssz.None", nil))
			continue
		}
		tags := p.dialect.tags(option.Type)
		if union.Compatible {
			tags = append(tags, indexTag(int(option.Selector)))
		}
		lines.WriteString(fieldLine(at, p.GoType(option.Type), tags))
	}
	return lines.String()
}

func fieldLine(at int, goType string, tags []string) string {
	if len(tags) == 0 {
		return fmt.Sprintf("\tF%d %s\n", at, goType)
	}
	return fmt.Sprintf("\tF%d %s `%s`\n", at, goType, strings.Join(tags, " "))
}

func indexTag(index int) string {
	return fmt.Sprintf(`ssz-index:"%d"`, index)
}

// dimensionTag returns a tag with one entry for each level of nesting, or nothing if it would
// say nothing. An entry of nil is written as the libraries' placeholder.
func dimensionTag(key string, t *schema.Type, entry func(*schema.Type) any) []string {
	var entries []string
	said := 0
	for ; t != nil; t = t.Element {
		if value := entry(t); value != nil {
			entries = append(entries, fmt.Sprint(value))
			said = len(entries)
		} else {
			entries = append(entries, "?")
		}
	}
	if said == 0 {
		return nil
	}
	return []string{fmt.Sprintf(`%s:"%s"`, key, strings.Join(entries[:said], ","))}
}
