// Command build compiles a Go codec for a given set of types. Run it from the adapter's folder:
//
//	go run ./build -codec NAME -types FILE -out PATH [-version V | -checkout DIR] [-archive]
//	go run ./build -client FILE -out PATH (-version V | -checkout DIR [-work FILE])
//	go run ./build -discover -checkout DIR [-work FILE]
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"sszdiff/adapter/declare"
	"sszdiff/adapter/schema"
)

type options struct {
	codec, client, types, out, version, checkout string
	workFile, sources                            string
	archive, discover                            bool
}

func main() {
	var chosen options
	flag.StringVar(&chosen.codec, "codec", "", "a name among declare.Codecs")
	flag.StringVar(&chosen.client, "client", "", "a client's description as JSON, in place of -codec and -types")
	flag.StringVar(&chosen.types, "types", "", "a JSON list of TYPE trees")
	flag.StringVar(&chosen.out, "out", "", "where to write the program")
	flag.StringVar(&chosen.version, "version", "", "the library's release or commit, in place of the one in go.mod")
	flag.StringVar(&chosen.checkout, "checkout", "", "a local copy of the library, in place of a release")
	flag.StringVar(&chosen.workFile, "work", "", "the go.work that Go finds in a client's checkout")
	flag.StringVar(&chosen.sources, "sources", os.DevNull, "where to list the folders and files that a checkout's build reads")
	flag.BoolVar(&chosen.discover, "discover", false, "print what a checkout has for a manifest, as JSON")
	flag.BoolVar(&chosen.archive, "archive", false, "build a C archive with libFuzzer's coverage counters")
	flag.Parse()
	if err := build(chosen); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func build(chosen options) error {
	out, err := filepath.Abs(chosen.out)
	if err != nil {
		return err
	}
	work, err := newWorkspace()
	if err != nil {
		return err
	}
	defer work.remove()
	if chosen.discover {
		return discover(chosen, work)
	}
	if chosen.client != "" {
		return buildClient(chosen, work, out)
	}
	return buildLibrary(chosen, work, out)
}

func buildLibrary(chosen options, work workspace, out string) error {
	codec, isKnown := declare.Codecs[chosen.codec]
	switch {
	case !isKnown:
		return fmt.Errorf("-codec is %q, which no file in declare/ enters in Codecs", chosen.codec)
	case chosen.types == "" || chosen.out == "":
		return errors.New("-types and -out are required")
	case chosen.version != "" && chosen.checkout != "":
		return errors.New("give -version or -checkout, not both")
	}
	types, err := readTypes(chosen.types)
	if err != nil {
		return err
	}
	module := codec.Dialect.Module()
	if chosen.archive {
		work.instrumented = module
	}
	progress("fetching %s", module)
	library, err := work.fetch(module, chosen.version, chosen.checkout)
	if err != nil {
		return err
	}
	if chosen.checkout != "" {
		if err := writeSources(chosen.sources, []string{chosen.checkout}); err != nil {
			return err
		}
	}
	dialect, buildTags := codec.Dialect.ForSource(library.Dir)
	compiled, err := compileTypes(work, dialect, types)
	if err != nil {
		return err
	}
	if err := writeProgram(work, chosen.codec, dialect, library, compiled); err != nil {
		return err
	}
	progress("linking %s %s with %d types", chosen.codec, library.version(), len(compiled.wholes))
	if _, err := work.compile(buildTags, "-o", out, "./program"); err != nil || !chosen.archive {
		return err
	}
	linkerFlags, err := work.goCommand(slices.Concat([]string{"list"}, listingLinkerFlags, []string{"./program"})...)
	if err != nil {
		return err
	}
	return work.bundleStaticLibraries(out, linkerFlags)
}

func readTypes(path string) ([]*schema.Type, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var types []*schema.Type
	if err := json.Unmarshal(text, &types); err != nil {
		return nil, fmt.Errorf("%s is not a list of TYPE trees: %w", path, err)
	}
	for at, t := range types {
		if t == nil || t.Kind == "" || t.Structure == "" {
			return nil, fmt.Errorf("item %d of %s is not a TYPE tree", at, path)
		}
	}
	return types, nil
}

func progress(format string, arguments ...any) {
	fmt.Fprintf(os.Stderr, format+"\n", arguments...)
}
