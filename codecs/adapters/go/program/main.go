// Command program is a codec's child process. The builder adds the file that sets codec.
//
// With `-bare STRUCTURE HEX SECONDS` it prints how many inputs a second the library handles
// without the protocol.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"sszdiff/adapter/child"
)

// The builder sets one of these: a library's codec, or the function that makes a client's.
var (
	codec     child.Codec
	newClient func(arguments []string) (child.Codec, error)
	// linkedArguments take the place of a command line where a client is linked into another program.
	linkedArguments []string
)

func main() {
	// sszdiff starts a child for each core.
	runtime.GOMAXPROCS(1)
	if err := run(append(linkedArguments, os.Args[1:]...)); err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(2)
	}
}

// replies is where frames go. sszdiff opens descriptor 3 for them, and joins standard output to
// standard error. The child could not do that itself before a library's init() or C code prints.
func replies() *os.File {
	if os.Getenv("SSZDIFF_REPLY_DESCRIPTOR") == "3" {
		return os.NewFile(3, "replies")
	}
	return os.Stdout
}

func run(arguments []string) error {
	if newClient != nil {
		client, err := newClient(arguments)
		if err != nil {
			return err
		}
		return child.NewSession(client).Serve(os.Stdin, replies())
	}
	if len(arguments) == 0 {
		return child.NewSession(codec).Serve(os.Stdin, replies())
	}
	if len(arguments) != 4 || arguments[0] != "-bare" {
		return errors.New("give no arguments, or -bare STRUCTURE HEX SECONDS")
	}
	rate, err := child.BareRate(codec, arguments[1], arguments[2], arguments[3])
	if err == nil {
		fmt.Printf("%.0f\n", rate)
	}
	return err
}
