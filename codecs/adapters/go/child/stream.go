package child

import (
	"bytes"
	"io"
)

// pieceReader gives 1, 3, 5 and more bytes at a time, so that reads end within offsets and integers.
type pieceReader struct {
	rest  []byte
	piece int
}

func (r *pieceReader) Read(buffer []byte) (int, error) {
	if len(r.rest) == 0 {
		return 0, io.EOF
	}
	count := copy(buffer, r.rest[:min(r.piece, len(r.rest))])
	r.rest, r.piece = r.rest[count:], r.piece+2
	return count, nil
}

// unmarshalStream reads the input with its length known and, where the library can, unknown. A
// case has room for one answer: where the two differ, the one that departs from the library's
// buffer decoder, whose own answer is judged apart.
func (r *runner) unmarshalStream(c *testCase) ([]byte, error) {
	sized, sizedErr := r.read(c, len(c.bytes))
	if !r.streamer.ReadsUnsized() {
		return sized, sizedErr
	}
	agreesWithSized := func(encoding []byte, err error) bool {
		return (err == nil) == (sizedErr == nil) && bytes.Equal(encoding, sized)
	}
	unsized, unsizedErr := r.read(c, -1)
	if !agreesWithSized(unsized, unsizedErr) && agreesWithSized(r.perform(unmarshal, c)) {
		return unsized, unsizedErr
	}
	return sized, sizedErr
}

func (r *runner) read(c *testCase, size int) ([]byte, error) {
	value := c.newValue()
	r.reader = pieceReader{rest: c.bytes, piece: 1}
	if err := r.streamer.UnmarshalReader(value, &r.reader, size); err != nil {
		return nil, err
	}
	return r.encodeAgain(value), nil
}
