package child

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"io"
	"strconv"
	"time"
)

const inputsBetweenClockReadings = 64

// BareRate returns how many times a second the library alone does all that a valid case asks of
// it. The decoded value stands in for the built one, so building counts as the protocol's cost.
func BareRate(codec Codec, structure, inputHex, seconds string) (float64, error) {
	newValue := codec.Types[structure]
	if newValue == nil {
		return 0, fmt.Errorf("%s was not built for a type of structure %s", codec.Name, structure)
	}
	input, err := hex.DecodeString(inputHex)
	if err != nil {
		return 0, err
	}
	budget, err := strconv.ParseFloat(seconds, 64)
	if err != nil {
		return 0, err
	}
	loop := bareLoop{runner: newRunner(codec), newValue: newValue, input: input}
	for start, count := time.Now(), 0; ; {
		for range inputsBetweenClockReadings {
			if err := loop.once(); err != nil {
				return 0, err
			}
		}
		count += inputsBetweenClockReadings
		if elapsed := time.Since(start).Seconds(); elapsed >= budget {
			return float64(count) / elapsed, nil
		}
	}
}

type bareLoop struct {
	runner
	newValue func() any
	input    []byte
}

func (b *bareLoop) once() error {
	library, input := b.library, b.input
	value, reused, rehashed := b.newValue(), b.newValue(), b.newValue()
	if err := library.Unmarshal(value, input); err != nil {
		return err
	}
	var appendErr error
	b.scratch, appendErr = library.MarshalTo(value, b.scratch[:0])
	err := cmp.Or(
		// unmarshal and root
		failure(library.Marshal(value)), failure(library.Root(value)),
		// marshal, size, built-root, marshal-append and root-stream
		failure(library.Marshal(value)), failure(library.Size(value)), failure(library.Root(value)),
		appendErr, failure(library.RootWithHasher(value)),
		// unmarshal-reuse
		library.Unmarshal(reused, input), library.Unmarshal(reused, input),
		// reuse-root
		library.Unmarshal(rehashed, input), failure(library.Root(rehashed)), library.Unmarshal(rehashed, input),
	)
	// A library that spoils a reused value may refuse it here, which is a finding but no reason to stop.
	b.encodeAgain(reused)
	_, _ = library.Root(rehashed)
	if err != nil || b.streamer == nil {
		return err
	}
	err = cmp.Or(b.streamer.MarshalWriter(value, io.Discard), b.readStream(len(input)))
	if err == nil && b.streamer.ReadsUnsized() {
		return b.readStream(-1)
	}
	return err
}

func (b *bareLoop) readStream(size int) error {
	value := b.newValue()
	b.reader = pieceReader{rest: b.input, piece: 1}
	return cmp.Or(b.streamer.UnmarshalReader(value, &b.reader, size), failure(b.library.Marshal(value)))
}

func failure[Result any](_ Result, err error) error {
	return err
}
