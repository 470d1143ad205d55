package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
)

// modFile is a go.mod or a go.work.
type modFile struct {
	path          string
	Module        module
	Go, Toolchain string
	Require       []module
	Replace       []replacement
	Use           []struct{ DiskPath string }
}

type replacement struct{ Old, New module }

// readModFile takes "mod" or "work" as the kind of file.
func (w workspace) readModFile(kind, path string) (modFile, error) {
	file := modFile{path: path}
	text, err := w.goCommand(kind, "edit", "-json", path)
	if err == nil {
		err = json.Unmarshal(text, &file)
	}
	if err != nil {
		err = fmt.Errorf("cannot read %s: %w", path, err)
	}
	return file, err
}

func (f modFile) dir() string {
	return filepath.Dir(f.path)
}

// absolute returns a folder that the file names.
func (f modFile) absolute(folder string) string {
	if filepath.IsAbs(folder) {
		return folder
	}
	return filepath.Join(f.dir(), folder)
}

func (r replacement) isLocal() bool {
	return r.New.Version == ""
}

// argument returns a `replace` line of the file as `go mod edit -replace` takes it in any folder.
func (f modFile) argument(line replacement) string {
	if line.isLocal() {
		return line.Old.query() + "=" + f.absolute(line.New.Path)
	}
	return line.Old.query() + "=" + line.New.query()
}

func (m module) query() string {
	return strings.TrimSuffix(m.Path+"@"+m.Version, "@")
}

// isWithin reports whether a slash-separated path is the other one, or lies below it.
func isWithin(path, other string) bool {
	return strings.HasPrefix(path+"/", other+"/")
}
