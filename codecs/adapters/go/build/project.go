package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sszdiff/adapter/repro"
)

const dynamicSSZ = "github.com/pk910/dynamic-ssz"

// project is the module in which a client's child is compiled. For a checkout that is the client's
// own, so that Go applies all that it applies to the client's build.
type project struct {
	work workspace
	// client is the module under test, and host the one that Go is run in.
	client, host module
	// workFile is the client's go.work, if it has one. modules are those in it, or else the client alone.
	workFile *modFile
	modules  []modFile
	leaveOut []string
	// dropped are the modules that are left out, and that nothing takes the place of.
	dropped []string
	// additions are further flags of `go mod edit` for the client's go.mod.
	additions []string
	build     repro.Build
	// replacements are a release's `replace` lines, as `go mod edit -replace` takes them.
	replacements []string
}

func openProject(work workspace, chosen options, client description) (*project, error) {
	p := &project{work: work, leaveOut: client.LeaveOut}
	p.build = repro.Build{Workspace: "off", Tags: client.Tags, Files: map[string]string{}, Overlay: map[string]string{}}
	if chosen.checkout == "" {
		return p, p.openRelease(client.Package, chosen.version)
	}
	if err := p.readCheckout(chosen.checkout, chosen.workFile, client.Package); err != nil {
		return nil, err
	}
	// The style needs that library, which the client itself may do without.
	if client.Calls == "dynamic-ssz" && p.provider(dynamicSSZ).Path == "" {
		pinned, err := work.module(dynamicSSZ)
		if err != nil {
			return nil, err
		}
		p.additions = []string{"-require=" + pinned.query()}
	}
	if err := p.applyLeaveOut(); err != nil {
		return nil, err
	}
	return p, p.checkToolchain()
}

// readCheckout takes the checkout's own module if modulePath is empty.
func (p *project) readCheckout(checkout, workFile, modulePath string) error {
	if workFile != "" {
		if err := p.readWorkFile(workFile, checkout); err != nil {
			return err
		}
	}
	if p.workFile == nil {
		file, err := p.work.readModFile("mod", filepath.Join(checkout, "go.mod"))
		if err != nil {
			return err
		}
		p.modules = []modFile{file}
	}
	var others []string
	for _, file := range p.modules {
		if file.Module.Path == modulePath || modulePath == "" && (p.host.Dir == "" || isSameFolder(file.dir(), checkout)) {
			p.host = module{Path: file.Module.Path, Dir: file.dir()}
		}
		others = append(others, file.Module.Path)
	}
	if p.host.Dir == "" {
		return fmt.Errorf("the checkout is of %s, not of %s", strings.Join(others, " and "), modulePath)
	}
	p.client, p.build.Dir = p.host, p.host.Dir
	return nil
}

// readWorkFile ignores a go.work that merely lies above the checkout, and does not use it.
func (p *project) readWorkFile(path, checkout string) error {
	file, err := p.work.readModFile("work", path)
	if err != nil {
		return err
	}
	var folders []string
	for _, used := range file.Use {
		folders = append(folders, file.absolute(used.DiskPath))
	}
	isCheckout := func(folder string) bool { return isSameFolder(folder, checkout) }
	if !isCheckout(file.dir()) && !slices.ContainsFunc(folders, isCheckout) {
		return nil
	}
	p.workFile, p.build.Workspace = &file, path
	for _, folder := range folders {
		// Without its go.mod, the module has no other name than its folder's.
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); errors.Is(err, fs.ErrNotExist) {
			if name := filepath.Base(folder); !slices.Contains(p.leaveOut, name) {
				return p.cannotBeHad(name, fmt.Errorf("%s uses %s, which has no go.mod", path, folder))
			}
			continue
		}
		used, err := p.work.readModFile("mod", filepath.Join(folder, "go.mod"))
		if err != nil {
			return err
		}
		p.modules = append(p.modules, used)
	}
	return nil
}

func isSameFolder(one, other string) bool {
	first, err := os.Stat(one)
	second, otherErr := os.Stat(other)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}

// openRelease makes a module that requires what the release does. Go heeds only the main module's
// `replace` lines, so the release's are copied.
func (p *project) openRelease(modulePath, version string) error {
	if err := p.work.write("go.mod", "module sszdiff/adapter\n\ngo 1.24\n"); err != nil {
		return err
	}
	p.host = module{Path: "sszdiff/adapter", Dir: p.work.dir}
	text, err := p.work.goCommand("mod", "download", "-json", modulePath+"@"+version)
	if err == nil {
		err = json.Unmarshal(text, &p.client)
	}
	if err != nil {
		return err
	}
	file, err := p.work.readModFile("mod", p.client.GoMod)
	if err != nil {
		return err
	}
	p.modules = []modFile{file}
	edits := []string{"mod", "edit", "-require=" + p.client.query()}
	for _, required := range file.Require {
		edits = append(edits, "-require="+required.query())
	}
	for _, line := range file.Replace {
		switch {
		case slices.Contains(p.leaveOut, line.Old.Path):
		case !line.isLocal():
			p.replacements = append(p.replacements, file.argument(line))
			edits = append(edits, "-replace="+file.argument(line))
		case slices.ContainsFunc(file.Require, func(it module) bool { return it.Path == line.Old.Path }):
			return p.cannotBeHad(line.Old.Path, fmt.Errorf("the release replaces %s with the folder %s, which only a checkout has", line.Old.Path, line.New.Path))
		}
	}
	if _, err := p.work.goCommand(edits...); err != nil {
		return err
	}
	_, err = p.work.goCommand("get", p.client.query())
	return p.explain(err)
}

// files returns the go.work, if there is one, and each go.mod.
func (p *project) files() []modFile {
	if p.workFile == nil {
		return p.modules
	}
	return append([]modFile{*p.workFile}, p.modules...)
}

func (p *project) isRelease() bool {
	return p.build.Dir == ""
}

// goCommand runs Go as the client's developers do. `added` has files that Go is to see in the
// client's folders: for each such path, the file that holds its text.
func (p *project) goCommand(added map[string]string, verb string, arguments ...string) ([]byte, error) {
	overlay := map[string]string{}
	for path, name := range p.build.Overlay {
		overlay[path] = p.work.path(editedFolder + "/" + name)
	}
	for path, name := range added {
		overlay[path] = p.work.path(name)
	}
	text, _ := json.Marshal(map[string]any{"Replace": overlay})
	if err := p.work.write("overlay.json", string(text)); err != nil {
		return nil, err
	}
	flags := append([]string{verb, "-overlay=" + p.work.path("overlay.json"), "-trimpath"}, p.build.Flags()...)
	return output(p.host.Dir, p.environment(), "go", append(flags, arguments...)...)
}

func (p *project) environment() []string {
	workspace := p.build.Workspace
	if !filepath.IsAbs(workspace) && workspace != "off" {
		workspace = p.work.path(editedFolder + "/" + workspace)
	}
	environment := []string{"GOWORK=" + workspace}
	if p.build.KeepsToolchain {
		environment = append(environment, "GOTOOLCHAIN=local")
	}
	return environment
}

// listedPackage is what `go list` says of a package.
type listedPackage struct {
	ImportPath, Name, Dir   string
	GoFiles, CgoFiles       []string
	Imports, IgnoredGoFiles []string
	Deps                    []string
	Standard                bool
	Module                  *module
	Error                   *struct{ Err string }
}

// list also returns packages that cannot be loaded, each with its error.
func (p *project) list(arguments ...string) (map[string]*listedPackage, error) {
	flags := []string{"-e", "-json=ImportPath,Name,Dir,GoFiles,CgoFiles,IgnoredGoFiles,Imports,Deps,Standard,Module,Error"}
	text, err := p.goCommand(nil, "list", append(flags, arguments...)...)
	if err != nil {
		return nil, p.explain(err)
	}
	packages := map[string]*listedPackage{}
	for decoder := json.NewDecoder(bytes.NewReader(text)); ; {
		listed := new(listedPackage)
		if err := decoder.Decode(listed); err == io.EOF {
			return packages, nil
		} else if err != nil {
			return nil, err
		}
		packages[listed.ImportPath] = listed
	}
}

func (l *listedPackage) sourceFiles() []string {
	var paths []string
	for _, name := range slices.Concat(l.GoFiles, l.CgoFiles) {
		paths = append(paths, filepath.Join(l.Dir, name))
	}
	return paths
}
