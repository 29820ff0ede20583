package ldl

import (
	"context"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A strip is some rows of a large front, all of them summed or none.
type strip struct{ start, end int }

// update applies the pivots from row left to before pivotsEnd to the rows from start to before end.
func (f *Factor) update(ctx context.Context, start, end, pivotsEnd int) error {
	fr := &f.front
	if start == end || pivotsEnd == fr.left {
		return nil
	}
	f.strips = f.strips[:0]
	work := f.cutStrips(start, min(end, fr.below), pivotsEnd) + f.cutStrips(max(start, fr.below), end, pivotsEnd)
	const worthWaking = 4e6
	workers := 1
	if work >= worthWaking {
		workers = min(len(f.strips), runtime.GOMAXPROCS(0))
	}
	for len(f.workspaces) < workers {
		f.workspaces = append(f.workspaces, new(kernel.Workspace))
	}
	if workers > 1 {
		return f.updateTogether(ctx, workers, pivotsEnd)
	}
	for _, s := range f.strips {
		if start == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		fr.updateStrip(f.workspaces[0], s, pivotsEnd)
	}
	return nil
}

// cutStrips cuts the rows from start to before end into strips of equal work, and returns its
// flops. The cuts do not depend on the number of cores, so neither does the rounding.
func (f *Factor) cutStrips(start, end, pivotsEnd int) (work float64) {
	const leastToHalve, rowsPerPair = 256, 1536
	if start >= end || !f.front.reaches(start, end, pivotsEnd) {
		return 0
	}
	count := 1
	if end-start >= leastToHalve {
		count = 2 * (1 + (end-start)/rowsPerPair)
	}
	before, area := float64(start*start), float64(end*end-start*start)
	for k := 1; k < count; k++ {
		cut := padded(int(math.Sqrt(before + area*float64(k)/float64(count))))
		f.strips, start = append(f.strips, strip{start, cut}), cut
	}
	f.strips = append(f.strips, strip{start, end})
	return area * float64(pivotsEnd-f.front.left)
}

// reaches reports whether a pivot has an entry for any of some rows. Leaves that share a front have none for each other.
func (fr *front) reaches(start, end, pivotsEnd int) bool {
	for k := fr.left; k < pivotsEnd; k++ {
		if w := fr.weightedRow(k)[start:end]; w[0] != 0 || kernel.Largest(w) != 0 {
			return true
		}
	}
	return false
}

func (f *Factor) updateTogether(ctx context.Context, workers, pivotsEnd int) error {
	var taken atomic.Int32
	work := func(w *kernel.Workspace) {
		for k := int(taken.Add(1)); k <= len(f.strips) && ctx.Err() == nil; k = int(taken.Add(1)) {
			f.front.updateStrip(w, f.strips[k-1], pivotsEnd)
		}
	}
	var others sync.WaitGroup
	for _, w := range f.workspaces[1:workers] {
		others.Go(func() { work(w) })
	}
	work(f.workspaces[0])
	others.Wait()
	return ctx.Err()
}

func (fr *front) updateStrip(w *kernel.Workspace, s strip, pivotsEnd int) {
	stride, depth, height := fr.stride, pivotsEnd-fr.left, s.end-s.start
	weighted := kernel.Matrix{Rows: depth, Cols: height, Stride: stride, Data: fr.weighted[(fr.left-fr.weightedFrom)*stride+s.start:]}
	l := kernel.Matrix{Rows: depth, Cols: s.start, Stride: stride, Data: fr.panel[(fr.left-fr.below)*stride:]}
	c := kernel.Matrix{Rows: height, Cols: s.start}
	if s.start < fr.below {
		c.Stride, c.Data = fr.restStride, fr.rest[s.start*fr.restStride:]
	} else {
		c.Stride, c.Data = stride, fr.panel[(s.start-fr.below)*stride:]
	}
	const low = 32 // a strip whose triangle takes longer than the square around it
	if height <= low {
		c.Cols, l.Cols = padded(s.end), padded(s.end)
	}
	if w.AddProduct(c, -1, weighted, l); height <= low {
		return
	}
	c.Cols, c.Data, l.Cols, l.Data = height, c.Data[s.start:], height, l.Data[s.start:]
	w.AddLowerProduct(c, -1, weighted, l)
}
