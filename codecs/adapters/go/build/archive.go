package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// archiveFlags give libFuzzer the coverage of the client and of its SSZ library. Of several patterns
// that match a package, Go takes the last.
func (p *project) archiveFlags() []string {
	flags := []string{"-buildmode=c-archive", "-tags=" + strings.Join(append(p.build.Tags, "libfuzzer"), ",")}
	for _, packages := range []string{p.client.Path + "/...", "...ssz...", "...ztyp..."} {
		flags = append(flags, "-gcflags="+packages+"=-d=libfuzzer")
	}
	for _, packages := range []string{"...sszdiff...", ".../hasher/...", "command-line-arguments"} {
		flags = append(flags, "-gcflags="+packages+"=")
	}
	return flags
}

// programInRealFolder moves the program's files within the overlay, and returns their paths. Go runs
// the C compiler in a package's folder, so that one has to exist.
func (p *project) programInRealFolder(added map[string]string) (paths []string) {
	folder := filepath.Join(p.host.Dir, p.build.Folder)
	for _, name := range []string{"archive.go", "codec.go", "main.go"} {
		path := filepath.Join(filepath.Dir(folder), "sszdiff_"+name)
		added[path] = added[filepath.Join(folder, "program", name)]
		paths = append(paths, path)
	}
	return paths
}

// listingLinkerFlags make `go list` print each linker flag of a program on a line of its own.
var listingLinkerFlags = []string{"-deps", "-f", "{{range .CgoLDFLAGS}}{{println .}}{{end}}"}

// bundleStaticLibraries adds to a C archive the static libraries that its packages link with, such
// as dynamic-ssz's SHA-256. Go leaves those to the final link, which knows only the archive.
func (w workspace) bundleStaticLibraries(archive string, linkerFlags []byte) error {
	for at, library := range staticLibraries(strings.Split(string(linkerFlags), "\n")) {
		dir := fmt.Sprintf("members-%d", at)
		if err := os.Mkdir(w.path(dir), 0o755); err != nil {
			return err
		}
		if _, err := w.run(dir, "ar", "x", library); err != nil {
			return err
		}
		members, err := os.ReadDir(w.path(dir))
		if err != nil {
			return err
		}
		arguments := []string{"qs", archive}
		for _, member := range members {
			if filepath.Ext(member.Name()) == ".o" {
				arguments = append(arguments, member.Name())
			}
		}
		if _, err := w.run(dir, "ar", arguments...); err != nil {
			return err
		}
	}
	return nil
}

// staticLibraries returns the files that linker flags name, which leaves out the system's libraries.
func staticLibraries(flags []string) []string {
	var dirs, libraries []string
	for _, flag := range flags {
		if dir, isDir := strings.CutPrefix(flag, "-L"); isDir {
			dirs = append(dirs, dir)
		}
	}
	// A folder counts for the libraries that are named before it too.
	for _, flag := range flags {
		if name, isName := strings.CutPrefix(flag, "-l"); isName {
			for _, dir := range dirs {
				path := filepath.Join(dir, "lib"+name+".a")
				if _, err := os.Stat(path); err == nil {
					libraries = append(libraries, path)
					break
				}
			}
		} else if filepath.Ext(flag) == ".a" {
			libraries = append(libraries, flag)
		}
	}
	return libraries
}
