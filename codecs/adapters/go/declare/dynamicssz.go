package declare

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"sszdiff/adapter/schema"
)

const dynamicSSZModule = "github.com/pk910/dynamic-ssz"

// DynamicSSZ is the dialect of dynamic-ssz, with what the version under test has.
type DynamicSSZ struct {
	// Generated is set if the types are to have methods from dynssz-gen.
	Generated bool
	// Annotations is set if a type that is no struct can be given tags.
	Annotations bool
	// Unions is set if there are classic unions, and compatible ones with chosen selectors.
	Unions bool
	// UnsizedStreams is set if a reader can be decoded without its length.
	UnsizedStreams bool
	// SpecValues is set if lengths and limits are also to come from spec values.
	SpecValues bool
	// Bounds is set if a type's descriptor has the least size of its encodings.
	Bounds bool
	// Early is set if there are no options, readers or writers.
	Early bool
}

func init() {
	Codecs["dynamic-ssz"] = Codec{Adapter: "dynamicssz", Dialect: DynamicSSZ{}, Cost: 16}
	Codecs["dynamic-ssz-gen"] = Codec{Adapter: "dynamicssz", Dialect: DynamicSSZ{Generated: true}, Cost: 16}
}

// ForSource implements Dialect.
func (d DynamicSSZ) ForSource(libraryDir string) (Dialect, []string) {
	d.Annotations = declares(filepath.Join(libraryDir, "sszutils"), "func Annotate[")
	d.Unions = declares(libraryDir, "type Union[")
	d.UnsizedStreams = declares(libraryDir, "func WithMaxStreamSize(")
	// Earlier releases work expressions out in floating point, which cannot hold every limit.
	d.SpecValues = !d.Generated && declares(libraryDir, "func evalIntSpecExpression(")
	d.Bounds = declares(filepath.Join(libraryDir, "ssztypes"), "func (td *TypeDescriptor) SetMinSize(")
	d.Early = !declares(libraryDir, "func WithNoFastSsz(")
	var tags []string
	if d.Early {
		tags = append(tags, "early")
	}
	if !d.Bounds {
		tags = append(tags, "nobounds")
	}
	return d, tags
}

// Module implements Dialect.
func (DynamicSSZ) Module() string {
	return dynamicSSZModule
}

// Generator implements Dialect.
func (d DynamicSSZ) Generator(packageName string, names []string) []string {
	if !d.Generated {
		return nil
	}
	command := []string{
		dynamicSSZModule + "/dynssz-gen", "-package", ".", "-package-name", packageName, "-output", GeneratedFile,
		"-without-fastssz", "-types", strings.Join(names, ","),
	}
	if d.Early {
		return command
	}
	return append(command, "-with-streaming")
}

func (d DynamicSSZ) spells(t *schema.Type) bool {
	if t.Kind == schema.Union {
		return d.Unions
	}
	// The library reads a limit of zero as no limit.
	return t.Limit == nil || *t.Limit > 0
}

func (d DynamicSSZ) standsAlone(t *schema.Type) bool {
	switch t.Kind {
	case schema.Container:
		return true
	case schema.Union:
		// An alias can have no methods, so the library would fall back on reflection.
		return !d.Generated
	}
	return d.Annotations || len(d.tags(t)) == 0
}

func (d DynamicSSZ) tags(t *schema.Type) []string {
	length := func(kind string) func(*schema.Type) *uint64 {
		return func(level *schema.Type) *uint64 {
			if level.Kind != kind {
				return nil
			}
			length := uint64(level.Length)
			return &length
		}
	}
	sizes, dynamicSizes, needsSizes := d.boundTags("size", t, length(schema.Vector))
	bits, dynamicBits, needsBits := d.boundTags("bitsize", t, length(schema.Bitvector))
	limits, dynamicLimits, needsLimits := d.boundTags("max", t, func(level *schema.Type) *uint64 { return level.Limit })
	tags := slices.Concat(dimensionTag("ssz-type", t, explicitType), sizes, limits, bits)
	// The library reads these two as one tag, and refuses it if a level is missing from both.
	if needsSizes || needsBits {
		tags = slices.Concat(tags, dynamicSizes, dynamicBits)
	}
	if needsLimits {
		tags = append(tags, dynamicLimits...)
	}
	return tags
}

// explicitType names the types that the library cannot tell from their Go types.
func explicitType(t *schema.Type) any {
	switch {
	case t.Bits > 64:
		return fmt.Sprintf("uint%d", t.Bits)
	case t.IsProgressive() && t.Kind != schema.Container:
		return "progressive-" + t.Kind
	case t.Kind == schema.Bitvector || t.Kind == schema.Bitlist:
		return t.Kind
	}
	return nil
}
