package declare

import (
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"sszdiff/adapter/schema"
)

// A spec value's name says what it is, so the tags alone tell which values a package needs.
var specValueName = regexp.MustCompile(`\bSPEC_(\d+)\b`)

// unknownName is that of a spec value which the library is not given.
const unknownName = "NOT_IN_SPEC"

// bound is how a length or a limit is written in a static tag, and in its dynamic counterpart.
type bound struct {
	static     uint64
	expression string
}

// expressions each come to a given number, which is not zero, by another rule of the library's language.
var expressions = []func(uint64) string{
	specValue,
	func(n uint64) string { return fmt.Sprintf("%s+%s*%s", specValue(n%8), specValue(n/8), specValue(8)) },
	func(n uint64) string { return fmt.Sprintf("(%s+5)*2-%s-10", specValue(n), specValue(n)) },
	// A fraction is rounded up, and only at the end.
	func(n uint64) string { return fmt.Sprintf("(%s*8-7)/%s", specValue(n), specValue(8)) },
	func(n uint64) string { return fmt.Sprintf("%s/3*3", specValue(n)) },
	func(n uint64) string { return fmt.Sprintf("%s-%s%%4+3", specValue(n), specValue(3+4*(n%5))) },
	func(n uint64) string { return fmt.Sprintf("%s:%d*%s:7", unknownName, n, specValue(1)) },
}

func specValue(n uint64) string {
	return fmt.Sprint("SPEC_", n)
}

// spellBound chooses by the type's structure, so that a type is declared alike in every build and
// in its reproducers. A quarter of the types keep a static tag alone.
func (d DynamicSSZ) spellBound(level *schema.Type, right uint64) bound {
	choice := int(crc32.ChecksumIEEE([]byte(level.Structure)) >> 1)
	other, hasOther := otherDefault(level, right, choice/8%2 == 0)
	switch {
	case !d.SpecValues || choice%8 < 2:
		return bound{right, fmt.Sprint(right)}
	case choice%8 == 2 || !hasOther:
		return bound{right, unknownName + "*2"}
	}
	return bound{other, expressions[choice/16%len(expressions)](right)}
}

// otherDefault is a static default that gives wrong answers if the spec value does not replace it.
func otherDefault(level *schema.Type, right uint64, prefersLarger bool) (uint64, bool) {
	// These are Go arrays, which have no room for more.
	canGrow := !level.IsByteVector() && level.Kind != schema.Bitvector && right < math.MaxUint32
	if canGrow && (prefersLarger || right == 1) {
		return 2*right + 1, true
	}
	return right / 2, right > 1
}

// boundTags returns ssz-KEY and dynssz-KEY, and whether the second has an expression for any level of t.
func (d DynamicSSZ) boundTags(key string, t *schema.Type, number func(*schema.Type) *uint64) (static, dynamic []string, isNeeded bool) {
	tag := func(prefix string, side func(bound) any) []string {
		return dimensionTag(prefix+key, t, func(level *schema.Type) any {
			if right := number(level); right != nil {
				return side(d.spellBound(level, *right))
			}
			return nil
		})
	}
	static = tag("ssz-", func(spelled bound) any { return spelled.static })
	dynamic = tag("dynssz-", func(spelled bound) any { return spelled.expression })
	return static, dynamic, len(static) > 0 && dynamic[0] != "dyn"+static[0]
}

// SpecValues declares a variable with the spec values that the package's tags name.
func (p *Package) SpecValues(variable string) string {
	values := map[string]string{}
	// A client's types have no dialect, and are not declared anew.
	if p.dialect != nil {
		for _, match := range specValueName.FindAllStringSubmatch(p.Source("main"), -1) {
			values[match[0]] = match[1]
		}
	}
	var entries strings.Builder
	for _, name := range slices.Sorted(maps.Keys(values)) {
		fmt.Fprintf(&entries, "\t%q: uint64(%s),\n", name, values[name])
	}
	return fmt.Sprintf("var %s = map[string]any{\n%s}\n", variable, &entries)
}
