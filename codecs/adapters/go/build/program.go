package main

import (
	"fmt"
	"strings"

	"sszdiff/adapter/declare"
	"sszdiff/adapter/repro"
)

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
		Setup:   repro.Setup{Module: dialect.Module(), Dialect: dialect, Calls: library.Calls(dialect), Replacements: %#v, Versions: %#v},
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
	var replacements []string
	if library.Replace != nil {
		replacements = []string{library.Path + "=" + library.Dir}
	}
	program := fmt.Sprintf(programTemplate, declare.Codecs[name].Adapter, typesPackage, dialect,
		name, library.version(), declare.Codecs[name].Cost, replacements, versions)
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
