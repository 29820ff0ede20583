// Package kkt judges a smooth problem and a solver's result by the problem's
// own oracles, for code that cannot take their solver's word.
package kkt

import (
	"fmt"
	"math"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// EmptyRange names a variable or row that no number satisfies, or returns "".
// Solvers call that a malformed problem, or take the infinity for no bound.
func EmptyRange(p *solver.NLP) string {
	find := func(what string, lower, upper []float64) string {
		for i := range lower {
			if lower[i] > upper[i] || math.IsInf(lower[i], 1) || math.IsInf(upper[i], -1) {
				return fmt.Sprintf("%s %d must be at least %g and at most %g", what, i, lower[i], upper[i])
			}
		}
		return ""
	}
	if why := find("variable", p.Lower, p.Upper); why != "" {
		return why
	}
	return find("row", p.RowLower, p.RowUpper)
}

// Inside returns the number nearest to x that keeps a relative margin from each
// bound, as in section 3.6 of Wächter and Biegler, Math. Program. 106 (2006).
// A bound may be the edge of a domain, where derivatives need not exist.
func Inside(x, lower, upper, margin float64) float64 {
	gap := func(bound float64) float64 {
		if math.IsInf(bound, 0) {
			return 0
		}
		return margin * min(max(1, math.Abs(bound)), upper-lower)
	}
	return min(max(x, lower+gap(lower)), upper-gap(upper))
}

// PointInside applies [Inside] to a copy of x.
func PointInside(p *solver.NLP, x []float64, margin float64) []float64 {
	moved := make([]float64, len(x))
	for j := range x {
		moved[j] = Inside(x[j], p.Lower[j], p.Upper[j], margin)
	}
	return moved
}

// Gradient returns ∇f + Jᵀy. A derivative that is not finite shows in its entry.
func Gradient(o solver.Oracles, pattern solver.Pattern, x, y []float64) []float64 {
	gradient, jacobian := make([]float64, len(x)), make([]float64, pattern.Len())
	_, _ = o.Gradient(gradient, x), o.Jacobian(jacobian, x)
	for k, entry := range jacobian {
		gradient[pattern.Cols[k]] += entry * y[pattern.Rows[k]]
	}
	return gradient
}

// PriceFixed fills in, from stationarity, the multipliers of the variables whose bounds
// coincide, which solvers tend to drop. It leaves them at zero where the derivatives do not exist.
func PriceFixed(p *solver.NLP, res solver.Result) {
	var gradient []float64
	for j := range res.ZLower {
		if !Coincide(p.Lower[j], p.Upper[j]) {
			continue
		}
		if gradient == nil {
			gradient = Gradient(p.Oracles, p.Jacobian, res.X, res.Y)
		}
		if z := gradient[j]; math.Abs(z) <= math.MaxFloat64 {
			res.ZLower[j], res.ZUpper[j] = max(z, 0), max(-z, 0)
		}
	}
}
