package canon

import (
	"slices"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Tolerance is the relative error up to which a point is an answer, unless a solve asks for a looser one.
const Tolerance = 1e-6

// rounding is the relative error that is blamed on arithmetic.
const rounding = 1e-14

// excess returns how far v lies outside bounds, or NaN.
func excess(v float64, bounds graph.Interval) float64 {
	if bounds.Contains(v) {
		return 0
	}
	return max(bounds.Lo-v, v-bounds.Hi)
}

// Unknowns returns the model's unknowns at a point x of the smooth problem.
func (run *Run) Unknowns(x []float64) []float64 {
	unknowns := slices.Clone(run.unknowns)
	for i, v := range run.in.p.variables {
		if v.unknown >= 0 {
			unknowns[v.unknown] = x[i]
		}
	}
	return unknowns
}

// Duals returns, for each constraint of the model, the rate at which the
// optimal objective changes with its right-hand side. It takes the multipliers
// y of the smooth rows, and z = ∇f + Jᵀy, those of the bounds.
func (run *Run) Duals(y, z []float64) []*graph.Array {
	in, p, m := run.in, run.in.p, run.in.p.Model
	rates := make([]float64, len(m.Rows)) // of the smooth objective, as the row's bounds rise
	for i, r := range p.rows {
		if r.written >= 0 {
			rates[r.written] = -y[i]
		}
	}
	for i, v := range p.variables {
		if v.unknown < 0 {
			continue
		}
		// A domain that is tighter than the constraint leaves it slack.
		bounds, sources := in.bounds[v.unknown], in.sources[v.unknown]
		source, binds := sources.lower, run.Lower[i] == bounds.Lo
		if z[i] < 0 {
			source, binds = sources.upper, run.Upper[i] == bounds.Hi
		}
		if source >= 0 && binds {
			rates[p.plain[source].row] = z[i] / p.plain[source].coef
		}
	}
	duals := make([]*graph.Array, len(m.Written.Constraints))
	next := 0
	for c := range duals {
		positions, values := []int{}, []float64{}
		for ; next < len(m.Rows) && int(m.Rows[next].Constraint) == c; next++ {
			r := m.Rows[next]
			if last := len(positions) - 1; last < 0 || positions[last] != r.Position {
				positions, values = append(positions, r.Position), append(values, 0)
			}
			values[len(values)-1] += p.sense() * r.Sign * rates[next]
		}
		shape, _ := m.Written.Constraints[c].Shape()
		if len(positions) == shape.Size() {
			positions = nil
		}
		duals[c] = graph.NewArray(shape, positions, values)
	}
	return duals
}
