package limits

import (
	"runtime"
	"runtime/metrics"
	"sync/atomic"
)

var readers atomic.Int32

// Reading makes [CheckMemory] apply until done is called. The heap is that of the
// whole process, so it says nothing of a model that a Go program builds.
func Reading() (done func()) {
	readers.Add(1)
	return func() { readers.Add(-1) }
}

// CheckMemory refuses if a file is being read, and the heap with so many more bytes is past the limit [Memory].
func CheckMemory(more int) *Refusal {
	if readers.Load() == 0 {
		return nil
	}
	// Garbage does not count. The margin keeps a heap just below the limit from being collected at every call.
	if limit := Memory.Max(); heapBytes()+more <= limit+limit/8 {
		return nil
	}
	runtime.GC()
	if heapBytes()+more <= Memory.Max() {
		return nil
	}
	return Memory.Refuse("reading the model", "make the model smaller")
}

func heapBytes() int {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int(sample[0].Value.Uint64())
}
