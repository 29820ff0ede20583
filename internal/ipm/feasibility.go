package ipm

import "github.com/nlpx-go/nlpx/pkg/solver"

// confirmUnbounded checks a verdict of unbounded that no feasible iterate supports,
// since far out rounding hides any contradiction between the rows. Linear rows
// alone, without the objective, show for certain whether there is one.
func (r *run) confirmUnbounded(f *form, o outcome) outcome {
	if o.Status != solver.Unbounded || r.feasible || !f.hasOnlyLinearRows() {
		return o
	}
	r.log.printf("no iterate was feasible; trying the constraints alone\n")
	nlp := *f.nlp
	nlp.Oracles = withoutObjective{nlp.Oracles}
	if alone := r.attempt(&form{&nlp, f.structure}, r.strategies(false)[0]); alone.Status == solver.Infeasible {
		return alone
	}
	return o
}

// withoutObjective has the constraints of some oracles, and an objective of zero.
type withoutObjective struct{ solver.Oracles }

func (withoutObjective) Objective([]float64) (float64, error) { return 0, nil }

func (withoutObjective) Gradient(dst, _ []float64) error {
	clear(dst)
	return nil
}

func (w withoutObjective) Hessian(dst, x []float64, _ float64, y []float64) error {
	return w.Oracles.Hessian(dst, x, 0, y)
}
