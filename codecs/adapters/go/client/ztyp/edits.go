package ztyp

import (
	"fmt"
	"strings"

	"github.com/protolambda/ztyp/view"

	"sszdiff/adapter/child"
	"sszdiff/adapter/client"
	"sszdiff/adapter/client/ztyp/trees"
	"sszdiff/adapter/schema"
)

// action is a function of the package trees, and how a reproducer spells it.
type action struct {
	do     trees.Action
	source string
}

// actions are by the protocol's name for a step. ztyp has no equality and no slices.
var actions = map[string]action{
	"root":              {trees.Hash, "Hash"},
	"clone":             {trees.Clone, "Clone"},
	"set":               {trees.Set, "Set"},
	"set-bit":           {trees.Set, "Set"},
	"append":            {trees.Append, "Append"},
	"append-bit":        {trees.Append, "Append"},
	"pop":               {trees.Pop, "Pop"},
	"pop-bit":           {trees.Pop, "Pop"},
	"read":              {trees.Read, "Read"},
	"read-all":          {trees.ReadAll, "ReadAll"},
	"read-range":        {trees.ReadRange, "ReadRange"},
	"read-bits":         {trees.ReadBits, "ReadBits"},
	"iterate":           {trees.Iterate, "Iterate"},
	"append-past-limit": {trees.Misuse(trees.Append), "Misuse(Append)"},
	"set-past-end":      {trees.Misuse(trees.Set), "Misuse(Set)"},
	"set-bit-past-end":  {trees.Misuse(trees.Set), "Misuse(Set)"},
	"read-past-end":     {trees.Misuse(trees.Fetch), "Misuse(Fetch)"},
}

// plannedStep has the arguments of trees.Take.
type plannedStep struct {
	action
	path []uint64
	step trees.Step
}

// viewType is a view's type, and the spec's that it stands for.
type viewType struct {
	spec *schema.Type
	own  view.TypeDef
}

// plan reports whether ztyp has a call for every step.
func (v viewType) plan(steps []schema.Step) ([]plannedStep, bool) {
	var planned []plannedStep
	for _, asked := range steps {
		if asked.Op == "rebase" || asked.Op == "rebase-on" {
			continue
		}
		path, isThere := v.ownPath(asked.Path)
		next := plannedStep{action: actions[asked.Op], path: path, step: trees.Step{
			Plain: asked.Plain, Index: asked.Index, Start: asked.Start, End: asked.End,
			Bit: asked.Bit || asked.Op == "set-bit-past-end", EditClone: asked.EditClone, Way: asked.Way,
		}}
		if !isThere || next.do == nil || asked.Op == "set" && len(path) == 0 {
			return nil, false
		}
		if asked.Op == "set" {
			next.path, next.step.Index = path[:len(path)-1], path[len(path)-1]
		}
		planned = append(planned, next)
	}
	return planned, true
}

// ownPath leaves out the steps into containers that the client does without.
func (v viewType) ownPath(path []uint64) (own []uint64, isThere bool) {
	for _, position := range path {
		container, isContainer := v.own.(*view.ContainerTypeDef)
		if !isContainer || client.Unwrapped(v.spec, len(container.Fields)) == v.spec {
			if isContainer && position >= container.FieldCount() {
				return nil, false
			}
			own, v.own = append(own, position), trees.PartType(v.own, position)
		}
		if v.spec = v.spec.Part(position); v.own == nil {
			return nil, false
		}
	}
	return own, true
}

func (v viewType) edit(value any, steps []schema.Step) ([]byte, error) {
	planned, hasCalls := v.plan(steps)
	if !hasCalls {
		return nil, child.ErrUnsupported
	}
	editor := &trees.Editor{Value: value.(*trees.Held).View}
	for _, next := range planned {
		if err := trees.Take(editor, next.do, next.path, next.step); err != nil {
			return nil, unlessLacking(err)
		}
	}
	return trees.Finish(editor)
}

func (v viewType) spellEdit(steps []schema.Step) (string, bool) {
	planned, hasCalls := v.plan(steps)
	var source strings.Builder
	source.WriteString("editor := &Editor{Value: value.View}\n")
	for _, next := range planned {
		path := strings.ReplaceAll(strings.Trim(fmt.Sprint(next.path), "[]"), " ", ", ")
		fmt.Fprintf(&source, "if err := Take(editor, %s, []uint64{%s}, %s); err != nil {\nreturn nil, err\n}\n", next.source, path, spellStep(next.step))
	}
	return source.String() + "return Finish(editor)", hasCalls
}

func spellStep(step trees.Step) string {
	var fields []string
	if len(step.Plain) > 0 {
		fields = append(fields, fmt.Sprintf(`Plain: unhex("%x")`, step.Plain))
	}
	for _, field := range []struct {
		name  string
		value any
	}{{"Index", step.Index}, {"Start", step.Start}, {"End", step.End}, {"Bit", step.Bit}, {"EditClone", step.EditClone}, {"Way", step.Way}} {
		if text := fmt.Sprint(field.value); text != "0" && text != "false" {
			fields = append(fields, field.name+": "+text)
		}
	}
	return "Step{" + strings.Join(fields, ", ") + "}"
}

// unlessLacking keeps the lack of a call from passing for the library's refusal.
func unlessLacking(err error) error {
	if err == trees.ErrNoCall {
		return child.ErrUnsupported
	}
	return err
}
