package ipm

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// retryInUnits goes on from a failure among huge variables, with each of them in units of its own size.
func (r *run) retryInUnits(f *form, best outcome) outcome {
	const huge = 1e6
	isStuck := best.Status == solver.Failed || best.Status == solver.Limit
	if r.unscaled || r.noRetry || !isStuck || best.final || normInf(best.X) < huge || best.objective == infinity {
		return best
	}
	r.log.printf("%s; going on with the large variables in units of their own size\n", best.Message)
	if next := r.resume(f, best.X, strategy{}); next.Status.OK() {
		return next
	}
	return best
}

// inUnits presents a problem in the variables x/units.
type inUnits struct {
	*solver.NLP
	units, x []float64
}

// unitsAt returns a power of two, which scales without rounding, for each variable. It is nil if none is large.
func unitsAt(x []float64) (units []float64) {
	const large = 1e4
	if normInf(x) < large {
		return nil
	}
	units = slices.Repeat([]float64{1}, len(x))
	for i, v := range x {
		if abs(v) >= large {
			units[i] = math.Ldexp(1, math.Ilogb(v))
		}
	}
	return units
}

func (p *inUnits) problem() *solver.NLP {
	nlp := *p.NLP
	nlp.Lower, nlp.Upper, nlp.Start, nlp.Oracles = p.divided(p.Lower), p.divided(p.Upper), p.divided(p.Start), p
	return &nlp
}

// restore puts a result into the caller's units.
func (p *inUnits) restore(r *solver.Result) {
	r.X, r.ZLower, r.ZUpper = slices.Clone(p.at(r.X)), p.divided(r.ZLower), p.divided(r.ZUpper)
}

func (p *inUnits) divided(v []float64) []float64 {
	v = slices.Clone(v)
	for i := range v {
		v[i] /= p.units[i]
	}
	return v
}

func (p *inUnits) at(u []float64) []float64 {
	for i, unit := range p.units {
		p.x[i] = u[i] * unit
	}
	return p.x
}

func (p *inUnits) Objective(u []float64) (float64, error) { return p.Oracles.Objective(p.at(u)) }

func (p *inUnits) Constraints(dst, u []float64) error { return p.Oracles.Constraints(dst, p.at(u)) }

func (p *inUnits) Gradient(dst, u []float64) error {
	err := p.Oracles.Gradient(dst, p.at(u))
	for i, unit := range p.units {
		dst[i] *= unit
	}
	return err
}

func (p *inUnits) Jacobian(dst, u []float64) error {
	err := p.Oracles.Jacobian(dst, p.at(u))
	for k, col := range p.NLP.Jacobian.Cols {
		dst[k] *= p.units[col]
	}
	return err
}

func (p *inUnits) Hessian(dst, u []float64, sigma float64, y []float64) error {
	err := p.Oracles.Hessian(dst, p.at(u), sigma, y)
	for k, col := range p.NLP.Hessian.Cols {
		dst[k] *= p.units[p.NLP.Hessian.Rows[k]] * p.units[col]
	}
	return err
}
