package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// sszCall matches the names that Go's libraries and clients give to their methods.
var sszCall = regexp.MustCompile(`^((Unm|M)arshalSSZ|(De|En)codeSSZ|HashSSZ|HashTreeRoot)$`)

// discovery is what `sszdiff init` is told of a checkout.
type discovery struct {
	Package     string         `json:"package"`
	Settings    map[string]any `json:"settings"`
	Candidates  []candidate    `json:"candidates"`
	Unavailable [][2]string    `json:"unavailable"`
	Doubts      []string       `json:"doubts"`
}

type candidate struct {
	Path     string   `json:"path"`
	Name     string   `json:"name"`
	Fields   []string `json:"fields"`
	Obstacle string   `json:"obstacle,omitempty"`
}

// discover leaves out one thing after another, until the rest of the checkout can be loaded.
func discover(chosen options, work workspace) error {
	var client description
	unavailable := [][2]string{}
	for {
		found, err := discoverWith(chosen, work, client)
		var lacked *unavailableError
		if errors.As(err, &lacked) {
			client.LeaveOut = append(client.LeaveOut, lacked.name)
			unavailable = append(unavailable, [2]string{lacked.name, strings.Join(strings.Fields(lacked.cause.Error()), " ")})
			continue
		} else if err != nil {
			return err
		}
		found.Unavailable = unavailable
		return json.NewEncoder(os.Stdout).Encode(found)
	}
}

func discoverWith(chosen options, work workspace, client description) (*discovery, error) {
	p, err := openProject(work, chosen, client)
	if err != nil {
		return nil, err
	}
	// From the top of a workspace, any of its modules may be the client.
	hosts := []module{p.host}
	if !isSameFolder(p.host.Dir, chosen.checkout) {
		hosts = nil
		for _, file := range p.modules {
			hosts = append(hosts, module{Path: file.Module.Path, Dir: file.dir()})
		}
	}
	arguments := []string{"-deps"}
	for _, host := range hosts {
		// Go would pass over a hidden folder at the end of an absolute path.
		folder, err := filepath.Rel(p.host.Dir, host.Dir)
		if err != nil {
			return nil, err
		}
		arguments = append(arguments, "./"+folder+"/...")
	}
	listed, err := p.list(arguments...)
	if err != nil {
		return nil, err
	}
	index := &typeIndex{listed: listed, read: map[string]map[string]*declaredType{}}
	var own []*declaredType
	for _, host := range hosts {
		types := index.ownTypes(host.Path)
		if len(types) > len(own) {
			own, p.client = types, host
		}
	}
	found := &discovery{Package: p.client.Path, Settings: map[string]any{}, Candidates: []candidate{}, Doubts: []string{}}
	used := index.withParts(own)
	for _, declared := range used {
		described, err := p.describe(index, declared)
		if err != nil {
			return nil, err
		}
		for _, wrapper := range own {
			switch name := wrapper.spec.Name; {
			case !name.IsExported() || !index.wraps(wrapper, declared):
			case name.Name == described.Name:
				described.Obstacle = "the client calls it through a type of its own"
			default:
				const doubt = "%s wraps %s, which is tested in its place. To test the wrapper, give its path under [names]."
				found.Doubts = append(found.Doubts, fmt.Sprintf(doubt, p.pathOf(wrapper), described.Name))
			}
		}
		found.Candidates = append(found.Candidates, described)
	}
	found.chooseCalls(index, used)
	found.chooseTags(listed)
	for _, err := range index.unreadable {
		found.Doubts = append(found.Doubts, fmt.Sprintf("The types of a package are not known, as it does not parse: %v", err))
	}
	return found, nil
}

func (x *typeIndex) hasCalls(declared *declaredType) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(x.methodsOf(declared, 0))), sszCall.MatchString)
}

// ownTypes returns a module's types that have an SSZ call.
func (x *typeIndex) ownTypes(modulePath string) (own []*declaredType) {
	for _, importPath := range slices.Sorted(maps.Keys(x.listed)) {
		if listed := x.listed[importPath]; listed.Module == nil || listed.Module.Path != modulePath {
			continue
		}
		types := x.typesOf(importPath)
		for _, name := range slices.Sorted(maps.Keys(types)) {
			if x.hasCalls(types[name]) {
				own = append(own, types[name])
			}
		}
	}
	return own
}

// withParts adds the types with an SSZ call that these hold at any depth, in any module.
func (x *typeIndex) withParts(wholes []*declaredType) []*declaredType {
	all := slices.Clone(wholes)
	for at := 0; at < len(all); at++ {
		for _, part := range x.parts(all[at]) {
			if !slices.Contains(all, part) {
				all = append(all, part)
			}
		}
	}
	return slices.DeleteFunc(all, func(it *declaredType) bool { return !x.hasCalls(it) })
}

// wraps reports whether a struct has no field but the embedded inner type.
func (x *typeIndex) wraps(outer, inner *declaredType) bool {
	structure, isStruct := outer.spec.Type.(*ast.StructType)
	if !isStruct || structure.Fields.NumFields() != 1 {
		return false
	}
	only := structure.Fields.List[0]
	return only.Names == nil && x.resolve(outer, only.Type) == inner
}

// pathOf returns a type's path as a manifest has it.
func (p *project) pathOf(declared *declaredType) string {
	folder := declared.listed.ImportPath
	if within, isOwn := strings.CutPrefix(folder, p.client.Path+"/"); isOwn && declared.listed.Module.Path == p.client.Path {
		folder = within
	}
	return folder + "." + declared.spec.Name.Name
}

func (p *project) describe(index *typeIndex, declared *declaredType) (candidate, error) {
	name, importPath := declared.spec.Name, declared.listed.ImportPath
	described := candidate{Path: p.pathOf(declared), Name: name.Name, Fields: index.fieldsOf(declared, 0)}
	isDropped, err := p.checkImports(index.listed, declared.listed)
	switch {
	case !name.IsExported():
		described.Obstacle = "it is private"
	case declared.spec.TypeParams != nil:
		described.Obstacle = "it has type parameters; an alias that gives them would do"
	case declared.listed.Name == "main":
		described.Obstacle = "it is in a package main, which cannot be imported"
	case !isWithin(importPath, p.client.Path) && strings.Contains(importPath+"/", "/internal/"):
		described.Obstacle = "it is internal to another module"
	case isDropped:
		described.Obstacle = "its package needs a module that is left out"
	default:
		return described, err
	}
	return described, nil
}
