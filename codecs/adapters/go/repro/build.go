package repro

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// Build is how a client is compiled. The child and its reproducers both follow it.
type Build struct {
	// Dir is the checkout's module, in which Go runs. It is empty for a release.
	Dir string
	// Folder is where in that module Go is told that a program lies. Nothing is written there.
	Folder string
	// Workspace is GOWORK: "off", the client's go.work, or one of Files.
	Workspace string
	Tags      []string
	// KeepsToolchain is set if the installed Go is used, whichever the client asks for.
	KeepsToolchain bool
	// Files are copies of the client's, by name, without what its manifest leaves out. Overlay has
	// the name of the copy for each original.
	Files, Overlay map[string]string
}

// Flags returns those of `go build`.
func (b Build) Flags() []string {
	if len(b.Tags) == 0 {
		return []string{"-buildvcs=false"}
	}
	return []string{"-buildvcs=false", "-tags=" + strings.Join(b.Tags, ",")}
}

// constraint gives a program its version of the language, whatever the client's go.mod says.
func (b Build) constraint() string {
	if b.Dir == "" {
		return ""
	}
	return "//go:build go1.24\n\n"
}

func shellWord(text string) string {
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func (b Build) shellFlags() string {
	var words []string
	for _, flag := range b.Flags() {
		words = append(words, shellWord(flag))
	}
	return strings.Join(words, " ")
}

// checkoutFiles returns run.sh, and the files that it needs besides repro.go.
func (b Build) checkoutFiles() [][2]string {
	overlay := map[string]string{filepath.Join(b.Dir, b.Folder, "repro.go"): "repro.go"}
	maps.Copy(overlay, b.Overlay)
	var entries []string
	for _, path := range slices.Sorted(maps.Keys(overlay)) {
		key, _ := json.Marshal(path)
		entries = append(entries, shellWord(string(key))+`": \"$here/`+overlay[path]+`\""`)
	}
	workspace := shellWord(b.Workspace)
	if b.Files[b.Workspace] != "" {
		workspace = `"$PWD"/` + workspace
	}
	if b.KeepsToolchain {
		workspace += " GOTOOLCHAIN=local"
	}
	script := []string{
		"#!/bin/sh", "set -eu", `cd "$(dirname "$0")"`,
		"# Go builds repro.go as part of the client's module. The overlay leaves the checkout as it is.",
		`here=$(pwd | sed 's/["\\]/\\&/g')`,
		`printf '{"Replace": {%s}}\n' ` + strings.Join(entries, ",") + " >overlay.json",
		"export GOWORK=" + workspace,
		"go -C " + shellWord(b.Dir) + ` run -overlay="$PWD/overlay.json" ` + b.shellFlags() + " " + shellWord("./"+b.Folder) + "\n",
	}
	files := [][2]string{{"run.sh", strings.Join(script, "\n")}}
	for _, name := range slices.Sorted(maps.Keys(b.Files)) {
		files = append(files, [2]string{name, b.Files[name]})
	}
	return files
}
