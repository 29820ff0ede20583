package ldl

import (
	"context"
	"math"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// windows are the heights of nested blocks of a large front. The rows of the innermost are kept
// up to date pivot by pivot. Those outside a block wait for one matrix product with all its pivots.
var windows = [...]int{192, 24, 6}

// eliminate takes all the pivots that the front allows, and updates the rest of it.
func (w *worker) eliminate(ctx context.Context) error {
	fr := &w.front
	isRoot := fr.below == 0
	if fr.small {
		w.lower.reserveColumns(fr.left-fr.below, fr.left)
		if w.pivotWithin(fr.below); fr.left > fr.below && w.threshold == firstThreshold {
			w.takePendants()
		}
	} else if err := w.pivotInBlocks(ctx); err != nil {
		return err
	}
	// With no parent to delay to, what no pivot could be found in is rounding error.
	for isRoot && fr.left > 0 && !w.isLost() {
		if !fr.small {
			fr.openWeighted(fr.left - 1)
		}
		w.takeZero()
	}
	if !fr.small && fr.left < len(fr.labels) {
		w.lower.addBlock(fr.labels, fr.left, fr.panel[(fr.left-fr.below)*fr.stride:])
	}
	return nil
}

func (w *worker) pivotInBlocks(ctx context.Context) error {
	fr := &w.front
	start := fr.below + fr.idle
	for i := fr.left - fr.idle - 1; fr.idle > 0 && i >= fr.below; i-- {
		fr.swap(i, i+fr.idle)
	}
	w.raiseLikelyPivots(start)
	for fr.left > start && !w.isLost() {
		before := fr.left - start
		if err := w.pass(ctx, 0, start); err != nil {
			return err
		}
		// Rows that failed may pass now, but are worth another try only if much has changed.
		if taken := before - (fr.left - start); taken == 0 || fr.below > 0 && 4*taken < before {
			break
		}
	}
	return nil
}

// raiseLikelyPivots gives the first turns, in their order, to the rows from start on whose diagonal is
// not tiny, as entries are near 1 at most. What they add to the others spares those a search for partners.
func (w *worker) raiseLikelyPivots(start int) {
	fr := &w.front
	for p, next := fr.left-1, fr.left-1; p >= start; p-- {
		if math.Abs(fr.trusted(p)) >= w.threshold {
			fr.swap(p, next)
			next--
		}
	}
}

// pass tries each row from start on, a window of the given level at a time. Rows that
// fail are tried again with their best partners, and then moved out of the way.
func (w *worker) pass(ctx context.Context, level, start int) error {
	fr := &w.front
	if level == len(windows) {
		w.pivotWithin(start)
		return nil
	}
	for untried := start; fr.left > untried && !w.isLost(); {
		window := fr.left - windows[level]
		if window < untried+windows[level]/4 {
			window = untried
		}
		if err := w.pivotAndUpdate(ctx, level, start, window); err != nil {
			return err
		}
		failed := window
		if window = fr.fetchPartners(start, window); window < failed {
			if err := w.pivotAndUpdate(ctx, level, start, window); err != nil {
				return err
			}
		}
		if window <= untried {
			break
		}
		for p := window; p < fr.left && untried < fr.left; p++ {
			fr.swap(untried, p)
			untried++
		}
	}
	return nil
}

// pivotAndUpdate takes pivots from the rows from window on, and then brings those from
// start on up to date. At the outermost level it does so for the whole front.
func (w *worker) pivotAndUpdate(ctx context.Context, level, start, window int) error {
	fr := &w.front
	end := fr.left
	if level == 0 {
		fr.openWeighted(window)
		start = 0
	}
	if err := w.pass(ctx, level+1, window); err != nil || w.isLost() {
		return err
	}
	return w.update(ctx, start, window, end)
}

// fetchPartners extends the window by the row from start on that each row in it is most strongly linked to, and returns its new start.
func (fr *front) fetchPartners(start, window int) int {
	for p, failed := fr.left-1, window; p >= failed; p-- {
		candidates := fr.row(p)[start:window]
		link := kernel.Largest(candidates)
		for q := len(candidates) - 1; q >= 0 && link > 0; q-- {
			if candidates[q] == link || candidates[q] == -link {
				window--
				fr.swap(start+q, window)
				break
			}
		}
	}
	return window
}

// openWeighted makes room for the pivots that the rows from window on may give.
func (fr *front) openWeighted(window int) {
	fr.weighted, fr.weightedFrom = resized(fr.weighted, (fr.left-window)*fr.stride), window
}

func (fr *front) weightedRow(i int) []float64 {
	return fr.weighted[(i-fr.weightedFrom)*fr.stride:][:i]
}

// updateWindow applies pivot row k to the rows from start on that are left.
func (fr *front) updateWindow(k, start int) {
	l, weighted := fr.row(k), fr.weightedRow(k)
	for i := start; i < fr.left; i++ {
		if weighted[i] != 0 {
			n := padded(i + 1)
			kernel.Axpy(fr.row(i)[:n], -weighted[i], l[:n])
		}
	}
}
