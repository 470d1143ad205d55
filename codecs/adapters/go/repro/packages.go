package repro

import (
	"go/scanner"
	"go/token"
	"strconv"
	"strings"
)

// NamePackages rewrites each package in a manifest's expression, which has it as a quoted path
// before a dot. Go gives that no other meaning, as a string has no fields or methods.
func NamePackages(expression string, name func(path string) string) string {
	var tokens scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(expression))
	tokens.Init(file, []byte(expression), nil, 0)
	var named strings.Builder
	var quoted string
	for copied, start := 0, 0; ; {
		position, kind, text := tokens.Scan()
		if kind == token.EOF {
			return named.String() + expression[copied:]
		}
		if path, err := strconv.Unquote(quoted); err == nil && kind == token.PERIOD {
			named.WriteString(expression[copied:start] + name(path))
			copied = start + len(quoted)
		}
		if quoted = ""; kind == token.STRING {
			quoted, start = text, file.Offset(position)
		}
	}
}
