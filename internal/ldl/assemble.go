package ldl

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/limits"
)

// assemble makes the front of a plan from the matrix's entries and its children's contributions.
func (w *worker) assemble(plan *frontPlan, values []float64) error {
	fr, s := &w.front, &w.stack
	count, delayed := int(plan.children), 0
	if s.held {
		count--
	}
	children := s.contributions[len(s.contributions)-count:]
	for _, c := range children {
		delayed += int(c.delayed)
	}
	planned := plan.size()
	if err := w.openFront(len(plan.below), planned+delayed); err != nil {
		return err
	}
	if fr.idle = 0; plan.inherits && !s.held {
		fr.idle = int(children[count-1].delayed)
	}
	own := fr.labels[copy(fr.labels, plan.below):planned]
	for k := range own {
		own[k] = plan.first + int32(k)
	}
	copy(fr.labels[planned:], s.delayed[len(s.delayed)-delayed:])
	w.addEntries(plan, values)

	end := len(fr.labels)
	for k := len(children) - 1; k >= 0; k-- {
		places, delayed := w.a.fronts[children[k].front].inParent, int(children[k].delayed)
		if delayed > 0 {
			places = append(s.places[:0], places...)
			for i := end - delayed; i < end; i++ {
				places = append(places, uint16(i))
			}
			s.places, end = places, end-delayed
		}
		start := len(s.values) - contributionLength(len(places))
		w.extendAdd(places, s.values[start:])
		s.values = s.values[:start]
	}
	s.contributions, s.delayed = s.contributions[:len(s.contributions)-count], s.delayed[:len(s.delayed)-delayed]
	return nil
}

// openFront makes room for a front, and clears all of it that is not held.
func (w *worker) openFront(below, size int) error {
	fr := &w.front
	fr.below, fr.left, fr.small = below, size, size <= kernel.TriangleOrder
	if fr.small {
		fr.labels, fr.magnitudes = fr.triangle.Labels[:size], fr.triangle.Magnitudes[:size]
		fr.triangle.Clear(size)
		clear(fr.magnitudes)
		return nil
	}
	if size > math.MaxUint16 || max(size*size, w.lower.entries()) > limits.Factor.Max() {
		return ErrTooLarge
	}
	kept := 0
	if w.stack.held {
		kept = below
	}
	fr.ownMagnitudes = slices.Grow(fr.ownMagnitudes[:kept], size-kept)[:size]
	fr.labels, fr.magnitudes = w.lower.labels.take(size), fr.ownMagnitudes
	fr.stride, fr.restStride = strideFor(size), strideFor(below)
	fr.panel, fr.rest = w.lower.panels.take((size-below)*fr.stride), resized(fr.rest, below*fr.restStride)
	clear(fr.magnitudes[kept:])
	for i := kept; i < size; i++ {
		clear(fr.row(i))
	}
	return nil
}

// addEntries scales and adds the entries of the matrix.
func (w *worker) addEntries(plan *frontPlan, values []float64) {
	fr, size := &w.front, plan.size()
	scale := resized(w.scales, size)
	w.scales = scale
	for k, i := range fr.labels[:size] {
		scale[k] = w.scale[i]
	}
	entries, stride, origin := fr.triangle.Entries[:], kernel.TriangleStride, 0
	if !fr.small {
		entries, stride = fr.panel, fr.stride
		origin = -fr.below * stride
	}
	singles := w.a.singles[plan.singles.start:plan.singles.end]
	for k, v := range w.fetch(plan.singles, values)[:len(singles)] {
		e := singles[k]
		entries[origin+int(e.row)*stride+int(e.col)] += v * scale[e.row] * scale[e.col]
	}
	for runs := plan.runs; len(runs) > 0; {
		r := runs[0]
		if i, j := int(r.row), int(r.col); j <= i {
			kernel.AddScaled(entries[origin+i*stride+j:], scale[i], values[r.source:][:r.length], scale[j:])
			runs = runs[1:]
		} else {
			runs = runs[addColumns(entries[origin+j*stride+i:], stride, runs, values, scale):]
		}
	}
	for i := fr.below; i < size; i++ {
		fr.magnitudes[i] = math.Abs(entries[origin+i*stride+i])
	}
}

// fetch returns the values of some single entries. They lie scattered, so it
// reads ahead for the next fronts in one loop, whose cache misses overlap.
func (w *worker) fetch(wanted span, values []float64) []float64 {
	const ahead = 1024
	if wanted.end > w.fetchedSpan.end {
		singles := w.a.singles[wanted.start:min(int(wanted.end)+ahead, len(w.a.singles))]
		fetched := resized(w.fetched, len(singles))
		for k, e := range singles {
			fetched[k] = values[e.source]
		}
		w.fetched, w.fetchedSpan = fetched, span{wanted.start, wanted.start + int32(len(singles))}
	}
	return w.fetched[wanted.start-w.fetchedSpan.start:]
}

// addColumns adds the first run down a column that starts at dst, and returns
// how many it added: four at once if they lie side by side, which shares cache lines.
func addColumns(dst []float64, stride int, runs []run, values, scale []float64) int {
	r, abreast := runs[0], int32(1)
	for int(abreast) < min(4, len(runs)) && r.row+abreast < r.col &&
		runs[abreast].row == r.row+abreast && runs[abreast].col == r.col && runs[abreast].length == r.length {
		abreast++
	}
	others, a := scale[r.col:][:r.length], values[r.source:][:r.length]
	if abreast < 4 {
		for k, other := range others {
			dst[k*stride] += a[k] * scale[r.row] * other
		}
		return 1
	}
	b, c, d := values[runs[1].source:][:r.length], values[runs[2].source:][:r.length], values[runs[3].source:][:r.length]
	own := [4]float64(scale[r.row:])
	for k, other := range others {
		to := (*[4]float64)(dst[k*stride:])
		to[0] += a[k] * own[0] * other
		to[1] += b[k] * own[1] * other
		to[2] += c[k] * own[2] * other
		to[3] += d[k] * own[3] * other
	}
	return 4
}

// extendAdd adds a contribution to the rows at some ascending places.
func (w *worker) extendAdd(places []uint16, values []float64) {
	fr := &w.front
	for k, i := range places {
		fr.magnitudes[i] += values[k]
	}
	if values = values[len(places):]; fr.small {
		fr.triangle.AddPacked(places, values)
		return
	}
	breaks := w.stack.breaks[:0]
	for k := range places {
		if k+1 == len(places) || places[k+1] != places[k]+1 {
			breaks = append(breaks, uint16(k+1))
		}
	}
	w.stack.breaks = breaks
	for k, i := range places {
		if row, from := fr.row(int(i)), values[:k+1]; shortestRun*len(breaks) < len(places) {
			addStretches(row, places, breaks, from)
		} else {
			for l, j := range places[:k+1] {
				row[j] += from[l]
			}
		}
		values = values[k+1:]
	}
}

// addStretches adds from to some places of row, which are consecutive between the breaks.
func addStretches(row []float64, places, breaks []uint16, from []float64) {
	for start, k := 0, 0; start < len(from); k++ {
		end := min(int(breaks[k]), len(from))
		kernel.Axpy(row[places[start]:], 1, from[start:end])
		start = end
	}
}

// passOn leaves what is left of front k to its parent.
func (w *worker) passOn(k int) {
	fr, s := &w.front, &w.stack
	if s.held = fr.left == fr.below && k+1 < len(w.a.fronts) && w.a.fronts[k+1].inherits; s.held {
		return
	}
	s.contributions = append(s.contributions, contribution{int32(k), int32(fr.left - fr.below)})
	if fr.left > fr.below {
		s.delayed = append(s.delayed, fr.labels[fr.below:fr.left]...)
	}
	start, length := len(s.values), contributionLength(fr.left)
	s.values = slices.Grow(s.values, length+kernel.Overrun)[:start+length]
	packed := s.values[start+copy(s.values[start:], fr.magnitudes[:fr.left]):]
	if fr.small {
		fr.triangle.Pack(packed, fr.left)
		return
	}
	for i := range fr.left {
		packed = packed[copy(packed, fr.row(i)):]
	}
}
