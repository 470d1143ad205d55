//go:build early

// Early releases have no options, and no readers or writers.

package dynamicssz

import dynssz "github.com/pk910/dynamic-ssz"

const preamble = "var codec = dynssz.NewDynSsz(nil)\n\nfunc init() { codec.NoFastSsz = true }"

func withoutFastSSZ() *dynssz.DynSsz {
	codec := dynssz.NewDynSsz(nil)
	codec.NoFastSsz = true
	return codec
}
