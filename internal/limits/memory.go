package limits

import (
	"runtime"
	"runtime/metrics"
)

// CheckMemory refuses if the heap, with so many more bytes, is past the limit [Memory].
// It measures the whole process, so it suits only what the command alone runs.
func CheckMemory(more int) *Refusal {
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
