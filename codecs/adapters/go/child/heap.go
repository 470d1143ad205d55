package child

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const garbageBetweenCollections = 16 << 20

// heap counts allocation, and collects garbage between operations. Left to itself, the collector
// would start on a huge allocation while it is live, and spend many seconds scanning it.
type heap struct {
	sample      []metrics.Sample
	collectedAt uint64
	// excused is what was allocated during uncounted work.
	excused uint64
}

func newHeap() heap {
	debug.SetGCPercent(-1)
	return heap{sample: []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}}
}

// allocated returns the bytes handed out so far, whether or not they were ever touched.
func (h *heap) allocated() uint64 {
	metrics.Read(h.sample)
	return h.sample[0].Value.Uint64() - h.excused
}

// uncounted is for work that goes on for a set time, and so allocates without any bound by its input.
func (h *heap) uncounted(work func()) {
	before := h.allocated()
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	work()
	h.excused += h.allocated() - before
}

// collectIfDue goes by the latest reading of allocated.
func (h *heap) collectIfDue() {
	if latest := h.sample[0].Value.Uint64() - h.excused; latest-h.collectedAt > garbageBetweenCollections {
		runtime.GC()
		h.collectedAt = latest
	}
}

// release gives a huge allocation back to the system. Pages that Go kept would be cleared, and so
// become resident, when they are handed out again.
func (h *heap) release() {
	debug.FreeOSMemory()
	h.collectedAt = h.allocated()
}
