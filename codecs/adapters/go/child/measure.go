package child

import (
	"cmp"
	"encoding/json"
	"runtime"
	"runtime/debug"
	"time"
)

const (
	fewestSamples = 3
	// A sample is the mean of a run of calls about this long, so that reading the clock is no
	// part of it.
	sampleDuration = time.Millisecond
	// The values that are held at once stand for about this much input.
	heldInputBytes = 1 << 20
	mostHeldValues = 4096
)

type measurement struct {
	Unmarshal     []float64 `json:"unmarshal"`
	Marshal       []float64 `json:"marshal"`
	MarshalReused []float64 `json:"marshal_reused"`
	Root          []float64 `json:"root"`
	HeldBytes     uint64    `json:"held_bytes"`
	CloneBytes    *uint64   `json:"clone_bytes"`
}

// stopwatch times calls on one input, and keeps the library's first refusal.
type stopwatch struct {
	library Coder
	input   *testCase
	budget  time.Duration
	err     error
}

func (r *runner) measure(c *testCase, value any) ([]byte, error) {
	var request struct {
		Seconds float64 `json:"seconds"`
	}
	if err := json.Unmarshal(c.extra, &request); err != nil {
		panic(err)
	}
	// The library's users pay for collection, so it is measured with the usual setting.
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	watch := &stopwatch{library: r.coder, input: c, budget: time.Duration(request.Seconds * float64(time.Second))}
	same := func() any { return value }
	var buffer []byte
	result := measurement{
		Unmarshal: watch.samples(same, func(any) error { return r.coder.Unmarshal(c.newValue(), c.bytes) }),
		Marshal: watch.samples(same, func(value any) error {
			_, err := r.coder.Marshal(value)
			return err
		}),
		MarshalReused: watch.samples(same, func(value any) (err error) {
			buffer, err = r.coder.MarshalTo(value, buffer[:0])
			return err
		}),
		Root:      watch.samples(watch.decode, watch.hash),
		HeldBytes: watch.heldBytes(),
	}
	if watch.err != nil {
		return nil, watch.err
	}
	return json.Marshal(result)
}

func (w *stopwatch) decode() any {
	value := w.input.newValue()
	w.err = cmp.Or(w.err, w.library.Unmarshal(value, w.input.bytes))
	return value
}

func (w *stopwatch) hash(value any) error {
	_, err := w.library.Root(value)
	return err
}

func (w *stopwatch) mostValues() int {
	return min(1+heldInputBytes/(1+len(w.input.bytes)), mostHeldValues)
}

// samples returns nanoseconds for one call. The first run only warms up and sets the pace.
// A call that the library lacks has none.
func (w *stopwatch) samples(prepare func() any, call func(any) error) []float64 {
	var samples []float64
	values := make([]any, w.mostValues())
	count := 1
	for start := time.Now(); w.err == nil; {
		for at := range count {
			values[at] = prepare()
		}
		began := time.Now()
		for _, value := range values[:count] {
			if err := call(value); err == ErrUnsupported {
				return nil
			} else if err != nil {
				w.err = err
			}
		}
		each := float64(time.Since(began)) / float64(count)
		samples = append(samples, each)
		if len(samples) > fewestSamples && time.Since(start) >= w.budget {
			return samples[1:]
		}
		count = min(1+int(float64(sampleDuration)/max(each, 1)), len(values))
	}
	return nil
}

func (w *stopwatch) heldBytes() uint64 {
	values := make([]any, w.mostValues())
	before := liveBytes()
	for at := range values {
		values[at] = w.decode()
		w.err = cmp.Or(w.err, w.hash(values[at]))
	}
	after := liveBytes()
	runtime.KeepAlive(values)
	count := uint64(len(values))
	return (max(after, before) - before + count/2) / count
}

func liveBytes() uint64 {
	// It takes two collections to empty the pools that libraries keep their hashers in.
	runtime.GC()
	runtime.GC()
	var statistics runtime.MemStats
	runtime.ReadMemStats(&statistics)
	return statistics.HeapAlloc
}
