// Package trees builds, reads and edits ztyp's views. Reproducers quote its declarations, so it
// imports nothing of the adapter, and its types have no methods.
package trees

import _ "embed"

var (
	//go:embed coding.go
	codingSource string
	//go:embed build.go
	buildSource string
	//go:embed parts.go
	partsSource string
	//go:embed read.go
	readSource string
	//go:embed steps.go
	stepsSource string
)

// Sources are the files that a reproducer may quote from.
var Sources = []string{codingSource, buildSource, partsSource, readSource, stepsSource}
