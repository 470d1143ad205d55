package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	indirectRequirement = regexp.MustCompile(`(?m)^.*// indirect\n`)
	bareRelease         = regexp.MustCompile(`^\d+\.`)
)

// adapterFolders have the packages that go into a child.
var adapterFolders = []string{"child", "client", "declare", "libraries", "program", "repro", "schema"}

// workspace is a throwaway copy of the adapter's module, so that builds can run side by side.
type workspace struct {
	dir string
	// instrumented is the module under test if a C archive is built for libFuzzer, and else empty.
	instrumented string
}

type module struct {
	Path, Version, Dir, GoMod string
	Main                      bool
	Replace                   *module
}

func (m module) version() string {
	if m.Replace != nil {
		return "checkout"
	}
	return strings.TrimPrefix(m.Version, "v")
}

func newWorkspace() (workspace, error) {
	if _, err := os.Stat("program/main.go"); err != nil {
		return workspace{}, fmt.Errorf("run the builder from the adapter's folder: %w", err)
	}
	dir, err := os.MkdirTemp("", "sszdiff-go-")
	if err != nil {
		return workspace{}, err
	}
	work := workspace{dir: dir}
	// The folder may also hold the caller's files, such as earlier builds.
	for _, source := range adapterFolders {
		if err == nil {
			err = os.CopyFS(work.path(source), os.DirFS(source))
		}
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		if err == nil {
			err = work.copyFile(name)
		}
	}
	if err != nil {
		work.remove()
	}
	return work, err
}

func (w workspace) remove() {
	if err := os.RemoveAll(w.dir); err != nil {
		progress("warning: %v", err)
	}
}

func (w workspace) path(name string) string {
	return filepath.Join(w.dir, name)
}

func (w workspace) copyFile(name string) error {
	text, err := os.ReadFile(name)
	if err != nil {
		return err
	}
	return w.write(name, string(text))
}

func (w workspace) write(name, text string) error {
	if err := os.MkdirAll(filepath.Dir(w.path(name)), 0o755); err != nil {
		return err
	}
	return os.WriteFile(w.path(name), []byte(text), 0o644)
}

func (w workspace) run(dir, program string, arguments ...string) ([]byte, error) {
	// Trimmed paths let Go's cache serve every workspace, and make panic sites the same everywhere.
	environment := []string{"GOWORK=off", "GOFLAGS=" + os.Getenv("GOFLAGS") + " -mod=mod -trimpath -buildvcs=false"}
	return output(w.path(dir), environment, program, arguments...)
}

// output returns a command's standard output. Its error holds all that the command said.
func output(dir string, environment []string, program string, arguments ...string) ([]byte, error) {
	command := exec.Command(program, arguments...)
	command.Dir = dir
	command.Env = append(command.Environ(), environment...)
	var complaints bytes.Buffer
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w\n%s%s", filepath.Base(program), arguments[0], err, output, downloading.ReplaceAll(complaints.Bytes(), nil))
	}
	return output, nil
}

func (w workspace) goCommand(arguments ...string) ([]byte, error) {
	return w.run(".", "go", arguments...)
}

func (w workspace) compile(tags []string, arguments ...string) ([]byte, error) {
	// Debug information takes a good part of the time, and stack traces do not need it.
	flags := []string{"build", "-gcflags=sszdiff/adapter/" + typesPackage + "=-dwarf=false", "-ldflags=-w"}
	if w.instrumented != "" {
		flags = []string{"build", "-buildmode=c-archive"}
		for _, packages := range []string{"sszdiff/adapter/" + typesPackage, w.instrumented + "/..."} {
			flags = append(flags, "-gcflags="+packages+"=-d=libfuzzer")
		}
		tags = append(tags, "libfuzzer")
	}
	return w.goCommand(slices.Concat(flags, []string{"-tags=" + strings.Join(tags, ",")}, arguments)...)
}

func (w workspace) module(path string) (module, error) {
	var found module
	output, err := w.goCommand("list", "-m", "-json", path)
	if err == nil {
		err = json.Unmarshal(output, &found)
	}
	return found, err
}

// fetch makes the library available, at the version in go.mod unless another one is given.
func (w workspace) fetch(path, version, checkout string) (module, error) {
	if version != "" || checkout != "" {
		if err := w.choose(path, version, checkout); err != nil {
			return module{}, err
		}
	}
	if _, err := w.goCommand("list", "-deps", path); err != nil {
		return module{}, err
	}
	return w.module(path)
}

func (w workspace) choose(path, version, checkout string) error {
	// The pinned version's dependencies would outrank those that an older one was released with.
	pinned, err := os.ReadFile("go.mod")
	if err != nil {
		return err
	}
	if err := w.write("go.mod", indirectRequirement.ReplaceAllString(string(pinned), "")); err != nil {
		return err
	}
	if checkout != "" {
		dir, err := filepath.Abs(checkout)
		if err != nil {
			return err
		}
		_, err = w.goCommand("mod", "edit", "-replace", path+"="+dir)
		return err
	}
	if bareRelease.MatchString(version) {
		version = "v" + version
	}
	if _, err := w.goCommand("mod", "edit", "-droprequire", path); err != nil {
		return err
	}
	_, err = w.goCommand("get", path+"@"+version)
	return err
}
