package main

import (
	"encoding/json"
	"fmt"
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
	replacements, err := work.replacementsOf(client.Package, chosen.checkout)
	if err != nil {
		return err
	}
	fetched, err := work.fetchClient(client.Package, chosen.version, replacements)
	if err != nil {
		return err
	}
	found := exports{module: fetched, packages: map[string]declarations{}}
	program, err := clientProgram(client, &found, replacements)
	if err != nil {
		return err
	}
	if err := work.write("program/codec.go", program); err != nil {
		return err
	}
	_, err = work.goCommand("build", "-ldflags=-w", "-o", out, "./program")
	return err
}

// fetchClient starts from an empty go.mod, so that the client gets the dependencies that it ships with.
func (w workspace) fetchClient(modulePath, version string, replacements []string) (module, error) {
	if err := w.write("go.mod", "module sszdiff/adapter\n\ngo 1.24\n"); err != nil {
		return module{}, err
	}
	for _, replacement := range replacements {
		if _, err := w.goCommand("mod", "edit", "-replace", replacement); err != nil {
			return module{}, err
		}
	}
	if len(replacements) > 0 {
		version = majorVersion(modulePath) + ".0.0"
	}
	if _, err := w.goCommand("get", modulePath+"@"+version); err != nil {
		return module{}, err
	}
	return w.module(modulePath)
}

func majorVersion(modulePath string) string {
	if last := path.Base(modulePath); len(last) > 1 && last[0] == 'v' && strings.Trim(last[1:], "0123456789") == "" {
		return last
	}
	return "v0"
}

// replacementsOf returns what a module needs to use a checkout, if there is one. Go heeds only the
// main module's replacements, so the checkout's own are among them.
func (w workspace) replacementsOf(modulePath, checkout string) ([]string, error) {
	if checkout == "" {
		return nil, nil
	}
	var file struct {
		Module  module
		Replace []struct{ Old, New module }
	}
	text, err := w.goCommand("mod", "edit", "-json", filepath.Join(checkout, "go.mod"))
	if err == nil {
		err = json.Unmarshal(text, &file)
	}
	if err != nil {
		return nil, err
	}
	if file.Module.Path != modulePath {
		return nil, fmt.Errorf("the checkout is of %s, not of %s", file.Module.Path, modulePath)
	}
	replacements := []string{modulePath + "=" + checkout}
	for _, replaced := range file.Replace {
		target := replaced.New.Path
		if replaced.New.Version != "" {
			target += "@" + replaced.New.Version
		} else if !filepath.IsAbs(target) {
			target = filepath.Join(checkout, target)
		}
		replacements = append(replacements, strings.TrimSuffix(replaced.Old.Path+"@"+replaced.Old.Version, "@")+"="+target)
	}
	return replacements, nil
}

const clientTemplate = `package main

import (
	"sszdiff/adapter/child"
	"sszdiff/adapter/client"
	"sszdiff/adapter/client/%s"
%s)

func init() {
	newClient = func(arguments []string) (child.Codec, error) {
		return client.New(client.Found{
			Name: %q, Version: %q, Module: %q, ModuleVersion: %q, Replacements: %#v,
			Methods: %#v, JSON: %t,
			Presets: map[string]client.Symbol{%s},
			Symbols: map[string][]client.Symbol{%s},
		}, %s, arguments)
	}
}
`

// clientProgram names only what the packages were seen to declare. The manifest's own text is quoted.
func clientProgram(client description, found *exports, replacements []string) (string, error) {
	var presets, symbols strings.Builder
	for _, name := range slices.Sorted(maps.Keys(client.Presets)) {
		symbol, err := found.symbol(client.Presets[name], false)
		if err != nil {
			return "", err
		}
		if symbol == "" {
			return "", fmt.Errorf("%s has no variable %s", client.Package, client.Presets[name])
		}
		fmt.Fprintf(&presets, "%q: %s,\n", name, symbol)
	}
	for _, name := range slices.Sorted(maps.Keys(client.Symbols)) {
		fmt.Fprintf(&symbols, "%q: {", name)
		for _, symbolPath := range client.Symbols[name] {
			symbol, err := found.symbol(symbolPath, client.Calls != "ztyp-views")
			if err != nil {
				return "", err
			}
			if symbol != "" {
				symbols.WriteString(symbol + ", ")
			}
		}
		symbols.WriteString("},\n")
	}
	style := styles[client.Calls]
	stylePackage, _, _ := strings.Cut(style, ".")
	return fmt.Sprintf(clientTemplate, stylePackage, found.importLines(), client.Name, client.Version, client.Package,
		found.module.Version, replacements, client.Methods, client.JSON, &presets, &symbols, style), nil
}
