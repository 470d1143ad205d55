package schema

import "encoding/json"

// Step is one step of an edit. Each kind of step has only some of these.
type Step struct {
	Op        string   `json:"op"`
	Path      []uint64 `json:"path"`
	Plain     Hex      `json:"plain"`
	Index     uint64   `json:"index"`
	Start     uint64   `json:"start"`
	End       uint64   `json:"end"`
	Bit       bool     `json:"bit"`
	EditClone bool     `json:"edit_clone"`
	Way       int      `json:"way"`
}

// Request is the `extra` of an edit, or of from-json.
type Request struct {
	Steps []Step `json:"steps"`
	JSON  string `json:"json"`
}

// ReadRequest panics on a malformed `extra`, as an error would pass for the library's refusal.
func ReadRequest(extra []byte) (request Request) {
	if err := json.Unmarshal(extra, &request); err != nil {
		panic(err)
	}
	return request
}

// ThreadsRequest is what the operation `threads` is asked.
type ThreadsRequest struct {
	// Other is the encoding of a value that each thread turns to between its calls.
	Other        Hex
	Microseconds int64
}
