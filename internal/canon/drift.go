package canon

import (
	"fmt"
	"math"
	"slices"
)

// Drift says why a feasible point is no optimum although a solver stopped
// there, or returns "". Far out, a slope such as that of log(x) falls below any
// tolerance while the objective still has a long way to go. So Drift moves the
// huge unknowns a little further, and looks for a clear gain at no loss of feasibility.
func (in *Instance) Drift(unknowns []float64, at Verdict, tolerance float64) string {
	const huge, step, gainful = 1e6, 1.01, 1e-5
	fastest := slices.IndexFunc(unknowns, func(x float64) bool { return math.Abs(x) > huge })
	if fastest < 0 {
		return ""
	}
	further := slices.Clone(unknowns)
	for i, x := range unknowns {
		if math.Abs(x) > huge {
			further[i] = in.bounds[i].Clamp(step * x)
		}
		if math.Abs(further[i]-x) > math.Abs(further[fastest]-unknowns[fastest]) {
			fastest = i
		}
	}
	there := in.Judge(further, tolerance)
	gain := in.p.sense() * (at.Objective - there.Objective)
	if there.Fault != "" || there.Violation > at.Violation || gain <= max(gainful, tolerance)*(1+math.Abs(at.Objective)) {
		return ""
	}
	v, k := in.p.Model.VariableOf(fastest)
	return fmt.Sprintf("the solver stopped with %s at %.3g, where the objective still improves further out; "+
		"the model is unbounded, or needs units in which its variables are smaller", v.Entry(k), unknowns[fastest])
}
