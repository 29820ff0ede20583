package ldl

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/limits"
)

// A front is the dense matrix that is being worked on. Its first rows are fully
// summed, and may become pivots.
type front struct {
	rows   []int32
	summed int
	pivots int // eliminated so far
	// panel holds the summed rows at full length, from the diagonal on. It lies at the end of Factor.lower.
	panel []float64
	// rest holds the lower triangle of the other rows, in a square.
	rest []float64
	// weighted holds the pivot rows as they were before division: those of D·Lᵀ.
	weighted []float64

	place []int32 // of each row of the matrix in rows
	// magnitude sums the sizes of all that went into each diagonal entry, which bounds its rounding error.
	magnitude []float64
	places    []int32
	kernel    kernel.Workspace
}

func (fr *front) row(i int) []float64 { return fr.panel[i*len(fr.rows):][:len(fr.rows)] }

// A contribution is what a front leaves to its parent: a packed lower triangle
// whose first rows are the pivots that it had to delay.
type contribution struct{ size, delayed int }

// resized returns s with length n, and any content.
func resized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, n+n/4)
}

// assemble makes the front of a plan from the matrix's entries and its children's contributions.
func (f *Factor) assemble(plan *frontPlan) error {
	fr := &f.front
	children := f.passed[len(f.passed)-int(plan.children):]
	firstRow, firstValue := len(f.passedRows), len(f.passedValues)
	for _, c := range children {
		firstRow, firstValue = firstRow-c.size, firstValue-c.size*(c.size+1)/2
	}
	fr.rows = fr.rows[:0]
	for i := plan.first; i < plan.end; i++ {
		fr.rows = append(fr.rows, i)
	}
	rows := f.passedRows[firstRow:]
	for _, c := range children {
		fr.rows, rows = append(fr.rows, rows[:c.delayed]...), rows[c.size:]
	}
	fr.summed, fr.pivots, fr.rows = len(fr.rows), 0, append(fr.rows, plan.below...)
	size, below := len(fr.rows), len(plan.below)
	if max(size*size, len(f.lower)) > limits.Factor.Max() {
		return ErrTooLarge
	}
	for k, i := range fr.rows {
		fr.place[i] = int32(k)
	}
	f.lower = slices.Grow(f.lower, fr.summed*size)
	fr.panel = f.lower[len(f.lower):][:fr.summed*size]
	fr.rest, fr.weighted = resized(fr.rest, below*below), resized(fr.weighted, len(fr.panel))
	clear(fr.panel)
	clear(fr.rest)

	for j := plan.first; j < plan.end; j++ {
		row := fr.row(int(j - plan.first))
		for k := f.a.starts[j]; k < f.a.starts[j+1]; k++ {
			row[fr.place[f.a.rows[k]]] += f.values[k]
		}
		fr.magnitude[j] += math.Abs(row[j-plan.first])
	}
	rows, values := f.passedRows[firstRow:], f.passedValues[firstValue:]
	for _, c := range children {
		fr.extendAdd(rows[:c.size], c.delayed, values)
		rows, values = rows[c.size:], values[c.size*(c.size+1)/2:]
	}
	f.passed, f.passedRows, f.passedValues = f.passed[:len(f.passed)-len(children)], f.passedRows[:firstRow], f.passedValues[:firstValue]
	return nil
}

// extendAdd adds a contribution. Past the delayed ones, its rows keep their order in the front.
func (fr *front) extendAdd(rows []int32, delayed int, values []float64) {
	fr.places = resized(fr.places, len(rows))
	places, summed := fr.places, 0
	for k, i := range rows {
		if places[k] = fr.place[i]; k < delayed || int(places[k]) < fr.summed {
			summed = k + 1
		}
	}
	size, below := len(fr.rows), len(fr.rows)-fr.summed
	for k, i := range places {
		row := values[:k+1]
		values = values[k+1:]
		if k < summed {
			for l, v := range row {
				fr.panel[int(min(i, places[l]))*size+int(max(i, places[l]))] += v
			}
			continue
		}
		for l, v := range row[:summed] {
			fr.panel[int(places[l])*size+int(i)] += v
		}
		target, others := (int(i)-fr.summed)*below-fr.summed, places[summed:k+1]
		for l, v := range row[summed:] {
			fr.rest[target+int(others[l])] += v
		}
	}
}

// passOn keeps the front's part of L, and stacks what is left for its parent.
func (f *Factor) passOn() {
	fr := &f.front
	size, below := len(fr.rows), len(fr.rows)-fr.summed
	f.done, f.indices = append(f.done, doneFront{int32(fr.pivots), int32(size)}), append(f.indices, fr.rows...)
	f.lower = f.lower[:len(f.lower)+fr.pivots*size]

	left := size - fr.pivots
	f.passed, f.passedRows = append(f.passed, contribution{left, fr.summed - fr.pivots}), append(f.passedRows, fr.rows[fr.pivots:]...)
	values := slices.Grow(f.passedValues, left*(left+1)/2)
	for i := fr.pivots; i < size; i++ {
		for j := fr.pivots; j < min(i+1, fr.summed); j++ {
			values = append(values, fr.panel[j*size+i])
		}
		if k := i - fr.summed; k >= 0 {
			values = append(values, fr.rest[k*below:][:k+1]...)
		}
	}
	f.passedValues = values
}
