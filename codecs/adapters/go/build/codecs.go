package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sszdiff/adapter/declare"
	"sszdiff/adapter/repro"
)

type codec struct {
	// adapter is the package under libraries/ that calls the library.
	adapter string
	dialect declare.Dialect
	cost    int
}

var codecs = map[string]codec{
	"fastssz":         {adapter: "fastssz", dialect: declare.FastSSZ{}, cost: 8},
	"dynamic-ssz":     {adapter: "dynamicssz", dialect: declare.DynamicSSZ{}, cost: 16},
	"dynamic-ssz-gen": {adapter: "dynamicssz", dialect: declare.DynamicSSZ{Generated: true}, cost: 16},
}

// withFeatures looks for features in the library's source, as a checkout or a commit has no
// version number to go by.
func withFeatures(dialect declare.Dialect, libraryDir string) declare.Dialect {
	dynamic, isDynamic := dialect.(declare.DynamicSSZ)
	if !isDynamic {
		return dialect
	}
	dynamic.Annotations = declares(filepath.Join(libraryDir, "sszutils"), "func Annotate[")
	dynamic.Unions = declares(libraryDir, "type Union[")
	dynamic.UnsizedStreams = declares(libraryDir, "func WithMaxStreamSize(")
	// Earlier releases work expressions out in floating point, which cannot hold every limit.
	dynamic.SpecValues = !dynamic.Generated && declares(libraryDir, "func evalIntSpecExpression(")
	dynamic.Bounds = declares(filepath.Join(libraryDir, "ssztypes"), "func (td *TypeDescriptor) SetMinSize(")
	dynamic.Early = !declares(libraryDir, "func WithNoFastSsz(")
	return dynamic
}

// buildTags leave out the adapter's calls that the library's version lacks.
func buildTags(dialect declare.Dialect) []string {
	dynamic, isDynamic := dialect.(declare.DynamicSSZ)
	var tags []string
	if isDynamic && dynamic.Early {
		tags = append(tags, "early")
	}
	if isDynamic && !dynamic.Bounds {
		tags = append(tags, "nobounds")
	}
	return tags
}

func declares(packageDir, opening string) bool {
	// A version without the package has none of its features.
	entries, _ := os.ReadDir(packageDir)
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool {
		if filepath.Ext(entry.Name()) != ".go" {
			return false
		}
		source, err := os.ReadFile(filepath.Join(packageDir, entry.Name()))
		return err == nil && bytes.Contains(source, []byte("\n"+opening))
	})
}

const programTemplate = `package main

import (
	"sszdiff/adapter/child"
	"sszdiff/adapter/declare"
	library "sszdiff/adapter/libraries/%s"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/%s"
)

func init() {
	dialect := %#v
	codec = child.Codec{
		Name:    %q,
		Version: %q,
		Cost:    %d,
		Library: library.New(dialect, generated.SpecValues),
		Types:   generated.Types,
		Failed:  generated.Failed,
		Setup:   repro.Setup{Module: dialect.Module(), Dialect: dialect, Calls: library.Calls(dialect), Checkout: %q, Versions: %#v},
	}
}
`

// writeProgram completes the package `program`, and lists the types for it by structure.
func writeProgram(work workspace, name string, dialect declare.Dialect, library module, compiled compiledTypes) error {
	keccak, err := work.module(repro.KeccakModule)
	if err != nil {
		return err
	}
	versions := map[string]string{library.Path: library.Version, keccak.Path: keccak.Version}
	checkout := ""
	if library.Replace != nil {
		checkout = library.Dir
	}
	program := fmt.Sprintf(programTemplate, codecs[name].adapter, typesPackage, dialect,
		name, library.version(), codecs[name].cost, checkout, versions)
	if err := work.write("program/codec.go", program); err != nil {
		return err
	}
	return work.write(typesPackage+"/index.go", index(compiled))
}

func index(compiled compiledTypes) string {
	var text strings.Builder
	fmt.Fprintf(&text, "package %s\n\nvar Types = map[string]func() any{\n", typesPackage)
	for _, t := range compiled.wholes {
		fmt.Fprintf(&text, "\t%q: func() any { return new(%s) },\n", t.Structure, compiled.declared.Name(t))
	}
	text.WriteString("}\n\nvar Failed = map[string]bool{\n")
	for _, t := range compiled.failed {
		fmt.Fprintf(&text, "\t%q: true,\n", t.Structure)
	}
	return text.String() + "}\n\n" + compiled.declared.SpecValues("SpecValues")
}
