package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// description is a client's manifest, with the paths to try for each name of the catalogue.
type description struct {
	Name, Package, Version, Calls string
	Symbols                       map[string][]string
	Presets, Methods              map[string]string
	JSON                          bool
	LeaveOut                      []string `json:"leave_out"`
	Tags                          []string
	// Arguments are compiled into an archive, which has no command line.
	Arguments []string
	// Expressions are by the catalogue's name, and then by call.
	Expressions map[string]map[string]string
}

// styles are the constructors under client/, by a manifest's `calls`.
var styles = map[string]string{
	"": "methods.New", "methods": "methods.New", "dynamic-ssz": "dynamicssz.New",
	"ztyp": "ztyp.New", "ztyp-views": "ztyp.NewViews",
}

func buildClient(chosen options, work workspace, out string) error {
	var client description
	text, err := os.ReadFile(chosen.client)
	if err == nil {
		err = json.Unmarshal(text, &client)
	}
	if err != nil {
		return err
	}
	p, err := openProject(work, chosen, client)
	if err != nil {
		return err
	}
	paths := slices.Concat(slices.Collect(maps.Values(client.Symbols))...)
	found, err := findExports(p, slices.AppendSeq(paths, maps.Values(client.Presets)))
	if err != nil {
		return err
	}
	source, err := clientProgram(client, found)
	if err == nil {
		err = work.write("program/codec.go", source)
	}
	if err != nil {
		return err
	}
	flags := []string{"-ldflags=-w"}
	if chosen.archive {
		flags = p.archiveFlags()
	}
	var added map[string]string
	program := []string{"-mod=mod", "./program"}
	if !p.isRelease() {
		if added, err = p.graftAdapter(); err != nil {
			return err
		}
		program = []string{"./" + p.build.Folder + "/program"}
		if chosen.archive {
			program = p.programInRealFolder(added)
		}
	}
	if _, err := p.goCommand(added, "build", slices.Concat(flags, []string{"-o", out}, program)...); err != nil {
		return p.explainCompilation(err)
	}
	if chosen.archive {
		linkerFlags, err := p.goCommand(added, "list", slices.Concat(listingLinkerFlags, program)...)
		if err == nil {
			err = work.bundleStaticLibraries(out, linkerFlags)
		}
		if err != nil {
			return err
		}
	}
	if p.isRelease() {
		return nil
	}
	return writeSources(chosen.sources, p.localFolders())
}

// adapterFolder returns where in a checkout Go is told that the adapter lies. Only code below the
// parent of an `internal` folder may import from it.
func (p *project) adapterFolder(imported []string) string {
	var parent string
	for _, importPath := range imported {
		within, isOwn := strings.CutPrefix(importPath+"/", p.host.Path+"/")
		if at := strings.LastIndex(within, "/internal/"); isOwn && at > len(parent) {
			parent = within[:at]
		}
	}
	return path.Join(parent, "sszdiff-adapter")
}

// graftAdapter makes the adapter's packages part of the client's module, and returns their overlay.
func (p *project) graftAdapter() (map[string]string, error) {
	added := map[string]string{}
	grafted := strings.NewReplacer(`"sszdiff/adapter/`, `"`+p.host.Path+"/"+p.build.Folder+"/")
	return added, fs.WalkDir(os.DirFS(p.work.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if folder, _, _ := strings.Cut(name, "/"); err != nil || entry.IsDir() || !slices.Contains(adapterFolders, folder) {
			return err
		}
		added[filepath.Join(p.host.Dir, p.build.Folder, name)] = name
		text, err := os.ReadFile(p.work.path(name))
		if err != nil || path.Ext(name) != ".go" {
			return err
		}
		// The constraint gives a file this version of the language, whatever the client's go.mod says.
		source := grafted.Replace(string(text))
		if !strings.HasPrefix(source, "//go:build") {
			source = "//go:build go1.24\n\n" + source
		}
		return p.work.write(name, source)
	})
}

const clientTemplate = `package main

import (
	"sszdiff/adapter/child"
	"sszdiff/adapter/client"
	"sszdiff/adapter/client/%s"
	"sszdiff/adapter/repro"
%s)

func init() {
	linkedArguments = %#v
	newClient = func(arguments []string) (child.Codec, error) {
		return client.New(client.Found{
			Name: %q, Version: %q, Module: %q, ModuleVersion: %q, Replacements: %#v,
			Build: %#v,
			Methods: %#v, JSON: %t,
			Generated: %#v,
			Presets: map[string]client.Symbol{%s},
			Symbols: map[string]client.Symbol{%s},
		}, %s, arguments)
	}
}
%s`

// clientProgram names only what the packages were seen to declare. Apart from its expressions, the
// manifest's own text is quoted.
func clientProgram(client description, found *exports) (string, error) {
	p := found.project
	var presets, symbols strings.Builder
	for _, name := range slices.Sorted(maps.Keys(client.Presets)) {
		preset, err := found.find(client.Presets[name], false)
		if err != nil {
			return "", err
		}
		if preset == nil {
			return "", fmt.Errorf("%s has no variable %s", client.Package, client.Presets[name])
		}
		fmt.Fprintf(&presets, "%q: {%s},\n", name, preset.fields(found, "%s"))
	}
	calls := expressions{found: found}
	for _, name := range slices.Sorted(maps.Keys(client.Symbols)) {
		isType, value := true, "(*%s)(nil)"
		if client.Calls == "ztyp-views" {
			isType, value = false, "%s"
		}
		own, err := found.first(client.Symbols[name], isType)
		if err != nil {
			return "", err
		}
		if own == nil {
			continue
		}
		if !isType && len(client.Expressions[name]) > 0 {
			return "", fmt.Errorf("`[expressions]` are for types, and %s is a view", own.path)
		}
		written, err := calls.write(name, own, client.Expressions[name])
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&symbols, "%q: {%s, Expressions: client.Expressions{%s}},\n", name, own.fields(found, value), written)
	}
	p.build.Folder = p.adapterFolder(found.imported)
	style := styles[client.Calls]
	stylePackage, _, _ := strings.Cut(style, ".")
	return fmt.Sprintf(clientTemplate, stylePackage, found.importLines(), client.Arguments, client.Name, client.Version, client.Package,
		p.client.Version, p.replacements, p.build, client.Methods, client.JSON, found.generatedTypes(),
		&presets, &symbols, style, &calls.functions), nil
}

// first takes the first that exists, whatever its methods. The next would be an earlier fork's.
func (e *exports) first(symbolPaths []string, isType bool) (*symbol, error) {
	for _, symbolPath := range symbolPaths {
		if found, err := e.find(symbolPath, isType); found != nil || err != nil {
			return found, err
		}
	}
	return nil, nil
}

// fields returns those of a client.Symbol as source. `value` has a %s for the symbol's name.
func (s *symbol) fields(found *exports, value string) string {
	value = fmt.Sprintf(value, found.alias(s.importPath)+"."+s.name)
	return fmt.Sprintf("Path: %q, Package: %q, Name: %q, Value: %s", s.path, s.importPath, s.name, value)
}
