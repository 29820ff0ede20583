package ipm

import (
	"context"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// beyondRounding returns a gap less the last few digits of the bound.
func (b bound) beyondRounding(gap float64) float64 { return larger(0, gap-4*epsilon*abs(b.at)) }

// product returns gap k times its multiplier.
func (m *method) product(k int) float64 {
	return m.at.z[k] * m.bounds[k].beyondRounding(m.at.gaps[k])
}

// optimalityError is E_μ of eq. (5). It steers the barrier and restoration, and decides no answer.
func (m *method) optimalityError(mu float64) float64 {
	const usual = 100 // s_max
	at, centrality := m.at, 0.0
	for k, gap := range at.gaps {
		centrality = larger(larger(centrality, m.product(k)-mu), mu-gap*at.z[k])
	}
	z := norm1(at.z)
	dualScale := max(1, (norm1(at.y)+z)/float64(max(1, len(at.y)+len(at.z)))/usual)
	boundScale := max(1, z/float64(max(1, len(at.z)))/usual)
	return max(normInf(m.residual)/dualScale, normInf(at.c), centrality/boundScale)
}

// gapAllowance is the duality gap, in tolerances, at which the solver stops: a tenth for each bound, and ten at most.
func (a *attempt) gapAllowance() float64 { return min(10, float64(max(1, len(a.bounds)))/10) }

// objectiveSize is what errors in the objective are measured against, in the solver's scaling.
func (a *attempt) objectiveSize() float64 {
	return max(abs(a.at.f), a.p.objectiveScale*kkt.ObjectiveFloor(len(a.variables)))
}

// roughError is a cheap guess at the error that the certificate would find, and seldom more.
func (a *attempt) roughError() float64 {
	size, reach, gap := a.objectiveSize(), max(1, normInf(a.at.v)), 0.0
	for k := range a.bounds {
		gap += a.product(k)
	}
	dual := normInf(a.residual) / max(1, normInf(a.gradient), normInf(a.at.y))
	// Where curvature or rounding keeps the gradient large, the steps stop gaining.
	if a.search.trials > 0 {
		dual = min(dual, abs(a.at.f-a.trial.f)/size)
	}
	return max(gap/size/a.gapAllowance(), normInf(a.at.c)/reach/10, dual)
}

// certify returns the largest error of the certificate, and the iterate in the caller's terms.
func (a *attempt) certify() (float64, outcome) {
	o := a.p.result(a.at, a.mu)
	if a.certifier == nil {
		a.certifier = kkt.NewCertifier(a.nlp, make([]float64, a.nlp.Jacobian.Len()))
	}
	a.certifier.Newton = func(solver.Result) float64 { return a.decrement() / a.p.objectiveScale }
	e, err := a.certifier.Measure(o.Result, a.tolerance)
	if e.Gap /= a.gapAllowance(); err != nil || !isFinite(e.Worst()) {
		return infinity, o
	}
	return e.Worst(), o
}

// decrement returns rᵀK⁻¹r, for the dual residual r and the KKT matrix K: twice what a Newton step gains.
// The factors of the last step serve, unless they were convexified, which hides a gain along a flat valley.
func (m *method) decrement() float64 {
	s := m.system
	if (!s.factored || s.deltaW > 0 || m.search.trials == 0) && !m.factorLeastConvexified() {
		return infinity
	}
	clear(s.right)
	copy(s.right, m.residual)
	d := m.search.corrected
	s.solveOnce(d.vy, s.right)
	return abs(kernel.Dot(m.residual, d.v))
}

// factorLeastConvexified adds to each variable the least share of its own curvature that makes the inertia right. That has no unit.
func (m *method) factorLeastConvexified() bool {
	const least, growth, most, forRank = 1e-15, 1e3, 1e10, 1e-14
	s, own := m.system, m.scratch
	m.loadCurvature()
	for i, v := range m.at.v {
		if own[i] = s.diagonal[i]; i < len(m.variables) {
			own[i] += abs(m.ownCurvature(int32(i))) + 1e-8/larger(1, v*v)
		}
	}
	for share, deltaC := 0.0, s.deltaC; share <= most; share, deltaC = max(least, growth*share), max(deltaC, forRank) {
		kernel.Axpy(s.diagonal, share, own)
		inertia, err := s.factorWith(0, 1, deltaC)
		if s.deltaW = share; err != nil || s.descends(inertia) {
			return err == nil
		}
	}
	return false
}

// Decrement returns the Newton decrement at a result of any solver, for the Newton field of a [kkt.Certifier].
// It is infinite if the linear system cannot be factored.
func Decrement(ctx context.Context, p *solver.NLP, r solver.Result) float64 {
	nlp := *p
	nlp.Start, nlp.Warm = r.X, &r
	run := &run{ctx: ctx}
	defer run.release()
	scaled := newScaled(newForm(&nlp, true), strategy{unscaled: true})
	m, err := run.newIterateOf(scaled)
	if err != nil {
		return infinity
	}
	m.takeMultipliers(scaled)
	m.search.corrected = m.step
	return m.decrement()
}
