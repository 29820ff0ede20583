package limits

import (
	"fmt"
	"runtime/debug"
	"time"
)

// Guard keeps a program within a cap on its addresses, if there is one, until
// stop is called. The counts that the limits bound only estimate the memory, and
// the runtime's own answer to running out is a trace. So Guard has garbage
// collected sooner, and calls end, from another goroutine, just before the heap is full.
func Guard(end func(*Refusal)) (stop func()) {
	addresses := addressCap()
	if addresses == 0 {
		return func() {}
	}
	const reserved = 1.8e9 // by the runtime and the program's code
	return guard(max(addresses-reserved, addresses/8), end)
}

func guard(heap int, end func(*Refusal)) (stop func()) {
	// The last fifth is for what is allocated between two looks.
	collect, full := heap/3*2, heap/5*4
	before := debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(collect)))
	ticker, stopped := time.NewTicker(2*time.Millisecond), make(chan struct{})
	go func() {
		for heapBytes() <= full {
			select {
			case <-stopped:
				return
			case <-ticker.C:
			}
		}
		end(&Refusal{
			fmt.Sprintf("the model needs more than the %d MB of memory that the system's cap on this process leaves", full/1e6),
			"make the model smaller, or raise the cap with ulimit -v",
		})
	}()
	return func() {
		ticker.Stop()
		close(stopped)
		debug.SetMemoryLimit(before)
	}
}
