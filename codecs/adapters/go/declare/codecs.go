package declare

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
)

// Codec is one way to use one library.
type Codec struct {
	// Adapter is the package under libraries/ that calls the library. It stands apart from the
	// dialect because the builder needs that before it has fetched the library.
	Adapter string
	Dialect Dialect
	// Cost is the codec's time for a small input, in units of a Rust library's.
	Cost int
}

// Codecs are by name. Each dialect's file enters its own.
var Codecs = map[string]Codec{}

// declares reports whether a line of the package's source starts with opening.
func declares(packageDir, opening string) bool {
	// A version without the package has none of its features.
	entries, _ := os.ReadDir(packageDir)
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool {
		if filepath.Ext(entry.Name()) != ".go" {
			return false
		}
		source, err := os.ReadFile(filepath.Join(packageDir, entry.Name()))
		return err == nil && bytes.Contains(source, []byte("\n"+opening))
	})
}
