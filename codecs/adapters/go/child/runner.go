package child

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"slices"

	"sszdiff/adapter/schema"
)

// An encoding outgrows its plain form only by its offsets, for which these leave ample room.
const (
	ampleFactor = 16
	ampleMargin = 4096
)

// usedBuffer is what a buffer holds before an encoding is appended. Its odd length upsets alignment.
var usedBuffer = []byte{0xa5, 0xa5, 0xa5}

// runner performs the operations of one case after another.
type runner struct {
	// coder is the library, or the client's calls for the type of the current case.
	coder Coder
	// library is nil for a client.
	library Library
	// streamer is nil for a library without readers and writers.
	streamer Streamer
	// decoded and built are shared by the operations of a case, and nil until one needs them.
	decoded, built any

	plain   schema.Plain
	reader  pieceReader
	written bytes.Buffer
	scratch []byte
	result  [32]byte
}

func newRunner(codec Codec) runner {
	streamer, _ := codec.Library.(Streamer)
	return runner{coder: codec.Library, library: codec.Library, streamer: streamer}
}

func (r *runner) offers(t *schema.Type) operationSet {
	// These libraries build a tree anew for each proof, and keep none to edit.
	offered := libraryOperations.without(edit)
	if r.streamer == nil {
		offered = offered.without(marshalStream).without(unmarshalStream)
	}
	if !r.library.ZeroIsDefault(t) {
		offered = offered.without(defaultRoot)
	}
	if !r.library.BuildsTree(t) {
		offered = offered.without(prove).without(proveMulti).without(proveCompressed)
	}
	return offered
}

func (r *runner) forget() {
	r.decoded, r.built = nil, nil
}

// perform returns a payload that is valid until the next call.
func (r *runner) perform(op operation, c *testCase) ([]byte, error) {
	if c.definition != nil {
		r.coder = c.definition.Coder
	}
	switch op {
	case marshal, size, builtRoot, rootStream, marshalAppend, marshalStream:
		return r.onBuilt(op, c)
	case defaultRoot:
		return r.chunk(r.coder.Root(c.newValue()))
	case unmarshalStream:
		return r.unmarshalStream(c)
	case unmarshalReuse, reuseRoot:
		return r.reuse(op, c)
	case verify, verifyMulti:
		return r.verify(op, c)
	case inputKept, unmarshalOwned:
		return r.fromUsersBuffer(op, c)
	case threads:
		return r.inThreads(c)
	case fromJSON:
		return r.fromJSON(c)
	case sizeBounds:
		least, greatest, err := c.bounds()
		return binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(r.result[:0], least), greatest), err
	}
	value, err := r.decode(c)
	if err != nil {
		return nil, err
	}
	switch op {
	case unmarshal:
		return r.encodeAgain(value), nil
	case root:
		return r.chunk(r.coder.Root(value))
	case treeRoot:
		return c.definition.TreeRoot(value)
	case read:
		return c.definition.Read(value)
	case toJSON:
		return json.Marshal(value)
	case edit, editAndRead:
		// The case's later operations are about the value as it was.
		r.decoded = nil
		return c.definition.Edit(value, schema.ReadRequest(c.extra).Steps)
	case rootKeccak:
		return r.chunk(r.library.RootWithKeccak(value))
	case measure:
		return r.measure(c, value)
	}
	return r.prove(op, c, value)
}

func (r *runner) decode(c *testCase) (any, error) {
	if r.decoded == nil {
		value := c.newValue()
		if err := r.coder.Unmarshal(value, copyOf(c.bytes)); err != nil {
			return nil, err
		}
		r.decoded = value
	}
	return r.decoded, nil
}

// copyOf keeps a decoder that writes to its input from spoiling the next operation. The copy has no
// spare capacity, in which a library that slices past the end would read on.
func copyOf(input []byte) []byte {
	return append(make([]byte, 0, len(input)), input...)
}

func (r *runner) fromUsersBuffer(op operation, c *testCase) ([]byte, error) {
	value, buffer := c.newValue(), copyOf(c.bytes)
	if err := r.coder.Unmarshal(value, buffer); err != nil || op == inputKept {
		return buffer, err
	}
	for at := range buffer {
		buffer[at] = usedBuffer[0]
	}
	return r.encodeAgain(value), nil
}

func (r *runner) fromJSON(c *testCase) ([]byte, error) {
	value := c.newValue()
	if err := json.Unmarshal([]byte(schema.ReadRequest(c.extra).JSON), value); err != nil {
		return nil, err
	}
	return r.encodeAgain(value), nil
}

func (r *runner) onBuilt(op operation, c *testCase) ([]byte, error) {
	value, err := r.build(c)
	if err != nil {
		return nil, err
	}
	switch op {
	case size:
		reported, err := r.coder.Size(value)
		return binary.LittleEndian.AppendUint64(r.result[:0], uint64(reported)), err
	case builtRoot:
		return r.chunk(r.coder.Root(value))
	case rootStream:
		return r.chunk(r.library.RootWithHasher(value))
	case marshalAppend:
		buffer, err := r.coder.MarshalTo(value, r.dirtyBuffer(len(c.plain)))
		return bytes.TrimPrefix(buffer, usedBuffer), err
	case marshalStream:
		r.written.Reset()
		err := r.streamer.MarshalWriter(value, &r.written)
		return r.written.Bytes(), err
	}
	return r.coder.Marshal(value)
}

func (r *runner) build(c *testCase) (any, error) {
	if r.built == nil {
		r.plain = c.plain
		value, err := c.build(&r.plain)
		if err != nil {
			return nil, err
		}
		if len(r.plain) > 0 {
			panic("bytes are left over after a value in plain form")
		}
		r.built = value
	}
	return r.built, nil
}

// encodeAgain drops the encoder's refusal, because the input was accepted all the same.
func (r *runner) encodeAgain(value any) []byte {
	encoding, err := r.coder.Marshal(value)
	if err != nil {
		return nil
	}
	return encoding
}

func (r *runner) chunk(root [32]byte, err error) ([]byte, error) {
	r.result = root
	return r.result[:], err
}

// dirtyBuffer returns usedBuffer with exactly `spare` further bytes of capacity, none of them zero.
func (r *runner) dirtyBuffer(spare int) []byte {
	capacity := len(usedBuffer) + spare
	r.scratch = slices.Grow(r.scratch[:0], capacity)[:capacity]
	for filled := copy(r.scratch, usedBuffer); filled < capacity; {
		filled += copy(r.scratch[filled:], r.scratch[:filled])
	}
	return r.scratch[:len(usedBuffer):capacity]
}

// lackedCapacity repeats a marshal-append that panicked, with ample spare capacity. It reports
// whether that succeeds with an encoding for which the first buffer had no room.
func (r *runner) lackedCapacity(c *testCase) (lacked bool) {
	defer func() {
		if recover() != nil {
			r.forget()
		}
	}()
	value, err := r.build(c)
	if err != nil {
		return false
	}
	buffer, err := r.coder.MarshalTo(value, r.dirtyBuffer(ampleFactor*len(c.plain)+ampleMargin))
	// Without the second test, a panic that merely does not come again would be blamed on the buffer.
	return err == nil && len(buffer) > len(usedBuffer)+len(c.plain)
}

func (r *runner) reuse(op operation, c *testCase) ([]byte, error) {
	value := c.newValue()
	// A refusal of the earlier input is judged where that input is the case. It leaves a used value too.
	if r.coder.Unmarshal(value, c.extra) == nil && op == reuseRoot {
		_, _ = r.coder.Root(value)
	}
	if err := r.coder.Unmarshal(value, copyOf(c.bytes)); err != nil {
		return nil, err
	}
	if op == reuseRoot {
		return r.chunk(r.coder.Root(value))
	}
	return r.encodeAgain(value), nil
}
