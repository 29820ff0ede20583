package ldl

import (
	"runtime"
	"sync/atomic"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// occupants counts the solves in progress in this process.
var occupants atomic.Int32

// Occupy tells all factorizations that one more solve needs a core, until leave
// is called. Splitting a front only costs time while every core has a solve of its own.
func Occupy() (leave func()) {
	occupants.Add(1)
	return func() { occupants.Add(-1) }
}

// cores returns how many a factorization may use. Its result does not depend on that.
func cores() int { return max(1, runtime.GOMAXPROCS(0)/max(1, int(occupants.Load()))) }

// Release leaves the memory of f to later factors of the same analysis. It ends the use of f.
func (f *Factor) Release() {
	for _, w := range f.workers {
		w.task = nil
		f.idle.Put(w)
	}
	f.workers = nil
}

func (f *Factor) newWorker() *worker {
	w, ok := f.idle.Get().(*worker)
	if !ok {
		w = &worker{front: front{triangle: new(kernel.Triangle)}}
	}
	w.task = &f.task
	return w
}
