package binding

import (
	"math"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// runsAway reports whether the step from previous to x, continued to a length
// of 1e20, stays feasible and keeps lowering the objective. COPT's steps are
// too short to get that far, so it would end an unbounded problem at its
// iteration limit.
func runsAway(p *solver.NLP, previous, x []float64) bool {
	const suspect, infinite = 1e9, 1e20
	length := 0.0
	for j := range x {
		length = max(length, math.Abs(x[j]-previous[j]))
	}
	if length < suspect {
		return false
	}
	height, ok := feasibleHeight(p, x, 0)
	far := make([]float64, len(x))
	for t := 10.0; ok && t*length < 10*infinite; t *= 10 {
		for j := range x {
			far[j] = min(max(x[j]+t*(x[j]-previous[j]), p.Lower[j]), p.Upper[j])
		}
		const rounding = 1e-12
		next, holds := feasibleHeight(p, far, rounding)
		height, ok = next, holds && next < height
	}
	return ok
}

// feasibleHeight returns the objective at x, and whether x satisfies the rows.
// A row may miss by the given fraction of the size of its terms.
func feasibleHeight(p *solver.NLP, x []float64, fraction float64) (float64, bool) {
	g, jacobian := make([]float64, len(p.RowLower)), make([]float64, p.Jacobian.Len())
	f, err := p.Oracles.Objective(x)
	if err != nil || p.Oracles.Constraints(g, x) != nil || p.Oracles.Jacobian(jacobian, x) != nil {
		return 0, false
	}
	terms := make([]float64, len(g))
	for k, entry := range jacobian {
		terms[p.Jacobian.Rows[k]] += math.Abs(entry * x[p.Jacobian.Cols[k]])
	}
	for i, value := range g {
		if max(p.RowLower[i]-value, value-p.RowUpper[i]) > feasible+fraction*terms[i] {
			return 0, false
		}
	}
	return f, true
}
