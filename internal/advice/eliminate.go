package advice

import (
	"container/heap"
	"math"
	"slices"
)

// cancellation is the share of its terms below which a sum counts as zero.
// Judging each entry by its own terms makes the test blind to the scale of rows and of variables.
const cancellation = 1e-11

// A sum is a number with the size of the terms that made it.
type sum struct{ value, size float64 }

func (s *sum) add(term float64) { s.value, s.size = s.value+term, s.size+math.Abs(term) }
func (s sum) isZero() bool      { return math.Abs(s.value) <= cancellation*s.size }

// A reduced row is an equation less multiples of the rows before it: a row of U, and in steps one of L.
type reduced struct {
	equation int
	// The first entry is the pivot.
	columns  []int32
	slopes   []float64
	residual sum
	steps    []step
}

type step struct {
	row    int
	factor float64
}

// A workspace serves Gaussian elimination a row at a time, so that a dependency shows at its last equation.
type workspace struct {
	// uses counts the equations to come in each column. A pivot in a rare one makes little fill.
	uses []int32
	// pivotOf is 1 + the reduced row that has its pivot in a column.
	pivotOf []int
	entries []sum
	present []bool
	touched []int32
	pending rowHeap
	work    int
}

func newWorkspace(uses []int32) *workspace {
	n := len(uses)
	return &workspace{uses: uses, pivotOf: make([]int, n), entries: make([]sum, n), present: make([]bool, n)}
}

// eliminate finds the dependencies among the first rows, and says how many it had the work for.
func (w *workspace) eliminate(equations []equation, rows []int, work int) (found []dependency, done int) {
	var basis []reduced
	w.work = 0
	for fill := 0; done < len(rows) && w.work <= work && fill <= maxFill; done++ {
		e := &equations[rows[done]]
		row := w.reduce(e, basis)
		row.equation = rows[done]
		fill += len(row.columns) + len(row.steps) - len(e.columns)
		if len(row.columns) == 0 {
			earlier := basis
			sources := func() []int { return sourcesOf(row.steps, earlier) }
			found = append(found, dependency{row.equation, row.residual.isZero(), sources})
			continue
		}
		w.choosePivot(&row)
		basis = append(basis, row)
		w.pivotOf[row.columns[0]] = len(basis)
	}
	for _, row := range basis {
		w.pivotOf[row.columns[0]] = 0
	}
	return found, done
}

// reduce clears from an equation the columns that have a pivot, in the order in which they got it.
func (w *workspace) reduce(e *equation, basis []reduced) reduced {
	row := reduced{residual: sum{e.residual, e.size}}
	for _, j := range e.columns {
		w.uses[j]--
	}
	w.accumulate(1, e.columns, e.slopes)
	for len(w.pending) > 0 {
		i, _ := heap.Pop(&w.pending).(int)
		pivot := &basis[i]
		entry := w.entries[pivot.columns[0]]
		if entry.isZero() {
			continue
		}
		factor := entry.value / pivot.slopes[0]
		row.steps = append(row.steps, step{i, factor})
		row.residual.value -= factor * pivot.residual.value
		row.residual.size += math.Abs(factor) * pivot.residual.size
		w.accumulate(-factor, pivot.columns[1:], pivot.slopes[1:])
	}
	for _, j := range w.touched {
		if w.pivotOf[j] == 0 && !w.entries[j].isZero() {
			row.columns, row.slopes = append(row.columns, j), append(row.slopes, w.entries[j].value)
		}
		w.entries[j], w.present[j] = sum{}, false
	}
	w.touched = w.touched[:0]
	return row
}

func (w *workspace) accumulate(factor float64, columns []int32, slopes []float64) {
	const heapCost = 20 // in multiplications
	w.work += len(columns) + heapCost
	for k, j := range columns {
		if !w.present[j] {
			w.present[j], w.touched = true, append(w.touched, j)
			if w.pivotOf[j] > 0 {
				heap.Push(&w.pending, w.pivotOf[j]-1)
			}
		}
		w.entries[j].add(factor * slopes[k])
	}
}

// choosePivot moves to the front the entry in the rarest column, of those that are large enough to be stable.
func (w *workspace) choosePivot(row *reduced) {
	const threshold = 0.1
	least := threshold * max(slices.Max(row.slopes), -slices.Min(row.slopes))
	best := 0
	for k, j := range row.columns {
		size, bestSize, bestUses := math.Abs(row.slopes[k]), math.Abs(row.slopes[best]), w.uses[row.columns[best]]
		if size >= least && (bestSize < least || w.uses[j] < bestUses || w.uses[j] == bestUses && size > bestSize) {
			best = k
		}
	}
	row.columns[0], row.columns[best] = row.columns[best], row.columns[0]
	row.slopes[0], row.slopes[best] = row.slopes[best], row.slopes[0]
}

// sourcesOf returns the equations in a combination of reduced rows, by back substitution in L.
func sourcesOf(steps []step, basis []reduced) (equations []int) {
	weights := make([]sum, len(basis))
	for _, s := range steps {
		weights[s.row].add(s.factor)
	}
	for i, row := range slices.Backward(basis) {
		if weights[i].isZero() {
			continue
		}
		equations = append(equations, row.equation)
		for _, s := range row.steps {
			weights[s.row].add(-weights[i].value * s.factor)
		}
	}
	slices.Reverse(equations)
	return equations
}

// rowHeap is a [heap.Interface] that gives the least row first.
type rowHeap []int

func (h *rowHeap) Len() int           { return len(*h) }
func (h *rowHeap) Less(i, j int) bool { return (*h)[i] < (*h)[j] }
func (h *rowHeap) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }

func (h *rowHeap) Push(row any) {
	i, _ := row.(int)
	*h = append(*h, i)
}

func (h *rowHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
