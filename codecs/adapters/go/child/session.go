package child

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"runtime/debug"
	"slices"

	"sszdiff/adapter/declare"
	"sszdiff/adapter/repro"
	"sszdiff/adapter/schema"
)

const (
	protocolVersion    = 1
	frameHeaderSize    = 8
	defaultMemoryLimit = 512 << 20
	// A reply up to this size leaves in one write, together with its header.
	writeBufferSize = 1 << 20
)

// Session is one conversation with sszdiff.
type Session struct {
	codec    Codec
	bindings map[uint32]*binding
	runner   runner
	heap     heap
	answers  []byte
}

// binding is a type that a TYPE frame has named.
type binding struct {
	schema   *schema.Type
	newValue func() any
	build    func(*schema.Plain) (any, error)
	// bounds is nil unless size-bounds is offered.
	bounds func() (least, greatest uint64, err error)
	// definition is nil unless the type is a client's own.
	definition  *Definition
	offered     operationSet
	memoryLimit uint64
	// isGreedy is set once the library has gone over the memory limit on this type.
	isGreedy bool
}

// NewSession takes over garbage collection for the whole process.
func NewSession(codec Codec) *Session {
	return &Session{codec: codec, bindings: map[uint32]*binding{}, runner: newRunner(codec), heap: newHeap()}
}

// Serve greets, and answers frames until the input ends.
func (s *Session) Serve(input io.Reader, output io.Writer) error {
	reader, writer := bufio.NewReader(input), bufio.NewWriterSize(output, writeBufferSize)
	var header [frameHeaderSize]byte
	var body []byte
	copy(header[:], "HELO")
	for {
		reply, err := s.Answer(string(header[:4]), body)
		if err != nil {
			return err
		}
		binary.LittleEndian.PutUint32(header[4:], uint32(len(reply)))
		// The writer keeps its first error for Flush.
		writer.Write(header[:])
		writer.Write(reply)
		if err := writer.Flush(); err != nil {
			return err
		}
		if _, err := io.ReadFull(reader, header[:]); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		length := int(binary.LittleEndian.Uint32(header[4:]))
		body = slices.Grow(body[:0], length)[:length]
		if _, err := io.ReadFull(reader, body); err != nil {
			return err
		}
	}
}

// Answer returns the body of the reply to one frame. It is valid until the next call.
func (s *Session) Answer(tag string, body []byte) (reply []byte, err error) {
	// The library's panics are answers by now, so this one comes from a malformed request.
	defer func() {
		if cause := recover(); cause != nil {
			reply, err = nil, fmt.Errorf("the adapter failed on a %s frame: %v\n%s", tag, cause, debug.Stack())
		}
	}()
	switch tag {
	case "CASE":
		return s.answerCases(body)
	case "HELO":
		return json.Marshal(map[string]any{"protocol": protocolVersion, "name": s.codec.Name, "version": s.codec.Version, "cost": s.codec.Cost, "own_definitions": s.codec.Client != nil})
	case "TYPE":
		return s.bind(body)
	case "SHOW":
		return s.show(body)
	}
	return json.Marshal(nil)
}

func (s *Session) bind(body []byte) ([]byte, error) {
	request := struct {
		ID          uint32       `json:"id"`
		Name        string       `json:"name"`
		Presets     []string     `json:"presets"`
		Type        *schema.Type `json:"type"`
		MemoryLimit uint64       `json:"memory_limit"`
	}{MemoryLimit: defaultMemoryLimit}
	if err := json.Unmarshal(body, &request); err != nil {
		return nil, err
	}
	if request.Type == nil {
		return nil, errors.New("a TYPE frame has no type")
	}
	bound := &binding{schema: request.Type, memoryLimit: request.MemoryLimit}
	s.bindings[request.ID] = bound
	reply := map[string]any{}
	if s.codec.Client == nil {
		s.bindGenerated(bound, reply)
	} else {
		s.bindOwn(bound, request.Name, request.Presets, reply)
	}
	reply["operations"] = bound.offered.names()
	return json.Marshal(reply)
}

func (s *Session) bindOwn(bound *binding, name string, presets []string, reply map[string]any) {
	symbol, found, err := s.codec.Client.Find(name, presets, bound.schema)
	if symbol != "" {
		reply["symbol"] = symbol
	}
	if err != nil {
		reply["reason"] = err.Error()
		return
	}
	bound.definition, bound.newValue, bound.build = found, found.New, found.Build
	bound.bounds = found.Bounds
	bound.offered = operationsNamed(found.Operations...)
	if bound.offered.has(unmarshal) {
		bound.offered |= onBuffers
	}
	if bound.offered.has(unmarshal) && bound.offered.has(root) {
		bound.offered |= operationsNamed("measure", "threads")
	}
	reply["definition"] = found.Outline
	if len(found.Lacks) > 0 {
		reply["lacks"] = found.Lacks
	}
}

func (s *Session) bindGenerated(bound *binding, reply map[string]any) {
	bound.newValue = s.codec.Types[bound.schema.Structure]
	if bound.newValue == nil || !s.codec.Library.Takes(bound.newValue()) {
		reply["reason"] = s.reasonForLacking(bound.schema)
		return
	}
	fill := newFiller(bound.schema, reflect.TypeOf(bound.newValue()).Elem())
	bound.build = func(plain *schema.Plain) (any, error) {
		value := bound.newValue()
		fill(reflect.ValueOf(value).Elem(), plain)
		return value, nil
	}
	bound.offered = s.runner.offers(bound.schema)
	if bounder, hasBounds := s.codec.Library.(Bounder); hasBounds {
		bound.bounds = func() (uint64, uint64, error) { return bounder.Bounds(bound.newValue()) }
		bound.offered |= 1 << sizeBounds
	}
}

func (s *Session) reasonForLacking(t *schema.Type) string {
	if reason := declare.WhyInexpressible(s.codec.Setup.Dialect, t); reason != "" {
		return reason
	}
	switch {
	case s.codec.Failed[t.Structure]:
		return "the library's generator fails on it"
	case s.codec.Types[t.Structure] != nil:
		return "the library has no methods for it"
	}
	return "the codec was not built for it"
}

// shownStep is one operation of a SHOW frame.
type shownStep struct {
	ID uint32 `json:"id"`
	repro.Step
}

func (s *Session) show(body []byte) ([]byte, error) {
	var request struct {
		shownStep
		Expected *schema.Hex `json:"expected"`
		Earlier  []shownStep `json:"earlier"`
	}
	if err := json.Unmarshal(body, &request); err != nil {
		return nil, err
	}
	main, canShow := s.resolve(request.shownStep)
	if !canShow {
		return json.Marshal(nil)
	}
	shown := testCase{binding: s.bindings[request.ID], bytes: main.Bytes, plain: main.Plain, extra: main.Extra}
	program := repro.Request{Main: main, Expected: request.Expected, MemoryAllowed: shown.memoryAllowed()}
	for _, earlier := range request.Earlier {
		if step, canShow := s.resolve(earlier); canShow {
			program.Earlier = append(program.Earlier, step)
		}
	}
	files, err := s.codec.Setup.Files(program)
	if err != nil {
		return nil, err
	}
	reply := map[string]any{"files": files}
	if request.Earlier != nil {
		reply["earlier"] = len(program.Earlier)
	}
	return json.Marshal(reply)
}

// resolve gives a step its type, and reports whether a program can do it.
func (s *Session) resolve(shown shownStep) (repro.Step, bool) {
	bound := s.bindings[shown.ID]
	if bound == nil || !slices.Contains(bound.offered.without(measure).names(), shown.Operation) {
		return repro.Step{}, false
	}
	if slices.Contains(proofOperations.names(), shown.Operation) {
		if _, err := schema.ReadProofRequest(shown.Extra); errors.Is(err, schema.ErrIndexTooLarge) {
			return repro.Step{}, false
		}
	}
	shown.Type = bound.schema
	if bound.definition == nil {
		return shown.Step, true
	}
	spelled, canSpell := bound.definition.Spell(shown.Step)
	shown.Spelled = &spelled
	return shown.Step, canSpell
}
