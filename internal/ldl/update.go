package ldl

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A strip is some rows of a large front, all of them summed or none.
type strip struct{ start, end int }

// update applies the pivots from row left to before pivotsEnd to the rows from start to before end.
func (w *worker) update(ctx context.Context, start, end, pivotsEnd int) error {
	fr := &w.front
	if start == end || pivotsEnd == fr.left {
		return nil
	}
	w.strips = w.strips[:0]
	work := w.cutStrips(start, min(end, fr.below), pivotsEnd) + w.cutStrips(max(start, fr.below), end, pivotsEnd)
	const worthWaking = 4e6
	threads := 1
	if work >= worthWaking {
		threads = min(len(w.strips), cores())
	}
	for len(w.workspaces) < threads {
		w.workspaces = append(w.workspaces, new(kernel.Workspace))
	}
	if threads > 1 {
		return w.updateTogether(ctx, threads, pivotsEnd)
	}
	for _, s := range w.strips {
		if start == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		fr.updateStrip(w.workspaces[0], s, pivotsEnd)
	}
	return nil
}

// cutStrips cuts the rows from start to before end into strips of equal work, and returns its
// flops. The cuts do not depend on the number of cores, so neither does the rounding.
func (w *worker) cutStrips(start, end, pivotsEnd int) (work float64) {
	const leastToHalve, rowsPerPair = 256, 1536
	if start >= end || !w.front.reaches(start, end, pivotsEnd) {
		return 0
	}
	count := 1
	if end-start >= leastToHalve {
		count = 2 * (1 + (end-start)/rowsPerPair)
	}
	before, area := float64(start*start), float64(end*end-start*start)
	for k := 1; k < count; k++ {
		cut := padded(int(math.Sqrt(before + area*float64(k)/float64(count))))
		w.strips, start = append(w.strips, strip{start, cut}), cut
	}
	w.strips = append(w.strips, strip{start, end})
	return area * float64(pivotsEnd-w.front.left)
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

func (w *worker) updateTogether(ctx context.Context, threads, pivotsEnd int) error {
	var taken atomic.Int32
	sideBySide(threads, func(thread int) {
		for k := int(taken.Add(1)); k <= len(w.strips) && ctx.Err() == nil; k = int(taken.Add(1)) {
			w.front.updateStrip(w.workspaces[thread], w.strips[k-1], pivotsEnd)
		}
	})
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
