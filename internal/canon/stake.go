package canon

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// Stake returns the size of the terms that make up the objective at a point, or infinity if they all vanish.
//
// A term's size is the most that it comes to as the variables move by about their own size. The mean is harmonic, and
// weighted by the values at the point, so (x - 1e8)² + (y - 1)² is near zero only if its second term is small beside 1.
func (run *Run) Stake(unknowns []float64) float64 {
	m := run.in.p.Model
	halfItsSize := func(value, unit float64) float64 { return max(math.Abs(value), unit) / 2 }
	at := [...][]float64{
		run.valuesAt(unknowns), run.valuesAt(run.moved(unknowns, 1, halfItsSize)), run.valuesAt(run.moved(unknowns, 2, halfItsSize)),
	}
	coefs := make([]float64, m.Objective+1) // of each node in the objective
	coefs[m.Objective] = 1
	total, shares := 0.0, 0.0
	for id := m.Objective; id >= 0; id-- {
		switch n := m.Nodes[id]; {
		case coefs[id] == 0 || !n.Varies:
		case n.Op == flat.Linear || n.Op == flat.Dense:
			for k, arg := range m.Args(id) {
				coefs[arg] += coefs[id] * math.Abs(m.Coefs(id)[k])
			}
		case hasSize(at[0][id]):
			value := math.Abs(at[0][id])
			// A term that is undefined nearby gives NaN, and is left out.
			if size := max(value, math.Abs(at[1][id]), math.Abs(at[2][id])); size > 0 {
				total, shares = total+coefs[id]*value, shares+value/size
			}
		}
	}
	if !(total > 0 && shares > 0) {
		return math.Inf(1)
	}
	return total / shares
}
