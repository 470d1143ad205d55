package child

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
)

type status byte

const (
	done        status = 0
	refused     status = 1
	unsupported status = 2
	panicked    status = 3
	overMemory  status = 6
)

const (
	// Allocation is read once for a round of cases. Rounds are short, as no garbage is collected
	// within one.
	casesPerRound = 32
	bytesPerRound = 256 << 10

	allowancePerInputByte = 256

	// A word of a case's operations has this many of them. Its last bit says that another word follows.
	operationsInAWord = 31
)

var errShortCase = errors.New("a CASE frame ends within a case")

type testCase struct {
	*binding
	operations          operationSet
	bytes, plain, extra []byte
}

func (c *testCase) memoryAllowed() uint64 {
	return min(c.memoryLimit, math.MaxInt64) + allowancePerInputByte*uint64(len(c.bytes)+len(c.plain)+len(c.extra))
}

func (s *Session) answerCases(body []byte) ([]byte, error) {
	s.answers = s.answers[:0]
	var cases [casesPerRound]testCase
	for len(body) > 0 {
		count := 0
		for start := len(body); len(body) > 0 && count < casesPerRound && start-len(body) < bytesPerRound; count++ {
			var err error
			if body, err = s.readCase(body, &cases[count]); err != nil {
				return nil, err
			}
		}
		s.answerRound(cases[:count])
	}
	return s.answers, nil
}

func (s *Session) readCase(body []byte, into *testCase) (rest []byte, err error) {
	if len(body) < 8 {
		return nil, errShortCase
	}
	id := binary.LittleEndian.Uint32(body)
	if into.binding = s.bindings[id]; into.binding == nil {
		return nil, fmt.Errorf("no TYPE frame has bound id %d", id)
	}
	into.operations, body = 0, body[4:]
	for first, hasMore := 0, true; hasMore; first += operationsInAWord {
		if len(body) < 4 {
			return nil, errShortCase
		}
		word := binary.LittleEndian.Uint32(body)
		into.operations |= operationSet(word&^(1<<operationsInAWord)) << first
		hasMore, body = word>>operationsInAWord == 1, body[4:]
	}
	for _, part := range [...]*[]byte{&into.bytes, &into.plain, &into.extra} {
		if len(body) < 4 || len(body)-4 < int(binary.LittleEndian.Uint32(body)) {
			return nil, errShortCase
		}
		end := 4 + int(binary.LittleEndian.Uint32(body))
		// With spare capacity, a library that slices past the end would read on, not panic.
		*part, body = body[4:end:end], body[end:]
	}
	return body, nil
}

// answerRound measures the round as a whole, and repeats it operation by operation only if one
// of them could have been over its limit.
func (s *Session) answerRound(cases []testCase) {
	start, lowestLimit := len(s.answers), uint64(math.MaxUint64)
	before := s.heap.allocated()
	for at := range cases {
		if !cases[at].isGreedy && !cases[at].operations.has(measure) {
			lowestLimit = min(lowestLimit, cases[at].memoryLimit)
		}
		s.answerCase(&cases[at], cases[at].isGreedy)
	}
	if s.heap.allocated()-before > lowestLimit {
		s.heap.release()
		s.answers = s.answers[:start]
		for at := range cases {
			s.answerCase(&cases[at], true)
		}
	}
	s.heap.collectIfDue()
}

func (s *Session) answerCase(c *testCase, isMetered bool) {
	for rest := c.operations; rest != 0; rest &= rest - 1 {
		op := operation(bits.TrailingZeros64(uint64(rest)))
		var outcome status
		var payload []byte
		switch {
		case !c.offered.has(op):
			outcome = unsupported
		case op == threads:
			s.heap.uncounted(func() { outcome, payload = s.guarded(op, c) })
		case isMetered && op != measure:
			outcome, payload = s.metered(op, c)
		default:
			outcome, payload = s.guarded(op, c)
		}
		s.answers = binary.LittleEndian.AppendUint32(append(s.answers, byte(outcome)), uint32(len(payload)))
		s.answers = append(s.answers, payload...)
	}
	s.runner.forget()
}

func (s *Session) metered(op operation, c *testCase) (status, []byte) {
	before := s.heap.allocated()
	outcome, payload := s.guarded(op, c)
	used := s.heap.allocated() - before
	if used <= c.memoryAllowed() {
		s.heap.collectIfDue()
		return outcome, payload
	}
	c.isGreedy = true
	s.runner.forget()
	s.heap.release()
	return overMemory, fmt.Appendf(nil, "%d MiB allocated", used>>20)
}

func (s *Session) guarded(op operation, c *testCase) (outcome status, payload []byte) {
	defer func() {
		if cause := recover(); cause != nil {
			s.runner.forget()
			outcome, payload = panicked, describePanic(cause, s.codec)
			if op == marshalAppend && s.runner.lackedCapacity(c) {
				payload = withCause(shortBuffer, payload)
			}
		}
	}()
	payload, err := s.runner.perform(op, c)
	switch err {
	case nil:
		return done, payload
	case ErrUnsupported:
		return unsupported, nil
	}
	return refused, []byte(err.Error())
}
