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

// A Lagrangian is ∇f + JᵀY at a result, with the largest magnitude among the
// entries of ∇f and among the terms of JᵀY.
type Lagrangian struct {
	Gradient               []float64
	ObjectiveSize, RowSize float64
	// termSize is ObjectiveSize with each slope weighted by min(1, |x|).
	termSize float64
}

// LagrangianAt fails if the derivatives do not exist at res.X.
func LagrangianAt(p *solver.NLP, res solver.Result) (Lagrangian, error) {
	l := Lagrangian{Gradient: make([]float64, len(res.X))}
	if err := p.Oracles.Gradient(l.Gradient, res.X); err != nil {
		return l, err
	}
	jacobian := make([]float64, p.Jacobian.Len())
	if err := p.Oracles.Jacobian(jacobian, res.X); err != nil {
		return l, err
	}
	for j, slope := range l.Gradient {
		l.ObjectiveSize = max(l.ObjectiveSize, math.Abs(slope))
		l.termSize = max(l.termSize, math.Abs(slope)*min(1, math.Abs(res.X[j])))
	}
	sizes := make([]float64, len(res.X))
	AddRowTerms(l.Gradient, sizes, p.Jacobian, jacobian, res.Y)
	for _, size := range sizes {
		l.RowSize = max(l.RowSize, size)
	}
	return l, nil
}

// AddRowTerms adds Jᵀy to sums, and raises each entry of sizes to the largest
// magnitude among the terms of its sum. A NaN shows in the sum alone.
func AddRowTerms(sums, sizes []float64, pattern solver.Pattern, jacobian, y []float64) {
	for k, entry := range jacobian {
		j, term := pattern.Cols[k], entry*y[pattern.Rows[k]]
		sums[j] += term
		if size := math.Abs(term); size > sizes[j] {
			sizes[j] = size
		}
	}
}

// PriceFixed fills in, from stationarity, the multipliers of the variables whose
// bounds are fixed, which solvers tend to drop and leave at zero. It leaves them
// so where the derivatives do not exist.
func PriceFixed(p *solver.NLP, res solver.Result, fixed func(lower, upper float64) bool) {
	var l Lagrangian
	for j := range res.ZLower {
		if !fixed(p.Lower[j], p.Upper[j]) {
			continue
		}
		if l.Gradient == nil {
			var err error
			if l, err = LagrangianAt(p, res); err != nil {
				return
			}
		}
		res.ZLower[j], res.ZUpper[j] = max(l.Gradient[j], 0), max(-l.Gradient[j], 0)
	}
}

// Residuals say how far a result is from the KKT conditions. A NaN in the
// result makes one of them NaN.
type Residuals struct {
	// Violation is the largest excess over a bound, relative to the bound if that exceeds 1.
	Violation float64
	// Optimality is the larger of the relative errors in stationarity and complementarity.
	Optimality float64
}

// Measure needs a result with multipliers, and fails if an oracle does.
func Measure(p *solver.NLP, res solver.Result) (Residuals, error) {
	f, err := p.Oracles.Objective(res.X)
	if err != nil {
		return Residuals{}, err
	}
	g := make([]float64, len(p.RowLower))
	if err := p.Oracles.Constraints(g, res.X); err != nil {
		return Residuals{}, err
	}
	l, err := LagrangianAt(p, res)
	if err != nil {
		return Residuals{}, err
	}
	r := Residuals{Optimality: stationarity(p, res, l)}
	// A steep penalty on a variable near zero adds little to the objective, so
	// its slope excuses only so much, or any loss in the other terms would pass.
	const steepest = 100
	worth := max(1, math.Abs(f), l.termSize, min(l.ObjectiveSize, steepest))
	// A multiplier times its slack is what moving to the bound might gain. Either
	// factor may be the negligible one, which also covers an absent bound.
	side := func(multiplier, slack, bound float64) {
		if slack < 0 {
			r.Violation = max(r.Violation, -slack/max(1, math.Abs(bound)))
		}
		if multiplier > 0 && slack > 0 {
			gain := multiplier * slack / worth
			r.Optimality = max(r.Optimality, min(gain, multiplier/max(1, l.ObjectiveSize)))
		}
	}
	for j, x := range res.X {
		side(res.ZLower[j], x-p.Lower[j], p.Lower[j])
		side(res.ZUpper[j], p.Upper[j]-x, p.Upper[j])
	}
	for i, value := range g {
		side(-res.Y[i], value-p.RowLower[i], p.RowLower[i])
		side(res.Y[i], p.RowUpper[i]-value, p.RowUpper[i])
	}
	return r, nil
}

// stationarity is relative to the objective's gradient and never to the
// multipliers, which redundant equalities inflate until any point would pass.
// For the same reason the rounding of their terms counts as error.
func stationarity(p *solver.NLP, res solver.Result, l Lagrangian) float64 {
	const rounding = 0x1p-52
	// Under steep curvature a gradient is large even very close to its zero: an
	// error of 1e-6 then stands for a relative change of 1e-9 in x.
	const curvatureWeight = 1e-3
	worst := 0.0
	for j, change := range sensitivity(p, res) {
		residual := math.Abs(l.Gradient[j]-res.ZLower[j]+res.ZUpper[j]) + rounding*l.RowSize
		worst = max(worst, residual/max(1, l.ObjectiveSize, curvatureWeight*change))
	}
	return worst
}

// sensitivity returns |H||x| for the Lagrangian's Hessian H, or zeros if H does not exist.
func sensitivity(p *solver.NLP, res solver.Result) []float64 {
	sums := make([]float64, len(res.X))
	hessian := make([]float64, p.Hessian.Len())
	if p.Oracles.Hessian(hessian, res.X, 1, res.Y) != nil {
		return sums
	}
	for k, entry := range hessian {
		i, j := p.Hessian.Rows[k], p.Hessian.Cols[k]
		sums[i] += math.Abs(entry * res.X[j])
		if i != j {
			sums[j] += math.Abs(entry * res.X[i])
		}
	}
	return sums
}
