package declare

import "sszdiff/adapter/schema"

// FastSSZ is the dialect of sszgen.
type FastSSZ struct{}

func init() {
	Codecs["fastssz"] = Codec{Adapter: "fastssz", Dialect: FastSSZ{}, Cost: 8}
}

// ForSource implements Dialect.
func (d FastSSZ) ForSource(string) (Dialect, []string) {
	return d, nil
}

// Module implements Dialect.
func (FastSSZ) Module() string {
	return "github.com/ferranbt/fastssz"
}

// Generator implements Dialect. sszgen takes every struct of the file.
func (d FastSSZ) Generator(string, []string) []string {
	return []string{d.Module() + "/sszgen", "-path", SourceFile, "-output", GeneratedFile}
}

// sszgen has no wide integers and no bitvectors. Its users write byte arrays instead, and so does
// this, wherever the roots are the same.
func (FastSSZ) spells(t *schema.Type) bool {
	switch {
	case t.IsProgressive() || t.Kind == schema.Union:
		return false
	case t.Element != nil:
		// Two Uint128 share a chunk, but two 16-byte arrays do not.
		return t.Element.Bits != 128
	}
	return true
}

func (FastSSZ) standsAlone(t *schema.Type) bool {
	return t.Kind == schema.Container
}

func (FastSSZ) tags(t *schema.Type) []string {
	innermost := t
	for innermost.Element != nil {
		innermost = innermost.Element
	}
	tags := dimensionTag("ssz-size", t, func(level *schema.Type) any {
		switch {
		case level.Kind == schema.Vector:
			return level.Length
		case level.Kind == schema.Bitvector || level.Bits > 64:
			return *level.Size
		}
		return nil
	})
	tags = append(tags, dimensionTag("ssz-max", t, func(level *schema.Type) any {
		if level.Limit == nil {
			return nil
		}
		return *level.Limit
	})...)
	if innermost.Kind == schema.Bitlist {
		tags = append(tags, `ssz:"bitlist"`)
	}
	return tags
}
