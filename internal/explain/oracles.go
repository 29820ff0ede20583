package explain

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// elasticOracles pick their numbers from those of the whole problem. They pass
// over its errors, since a row that is left out need not be defined.
type elasticOracles struct{ e *elastic }

func notFinite(v float64) bool { return !flat.IsFinite(v) }

func checkFinite(values []float64) error {
	if slices.ContainsFunc(values, notFinite) {
		return solver.ErrNotFinite
	}
	return nil
}

func (o elasticOracles) Objective(x []float64) (sum float64, _ error) {
	for k, slack := range o.e.slacks {
		sum += slack.weight * x[len(o.e.columns)+k]
	}
	return sum, nil
}

func (o elasticOracles) Gradient(dst, _ []float64) error {
	clear(dst)
	for k, slack := range o.e.slacks {
		dst[len(o.e.columns)+k] = slack.weight
	}
	return nil
}

func (o elasticOracles) Constraints(dst, x []float64) error {
	e, s := o.e, o.e.s
	_ = s.NLP.Oracles.Constraints(s.values, e.whole(x))
	for k, i := range e.rows {
		dst[k] = s.values[i]
	}
	for k, slack := range e.slacks {
		dst[slack.row] += slack.sign * x[len(e.columns)+k]
	}
	return checkFinite(dst)
}

func (o elasticOracles) Jacobian(dst, x []float64) error {
	e, s := o.e, o.e.s
	_ = s.NLP.Oracles.Jacobian(s.jacobian, e.whole(x))
	for k, source := range e.jacobian {
		if source < 0 {
			dst[k] = e.slacks[int(e.Jacobian.Cols[k])-len(e.columns)].sign
		} else {
			dst[k] = s.jacobian[source]
		}
	}
	return checkFinite(dst)
}

func (o elasticOracles) Hessian(dst, x []float64, _ float64, y []float64) error {
	e, s := o.e, o.e.s
	if len(dst) == 0 {
		return nil
	}
	clear(s.y)
	for k, i := range e.rows {
		s.y[i] = y[k]
	}
	_ = s.NLP.Oracles.Hessian(s.hessian, e.whole(x), 0, s.y)
	for k, source := range e.hessian {
		dst[k] = s.hessian[source]
	}
	return checkFinite(dst)
}
