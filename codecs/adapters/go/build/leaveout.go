package main

import (
	"cmp"
	"errors"
	"fmt"
	"go/version"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	// toolchain stands in `leave_out` for the client's `go` and `toolchain` lines.
	toolchain = "toolchain"
	// editedFolder has the copies of the client's go.mod and go.work files, without what is left out.
	editedFolder = "edited"
)

var (
	downloading      = regexp.MustCompile(`(?m)^go: downloading .*\n`)
	lackedToolchains = regexp.MustCompile(`requires go >= |download go1|toolchain not available|golang.org/toolchain@`)
)

// unavailableError ends with the line of the manifest that does without its cause.
type unavailableError struct {
	name    string
	cause   error
	leftOut []string
}

func (e *unavailableError) Error() string {
	var names []string
	for _, name := range append(slices.Clone(e.leftOut), e.name) {
		names = append(names, strconv.Quote(name))
	}
	return fmt.Sprintf("%s\nto test without it, the manifest needs the line: leave_out = [%s]", strings.TrimSpace(e.cause.Error()), strings.Join(names, ", "))
}

func (p *project) cannotBeHad(name string, cause error) error {
	if slices.Contains(p.leaveOut, name) {
		return cause
	}
	return &unavailableError{name: name, cause: cause, leftOut: p.leaveOut}
}

// explain is cannotBeHad for an error of Go's, if that is about a toolchain or a module.
func (p *project) explain(err error) error {
	if err == nil {
		return nil
	}
	if name := p.culprit(err.Error()); name != "" {
		return p.cannotBeHad(name, err)
	}
	return err
}

func (p *project) culprit(complaint string) string {
	if lackedToolchains.MatchString(complaint) {
		return toolchain
	}
	names := func(path string) bool {
		return regexp.MustCompile(`(^|\s)` + regexp.QuoteMeta(path) + `@v\S*(:| \()`).MatchString(complaint)
	}
	for _, file := range p.files() {
		for _, line := range file.Replace {
			if names(line.Old.Path) || names(line.New.Path) {
				return line.Old.Path
			}
		}
	}
	for _, file := range p.modules {
		for _, required := range file.Require {
			if names(required.Path) {
				return required.Path
			}
		}
	}
	return ""
}

// checkToolchain is needed as Go passes over a `toolchain` line if GOTOOLCHAIN forbids a download.
func (p *project) checkToolchain() error {
	if p.build.KeepsToolchain {
		return nil
	}
	said, err := output(p.host.Dir, p.environment(), "go", "env", "GOVERSION")
	if err != nil {
		return p.cannotBeHad(toolchain, err)
	}
	deciding, inUse := p.files()[0], strings.Fields(string(said))[0]
	for _, wanted := range []string{"go" + deciding.Go, deciding.Toolchain} {
		if version.IsValid(inUse) && version.Compare(inUse, wanted) < 0 {
			return p.cannotBeHad(toolchain, fmt.Errorf("%s asks for %s, and GOTOOLCHAIN keeps Go at %s", deciding.path, wanted, inUse))
		}
	}
	return nil
}

// applyLeaveOut has Go read edited copies of the client's files. It builds in a workspace of its
// own, as only there does Go accept versions and checksums that go.mod and go.sum lack.
func (p *project) applyLeaveOut() error {
	if len(p.leaveOut)+len(p.additions) == 0 {
		return nil
	}
	if slices.Contains(p.leaveOut, p.host.Path) {
		return errors.New("`leave_out` names the client's own module")
	}
	p.build.KeepsToolchain = slices.Contains(p.leaveOut, toolchain)
	var newest string
	if p.build.KeepsToolchain {
		said, err := output(p.work.dir, []string{"GOWORK=off", "GOTOOLCHAIN=local"}, "go", "env", "GOVERSION")
		if err != nil {
			return err
		}
		newest = strings.TrimPrefix(strings.Fields(string(said))[0], "go")
	}
	p.findDropped()
	for at, file := range p.modules {
		name := fmt.Sprintf("module-%d.mod", at+1)
		if err := p.editCopy("mod", file, name, append(p.edits(file, newest), p.additions...)); err != nil {
			return err
		}
		p.build.Overlay[file.path] = name
	}
	p.build.Workspace = "client.work"
	return p.editCopy("work", p.files()[0], p.build.Workspace, p.workspaceEdits(newest))
}

// findDropped asks for the release of each module that is left out, which stands in for a replacement.
func (p *project) findDropped() {
	for _, file := range p.modules {
		for _, required := range file.Require {
			if !slices.Contains(p.leaveOut, required.Path) {
				continue
			}
			if _, err := p.work.goCommand("mod", "download", required.query()); err != nil {
				p.dropped = append(p.dropped, required.Path)
			}
		}
	}
}

// edits returns the flags of `go mod edit` for a file. newest is the latest version of Go that it may ask for, if any.
func (p *project) edits(file modFile, newest string) []string {
	var edits []string
	if newest != "" {
		edits = append(edits, "-toolchain=none")
		if version.Compare("go"+file.Go, "go"+newest) > 0 {
			edits = append(edits, "-go="+newest)
		}
	}
	for _, line := range file.Replace {
		if slices.Contains(p.leaveOut, line.Old.Path) {
			edits = append(edits, "-dropreplace="+line.Old.query())
		}
	}
	for _, required := range file.Require {
		if slices.Contains(p.dropped, required.Path) {
			edits = append(edits, "-droprequire="+required.Path)
		}
	}
	return edits
}

// workspaceEdits also makes the folders absolute, since the copy lies elsewhere.
func (p *project) workspaceEdits(newest string) []string {
	var edits []string
	if file := p.workFile; file == nil {
		// Workspaces came with Go 1.18.
		own := p.modules[0]
		line := "go" + cmp.Or(own.Go, "1.18")
		line = slices.MaxFunc([]string{line, "go1.18"}, version.Compare)
		edits = append([]string{"-go=" + line[2:], "-toolchain=" + cmp.Or(own.Toolchain, "none")}, p.edits(modFile{Go: own.Go}, newest)...)
	} else {
		edits = p.edits(*file, newest)
		for _, used := range file.Use {
			edits = append(edits, "-dropuse="+used.DiskPath)
		}
		for _, line := range file.Replace {
			if !slices.Contains(p.leaveOut, line.Old.Path) {
				edits = append(edits, "-replace="+file.argument(line))
			}
		}
	}
	for _, file := range p.modules {
		if !slices.Contains(p.leaveOut, file.Module.Path) {
			edits = append(edits, "-use="+file.dir())
		}
	}
	return edits
}

// editCopy starts a go.work from nothing if the original is a go.mod.
func (p *project) editCopy(kind string, original modFile, name string, edits []string) error {
	text, err := os.ReadFile(original.path)
	if kind == "work" && p.workFile == nil {
		text = nil
	}
	copied := editedFolder + "/" + name
	if err == nil {
		err = p.work.write(copied, string(text))
	}
	if err == nil {
		_, err = p.work.goCommand(slices.Concat([]string{kind, "edit", "-fmt"}, edits, []string{copied})...)
	}
	if err == nil {
		text, err = os.ReadFile(p.work.path(copied))
	}
	p.build.Files[name] = string(text)
	return err
}

// checkImports reports whether a package needs a module that the build goes without. It fails if
// it needs one that cannot be had, and is not left out.
func (p *project) checkImports(all map[string]*listedPackage, listed *listedPackage) (isDropped bool, _ error) {
	var lacked error
	for _, importPath := range append([]string{listed.ImportPath}, listed.Deps...) {
		switch needed := all[importPath]; {
		case needed == nil || needed.Error == nil:
		case needed.Dir == "" && slices.ContainsFunc(p.dropped, func(name string) bool { return isWithin(importPath, name) }):
			return true, nil
		case p.culprit(needed.Error.Err) != "":
			lacked = cmp.Or(lacked, p.explain(errors.New(needed.Error.Err)))
		}
	}
	return false, lacked
}
