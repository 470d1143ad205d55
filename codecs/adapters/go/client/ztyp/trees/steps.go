package trees

import (
	"bytes"
	"encoding/binary"

	"github.com/protolambda/ztyp/codec"
	"github.com/protolambda/ztyp/tree"
	"github.com/protolambda/ztyp/view"
)

// Editor is a value on its way through steps.
type Editor struct {
	Value    view.View
	setAside []view.View
	result   bytes.Buffer
}

// Step has what an action needs, besides the part that it acts on.
type Step struct {
	Plain             []byte
	Index, Start, End uint64
	Bit, EditClone    bool
	// Way chooses among the calls that do the same.
	Way int
}

// Action is what a step does to a part of the editor's value.
type Action func(editor *Editor, part view.View, step Step) error

// Take does one step to the part at the path.
func Take(editor *Editor, action Action, path []uint64, step Step) error {
	part, err := partAt(editor.Value, path)
	if err != nil {
		return err
	}
	return action(editor, part, step)
}

// Finish returns what the steps gave, and then the root and the encoding of each value.
func Finish(editor *Editor) ([]byte, error) {
	result := editor.result.Bytes()
	for _, value := range append(editor.setAside, editor.Value) {
		root := value.HashTreeRoot(tree.GetHashFn())
		var err error
		if result, err = Encode(value, append(result, root[:]...)); err != nil {
			return nil, err
		}
	}
	return result, nil
}

// Hash adds the root to the result.
func Hash(editor *Editor, value view.View, _ Step) error {
	root := value.HashTreeRoot(tree.GetHashFn())
	editor.result.Write(root[:])
	return nil
}

// Clone sets either the value or its clone aside.
func Clone(editor *Editor, value view.View, step Step) (err error) {
	var other view.View
	if step.Way%2 == 0 {
		other, err = value.Copy()
	} else {
		other, err = value.Type().ViewFromBacking(value.Backing(), nil)
	}
	if step.EditClone {
		editor.Value, other = other, value
	}
	editor.setAside = append(editor.setAside, other)
	return err
}

func givenPart(holder view.View, step Step) (view.View, error) {
	if _, hasBits := holder.(iterable[view.BitIter]); hasBits {
		return view.BoolView(step.Bit), nil
	}
	definition := PartType(holder.Type(), step.Index)
	if definition == nil {
		return nil, ErrNoCall
	}
	return Build(definition, bytes.NewBuffer(step.Plain))
}

// Set replaces a field, an element or a bit.
func Set(_ *Editor, holder view.View, step Step) error {
	given, err := givenPart(holder, step)
	if err != nil {
		return err
	}
	// Only a view with parts has a hook to the one that holds it.
	if _, err := partCount(given); err != nil || step.Way%2 == 0 {
		return setPart(holder, step.Index, given)
	}
	part, err := getPart(holder, step.Index)
	if err != nil {
		return err
	}
	return part.SetBacking(given.Backing())
}

// Append adds an element or a bit.
func Append(_ *Editor, list view.View, step Step) error {
	given, err := givenPart(list, step)
	if err != nil {
		return err
	}
	return appendPart(list, given)
}

// Pop drops the last element or bit.
func Pop(_ *Editor, list view.View, _ Step) error {
	if own, canPop := list.(interface{ Pop() error }); canPop {
		return own.Pop()
	}
	return ErrNoCall
}

// Fetch takes an element, and does nothing with it.
func Fetch(_ *Editor, holder view.View, step Step) error {
	_, err := getPart(holder, step.Index)
	return err
}

// Misuse adds 0 to the result if the action is refused, and else 1.
func Misuse(action Action) Action {
	return func(editor *Editor, part view.View, step Step) error {
		switch err := action(editor, part, step); err {
		case ErrNoCall:
			return err
		case nil:
			return editor.result.WriteByte(1)
		}
		return editor.result.WriteByte(0)
	}
}

// Read adds the part to the result.
func Read(editor *Editor, part view.View, step Step) error {
	return writePlain(codec.NewEncodingWriter(&editor.result), part, step.Way)
}

// ReadBits adds their count, and a byte for each.
func ReadBits(editor *Editor, part view.View, step Step) error {
	bits, err := bitsOf(part, step.Way)
	addCounted(editor, uint64(len(bits)), bits)
	return err
}

// ReadAll adds the count of the elements, and each of them.
func ReadAll(editor *Editor, holder view.View, step Step) error {
	return addElements(editor, 0, func(visit func(view.View) error) error { return eachPart(holder, step.Way, visit) })
}

// ReadRange takes the elements one by one, as there is no call for several.
func ReadRange(editor *Editor, holder view.View, step Step) error {
	return addElements(editor, 0, func(visit func(view.View) error) error { return eachInRange(holder, step.Start, step.End, visit) })
}

// Iterate skips the elements before the start, as an iterator always begins with the first.
func Iterate(editor *Editor, holder view.View, step Step) error {
	return addElements(editor, step.Start, func(visit func(view.View) error) error { return eachPart(holder, byIter+step.Way%2, visit) })
}

func addElements(editor *Editor, skipped uint64, each func(visit func(view.View) error) error) error {
	var elements bytes.Buffer
	var seen uint64
	out := codec.NewEncodingWriter(&elements)
	err := each(func(element view.View) error {
		if seen++; seen <= skipped {
			return nil
		}
		return writePlain(out, element, byGet)
	})
	addCounted(editor, seen-skipped, elements.Bytes())
	return err
}

func addCounted(editor *Editor, count uint64, items []byte) {
	editor.result.Write(append(binary.LittleEndian.AppendUint64(nil, count), items...))
}
