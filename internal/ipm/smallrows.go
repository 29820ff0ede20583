package ipm

import "github.com/nlpx-go/nlpx/pkg/solver"

// smallRow is the size of a row's bound and terms below which the tolerance on its violation is too loose.
const smallRow = 1e-3

// magnifyRows goes on from an answer that meets a row such as x·y = 1e-14 only
// because all of it is below the tolerance, with each small row in units of its own size.
func (r *run) magnifyRows(f *form, best *outcome) {
	const rounds = 4
	for round := 0; round < rounds && f.missesSmallRow(best.X); round++ {
		r.log.printf("a small row is missed; going on in units of its own size\n")
		next := r.resume(f, best.X, strategy{rowUnits: f.rowUnits(best.X, true)})
		if next.Status != solver.Solved {
			r.doubtIfCutShort(best)
			return
		}
		*best = next
		best.smallRows = true
	}
}

// smallBound returns the larger in size of a row's finite bounds, if that is small, and else zero.
func smallBound(nlp *solver.NLP, i int) (size float64) {
	for _, b := range [...]float64{nlp.RowLower[i], nlp.RowUpper[i]} {
		if abs(b) < infinity {
			size = larger(size, abs(b))
		}
	}
	if size >= smallRow {
		return 0
	}
	return size
}

func (f *form) hasSmallBound() bool {
	for _, i := range f.rows {
		if smallBound(f.nlp, int(i)) > 0 {
			return true
		}
	}
	return false
}

// missesSmallRow leaves out the rows whose bound is zero: their terms may rightly vanish, as those of x·y = 0 do.
func (f *form) missesSmallRow(x []float64) bool {
	const share = 1e-5
	if !f.hasSmallBound() {
		return false
	}
	nlp, values := f.nlp, make([]float64, len(f.nlp.RowLower))
	if nlp.Oracles.Constraints(values, x) != nil {
		return false
	}
	for i, unit := range f.rowUnits(x, false) {
		if miss := larger(nlp.RowLower[i]-values[i], values[i]-nlp.RowUpper[i]); unit > 0 && miss > share*unit {
			return true
		}
	}
	return false
}

// rowUnits returns the largest of each row's bound and terms at x where that is small, and
// else zero. Rows whose bound is zero count only if all is set. It is nil if no bound is small.
func (f *form) rowUnits(x []float64, all bool) []float64 {
	const negligible = 1e-100
	if !f.hasSmallBound() {
		return nil
	}
	nlp := f.nlp
	units, jacobian := make([]float64, len(nlp.RowLower)), make([]float64, nlp.Jacobian.Len())
	if nlp.Oracles.Jacobian(jacobian, x) != nil {
		return nil
	}
	for k, row := range nlp.Jacobian.Rows {
		units[row] = larger(units[row], abs(jacobian[k]*x[nlp.Jacobian.Cols[k]]))
	}
	for i := range units {
		bound := smallBound(nlp, i)
		counts := bound > 0 || all && (nlp.RowLower[i] == 0 || nlp.RowUpper[i] == 0)
		if units[i] = larger(units[i], bound); !counts || units[i] >= smallRow || units[i] < negligible {
			units[i] = 0
		}
	}
	return units
}
