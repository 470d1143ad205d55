package main

import (
	"fmt"
	"go/build/constraint"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var constraintLine = regexp.MustCompile(`(?m)^//go:build .*`)

// usualCalls has, for each key of `[methods]`, fastssz's method and the others that are in use.
var usualCalls = []struct{ key, method, signature, other, arguments string }{
	{"unmarshal", "UnmarshalSSZ", "([]byte) (error)", "DecodeSSZ", "bytes, ..."},
	{"marshal", "MarshalSSZ", "() ([]byte, error)", "EncodeSSZ", "..."},
	{"root", "HashTreeRoot", "() ([32]byte, error)", "HashSSZ", "..."},
}

// chooseCalls goes by what most of the types have.
func (d *discovery) chooseCalls(index *typeIndex, types []*declaredType) {
	count := map[string]int{}
	for _, declared := range types {
		for name, signature := range index.methodsOf(declared, 0) {
			count[name+signature]++
		}
	}
	commonest := func(names ...string) (found string) {
		for _, method := range slices.Sorted(maps.Keys(count)) {
			if name, _, _ := strings.Cut(method, "("); slices.Contains(names, name) && count[method] > count[found] {
				found = method
			}
		}
		return found
	}
	if strings.Contains(commonest("HashTreeRoot"), "tree.HashFn") {
		d.Settings["calls"] = "ztyp"
		d.choosePresets(index)
		return
	}
	if d.callsDynamicSSZ(index) {
		d.Settings["calls"] = "dynamic-ssz"
	}
	methods := map[string]string{}
	for _, call := range usualCalls {
		if commonest(call.method, call.other) == call.other+call.signature {
			methods[call.key] = call.other
		}
		for _, name := range []string{call.method, call.other} {
			if method := commonest(name); method != "" && method != name+call.signature {
				d.Doubts = append(d.Doubts, fmt.Sprintf("Some types have %s. To test that, give its arguments under [expressions.TYPE]: %s = 'value.%s(%s)'", method, call.key, name, call.arguments))
			}
		}
	}
	if len(methods) > 0 {
		d.Settings["methods"] = methods
	}
}

func (d *discovery) ownPackages(listed map[string]*listedPackage) (own []*listedPackage) {
	for _, importPath := range slices.Sorted(maps.Keys(listed)) {
		if module := listed[importPath].Module; module != nil && module.Path == d.Package {
			own = append(own, listed[importPath])
		}
	}
	return own
}

// callsDynamicSSZ reports whether the client itself hands types to that library.
func (d *discovery) callsDynamicSSZ(index *typeIndex) bool {
	return slices.ContainsFunc(d.ownPackages(index.listed), func(own *listedPackage) bool {
		return slices.Contains(own.Imports, dynamicSSZ)
	})
}

// choosePresets looks for the variables that ztyp's methods take.
func (d *discovery) choosePresets(index *typeIndex) {
	for _, own := range d.ownPackages(index.listed) {
		declared, _ := readPackage(own)
		presets := map[string]string{}
		for _, preset := range []string{"mainnet", "minimal"} {
			if name := declared.values[preset]; name != "" {
				presets[preset] = strings.TrimPrefix(own.ImportPath, d.Package+"/") + "." + name
			}
		}
		if presets["mainnet"] != "" {
			d.Settings["presets"] = presets
			return
		}
	}
	d.Doubts = append(d.Doubts, "No variable Mainnet was found. If the methods take a preset, name it under [presets].")
}

// chooseTags looks for build tags that are named after a preset, and that bring in a file.
func (d *discovery) chooseTags(listed map[string]*listedPackage) {
	tags := map[string][]string{}
	for _, importPath := range slices.Sorted(maps.Keys(listed)) {
		own := listed[importPath]
		if own.Module == nil || !own.Module.Main {
			continue
		}
		for _, name := range slices.DeleteFunc(own.IgnoredGoFiles, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
			for _, tag := range enablingTags(filepath.Join(own.Dir, name)) {
				for _, preset := range []string{"mainnet", "minimal"} {
					if strings.Contains(tag, preset) && !slices.Contains(tags[preset], tag) {
						tags[preset] = append(tags[preset], tag)
					}
				}
			}
		}
	}
	if len(tags) > 0 {
		d.Settings["tags"] = tags
	}
}

// enablingTags returns each tag that alone satisfies a file's constraint.
func enablingTags(file string) []string {
	text, _ := os.ReadFile(file)
	line := string(constraintLine.Find(text))
	condition, err := constraint.Parse(line)
	if err != nil {
		return nil
	}
	return slices.DeleteFunc(regexp.MustCompile(`[\w.]+`).FindAllString(line, -1), func(tag string) bool {
		return !condition.Eval(func(other string) bool { return other == tag })
	})
}
