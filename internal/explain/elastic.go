package explain

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A side is the lower or the upper bound of a variable.
type side struct {
	variable int
	upper    bool
}

// An elastic is the problem of least violation for some rows of an NLP:
//
//	minimize Σ wᵢ(pᵢ + nᵢ)  subject to  loᵢ ≤ gᵢ(x) + pᵢ − nᵢ ≤ hiᵢ,  p, n ≥ 0.
//
// Its variables are those of the rows, and then the slacks. The others stay where they are.
type elastic struct {
	solver.NLP
	s                 *search
	rows, columns     []int
	slacks            []slack
	jacobian, hessian []int // the entries of the whole problem's that are kept; -1 is a slack's
	point             []float64
}

type slack struct {
	row          int // among the elastic's
	sign, weight float64
}

// newElastic leaves out the dropped bounds, and starts at from.
func (s *search) newElastic(rows []int, dropped []side, from []float64) *elastic {
	whole := s.NLP
	e := &elastic{s: s, rows: rows, columns: s.columnsIn(rows), point: slices.Clone(from)}
	e.Oracles = elasticOracles{e}
	place := make([]int32, len(from)) // 1 + the index among the columns
	for k, j := range e.columns {
		place[j] = int32(k + 1)
		e.addVariable(whole.Lower[j], whole.Upper[j], from[j])
	}
	for _, b := range dropped {
		if k := place[b.variable] - 1; k >= 0 && b.upper {
			e.Upper[k] = math.Inf(1)
		} else if k >= 0 {
			e.Lower[k] = math.Inf(-1)
		}
	}
	_ = whole.Oracles.Constraints(s.values, from) // the solver finds out what is not finite
	for _, i := range rows {
		e.addRow(i, place)
	}
	if !slices.Contains(e.Linear, false) {
		return e
	}
	for k, i := range whole.Hessian.Rows {
		if row, col := place[i]-1, place[whole.Hessian.Cols[k]]-1; row >= 0 && col >= 0 {
			e.Hessian.Rows, e.Hessian.Cols, e.hessian = append(e.Hessian.Rows, row), append(e.Hessian.Cols, col), append(e.hessian, k)
		}
	}
	return e
}

func (e *elastic) addVariable(lower, upper, start float64) {
	e.Lower, e.Upper, e.Start = append(e.Lower, lower), append(e.Upper, upper), append(e.Start, start)
}

func (e *elastic) addRow(i int, place []int32) {
	s, row := e.s, len(e.RowLower)
	lo, hi, value := s.NLP.RowLower[i], s.NLP.RowUpper[i], s.values[i]
	e.RowLower, e.RowUpper, e.Linear = append(e.RowLower, lo), append(e.RowUpper, hi), append(e.Linear, s.NLP.Linear[i])
	entry := func(column int32, source int) {
		e.Jacobian.Rows, e.Jacobian.Cols = append(e.Jacobian.Rows, int32(row)), append(e.Jacobian.Cols, column)
		e.jacobian = append(e.jacobian, source)
	}
	for k, j := range s.columnsOf(i) {
		entry(place[j]-1, s.first[i]+k)
	}
	for _, end := range [...]struct{ sign, short float64 }{{1, lo - value}, {-1, value - hi}} {
		if !math.IsInf(end.short, -1) {
			entry(int32(len(e.Start)), -1)
			e.addVariable(0, math.Inf(1), max(0, end.short))
			e.slacks = append(e.slacks, slack{row, end.sign, s.weight(i)})
		}
	}
}

// whole returns the point of the whole problem, until the next call.
func (e *elastic) whole(x []float64) []float64 {
	for k, j := range e.columns {
		e.point[j] = x[k]
	}
	return e.point
}
