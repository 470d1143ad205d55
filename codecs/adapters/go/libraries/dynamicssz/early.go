//go:build early

// Early releases have no options, and no readers or writers.

package dynamicssz

import dynssz "github.com/pk910/dynamic-ssz"

const preamble = "var codec = dynssz.NewDynSsz(specValues)\n\nfunc init() { codec.NoFastSsz = true }"

func withoutFastSSZ(specValues map[string]any) *dynssz.DynSsz {
	codec := dynssz.NewDynSsz(specValues)
	codec.NoFastSsz = true
	return codec
}
