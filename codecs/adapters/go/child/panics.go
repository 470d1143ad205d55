package child

import (
	"fmt"
	"path"
	"regexp"
	"runtime"
	"strings"
)

const (
	adapterModule    = "sszdiff/adapter/"
	generatedPackage = adapterModule + "generated."
	// expressionMark is in the file name that the builder gives to a manifest's expression.
	expressionMark = "[expressions]"

	// shortBuffer is one fault with many sites: each line that writes may be the first to pass the end.
	shortBuffer = "overruns a short buffer"
)

var (
	numbers    = regexp.MustCompile(`-?\d+`)
	dependency = regexp.MustCompile(`^.*/([^/]+)@[^/]*`)
	// A module of the client's go.work has no version. No package of Go's own starts with a domain.
	workspaceModule = regexp.MustCompile(`^[^/]+\.[^/]+/`)
	moduleVersion   = regexp.MustCompile(`^@[^/]*`)
)

// withCause returns a panic's payload with the cause that its site shares with others.
func withCause(cause string, payload []byte) []byte {
	return append([]byte(cause+"\t"), payload...)
}

// describePanic returns the payload for a panic that is being recovered. If the adapter raised it
// and not the library, it panics again, so that the library is not blamed.
func describePanic(cause any, codec Codec) []byte {
	libraryModule := codec.Setup.Module
	message := fmt.Sprint(cause)
	var stack [128]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(0, stack[:])])
	isBelowPanic := false
	for hasMore := true; hasMore; {
		var frame runtime.Frame
		frame, hasMore = frames.Next()
		file, isLibrary := strings.CutPrefix(frame.File, libraryModule)
		switch {
		case !isBelowPanic:
			isBelowPanic = frame.Function == "runtime.gopanic"
		case strings.Contains(frame.File, expressionMark):
			return fmt.Appendf(nil, "the manifest's expression\n%s", message)
		case strings.HasPrefix(frame.Function, adapterModule) && !strings.HasPrefix(frame.Function, generatedPackage):
			hasMore = false
		case isLibrary:
			file = path.Base(libraryModule) + moduleVersion.ReplaceAllString(file, "")
			return fmt.Appendf(nil, "%s:%d\n%s", file, frame.Line, message)
		case codec.Client != nil && dependency.MatchString(frame.File):
			return fmt.Appendf(nil, "%s:%d\n%s", dependency.ReplaceAllString(frame.File, "$1"), frame.Line, message)
		case codec.Client != nil && workspaceModule.MatchString(frame.File):
			return fmt.Appendf(nil, "%s:%d\n%s", frame.File, frame.Line, message)
		case strings.HasPrefix(frame.Function, generatedPackage):
			// Lines of generated code, and the numbers in the message, differ from type to type.
			firstLine, _, _ := strings.Cut(message, "\n")
			site := strings.Join(strings.Fields(numbers.ReplaceAllString(firstLine, "")), " ")
			return fmt.Appendf(nil, "generated code: %s\n%s", site, message)
		}
	}
	panic(cause)
}
