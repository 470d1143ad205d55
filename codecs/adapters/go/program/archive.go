//go:build libfuzzer

package main

/*
#include <stddef.h>
#include <stdint.h>
typedef const char const_char;
typedef const uint8_t const_byte;
*/
import "C"

import (
	"bytes"
	"fmt"
	"os"
	"sync"
	"unsafe"

	"sszdiff/adapter/child"
)

var (
	exchanging sync.Mutex
	session    = sync.OnceValues(newSession)
	// unsent is a reply that did not fit. The repeated call gets this one, as another run of the
	// same request could give a longer one again.
	unsent *exchange
)

func newSession() (*child.Session, error) {
	if newClient == nil {
		return child.NewSession(codec), nil
	}
	client, err := newClient(linkedArguments)
	return child.NewSession(client), err
}

type exchange struct {
	tag            string
	request, reply []byte
}

// sszdiff_exchange answers one frame and returns the length of the reply's body, which it writes
// only if it fits. It returns -1 for a request that it cannot read.
//
//export sszdiff_exchange
func sszdiff_exchange(tag *C.const_char, body *C.const_byte, length C.size_t, reply *C.uint8_t, capacity C.size_t) C.int64_t {
	if tag == nil || body == nil && length > 0 {
		return -1
	}
	exchanging.Lock()
	defer exchanging.Unlock()
	// The request is copied because a library may keep or change its input.
	current := exchange{
		tag:     string(unsafe.Slice((*byte)(unsafe.Pointer(tag)), 4)),
		request: bytes.Clone(unsafe.Slice((*byte)(unsafe.Pointer(body)), length)),
	}
	if unsent != nil && unsent.tag == current.tag && bytes.Equal(unsent.request, current.request) {
		current.reply = unsent.reply
	}
	unsent = nil
	if current.reply == nil {
		own, err := session()
		if err == nil {
			current.reply, err = own.Answer(current.tag, current.request)
		}
		if err != nil {
			fmt.Fprintln(os.Stderr, "error:", err)
			return -1
		}
	}
	if reply == nil || C.size_t(len(current.reply)) > capacity {
		unsent = &current
	} else {
		copy(unsafe.Slice((*byte)(unsafe.Pointer(reply)), len(current.reply)), current.reply)
	}
	return C.int64_t(len(current.reply))
}
