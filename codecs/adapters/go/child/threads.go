package child

import (
	"bytes"
	"encoding/json"
	"fmt"
	"runtime"
	"time"

	"sszdiff/adapter/schema"
)

const threadCount = 2

// inThreads returns the first result for the case's value that differs from the one that a single
// thread gets, or else that one.
func (r *runner) inThreads(c *testCase) ([]byte, error) {
	var request schema.ThreadsRequest
	if err := json.Unmarshal(c.extra, &request); err != nil {
		panic(err)
	}
	alone, err := r.rootAndEncoding(c, c.bytes)
	if err != nil {
		return nil, err
	}
	type outcome struct {
		result []byte
		err    error
	}
	guarded := func(encoding []byte) (own outcome) {
		defer func() {
			if cause := recover(); cause != nil {
				own.err = fmt.Errorf("it panicked: %v", cause)
			}
		}()
		own.result, own.err = r.rootAndEncoding(c, encoding)
		return own
	}
	isUsual := func(own outcome) bool { return own.err == nil && bytes.Equal(own.result, alone) }
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threadCount))
	outcomes := make(chan outcome)
	for range threadCount {
		go func() {
			own := outcome{result: alone}
			for start := time.Now(); isUsual(own) && time.Since(start).Microseconds() <= request.Microseconds; {
				guarded(request.Other)
				own = guarded(c.bytes)
			}
			outcomes <- own
		}()
	}
	first := outcome{result: alone}
	for range threadCount {
		if own := <-outcomes; isUsual(first) {
			first = own
		}
	}
	return first.result, first.err
}

// rootAndEncoding changes nothing in the runner, so any thread may call it.
func (r *runner) rootAndEncoding(c *testCase, encoding []byte) ([]byte, error) {
	value := c.newValue()
	if err := r.coder.Unmarshal(value, copyOf(encoding)); err != nil {
		return nil, err
	}
	root, err := r.coder.Root(value)
	return append(root[:], r.encodeAgain(value)...), err
}
