package engine

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/autodiff"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A balance says how nearly a solver's multipliers cancel the gradient, unscaled.
type balance struct {
	// residual is how far ZLower - ZUpper is from ∇f + Jᵀy, relative to the largest of those terms.
	residual float64
	// slope is likewise the part of ∇f + Jᵀy that no near bound stands against.
	slope float64
	// slack is the largest product of a bound's multiplier and its distance.
	slack float64
}

// weigh returns ZLower - ZUpper, and the balance. Solvers tend to drop a fixed
// variable and leave its multiplier zero, so that comes from ∇f + Jᵀy.
func (p *Program) weigh(nlp *solver.NLP, evaluator *autodiff.Evaluator, r solver.Result) (z []float64, b balance) {
	n := len(r.X)
	z, jacobian := make([]float64, n), p.jacobians.Get().(*[]float64)
	defer p.jacobians.Put(jacobian)
	// A derivative that is not finite shows in the dual that it belongs to.
	_, _ = evaluator.Gradient(z, r.X), evaluator.Jacobian(*jacobian, r.X)
	sizes := make([]float64, n)
	for i, v := range z {
		sizes[i] = max(1, math.Abs(v))
	}
	kkt.AddRowTerms(z, sizes, nlp.Jacobian, *jacobian, r.Y)
	for i := range z {
		if share := math.Abs(z[i]) / sizes[i] * min(1, math.Abs(r.X[i]-boundAhead(nlp, i, z[i]))); share > b.slope {
			b.slope = share
		}
	}
	if len(r.ZLower) != n || len(r.ZUpper) != n {
		return z, b
	}
	for i := range z {
		given := r.ZLower[i] - r.ZUpper[i]
		if gain := given * (r.X[i] - boundAhead(nlp, i, given)); flat.IsFinite(gain) {
			b.slack = max(b.slack, gain)
		}
		if nlp.Lower[i] != nlp.Upper[i] {
			z[i], b.residual = given, max(b.residual, math.Abs(z[i]-given)/sizes[i])
		}
	}
	return z, b
}

// boundAhead returns the bound that a variable meets on its way down a slope.
func boundAhead(nlp *solver.NLP, i int, slope float64) float64 {
	if slope < 0 {
		return nlp.Upper[i]
	}
	return nlp.Lower[i]
}
