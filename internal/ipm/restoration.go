package ipm

import (
	"errors"
	"math"
	"slices"
)

var errRestored = errors.New("the filter accepts the point")

// feasibleViolation is the violation up to which restoration takes a point for feasible.
const feasibleViolation = 1e-7

// penalty is ρ of eq. (29).
const penalty = 1000

// elastic is the problem of restoring feasibility, eq. (30):
//
//	minimize ρ·Σ(p + n) + √μ/2·‖D(x - reference)‖²  subject to  c(v) - p + n = 0,  p, n ≥ 0.
//
// With squares, the sum is of p² and n². That has other local minima, so it may find a way where the first does not.
type elastic struct {
	own       shape
	inner     problem
	size      int // of the inner problem; the pairs p, n follow
	reference []float64
	zeta      float64 // the weight of the proximity term
	// The cost of an elastic e is linear·e + quadratic·e²/2.
	linear, quadratic float64
}

func newElastic(inner problem, v []float64) *elastic {
	s := inner.shape()
	e := &elastic{
		own:    shape{form: s.form, slacks: slices.Clone(s.slacks), bounds: slices.Clone(s.bounds)},
		linear: penalty, inner: inner, size: s.size(), reference: slices.Clone(v[:len(s.variables)]),
	}
	for row := range s.rows {
		for _, sign := range [...]float64{-1, 1} {
			e.own.addBounds(e.own.size(), 0, infinity)
			e.own.slacks = append(e.own.slacks, slack{int32(row), sign})
		}
	}
	return e
}

func (e *elastic) shape() *shape { return &e.own }

func (e *elastic) setBarrier(mu float64) bool {
	e.zeta = math.Sqrt(mu)
	return true
}

// stiffness is the weight of variable i in the proximity term.
func (e *elastic) stiffness(i int) float64 { return e.zeta / max(1, e.reference[i]*e.reference[i]) }

func (e *elastic) values(c, v []float64) (float64, bool) {
	if _, ok := e.inner.values(c, v[:e.size]); !ok {
		return 0, false
	}
	f := 0.0
	for row := range c {
		p, n := v[e.size+2*row], v[e.size+2*row+1]
		c[row] += n - p
		f += e.linear*(p+n) + e.quadratic*(p*p+n*n)/2
	}
	for i, r := range e.reference {
		f += e.stiffness(i) / 2 * (v[i] - r) * (v[i] - r)
	}
	return f, true
}

func (e *elastic) derivatives(gradient, jacobian, v []float64) bool {
	if !e.inner.derivatives(gradient[:e.size], jacobian, v[:e.size]) {
		return false
	}
	for i, r := range e.reference {
		gradient[i] = e.stiffness(i) * (v[i] - r)
	}
	for i := e.size; i < len(gradient); i++ {
		gradient[i] = e.linear + e.quadratic*v[i]
	}
	return true
}

func (e *elastic) hessian(entries, diagonal, v []float64, sigma float64, y []float64) bool {
	clear(diagonal)
	ok := e.inner.hessian(entries, diagonal[:e.size], v[:e.size], 0, y)
	for i := range e.reference {
		diagonal[i] += sigma * e.stiffness(i)
	}
	for i := e.size; i < len(diagonal); i++ {
		diagonal[i] = sigma * e.quadratic
	}
	return ok
}

// A restoration watches the iteration on an elastic problem.
type restoration struct {
	*method
	outer   *attempt
	elastic *elastic
	began   int // the iteration
}

// restoreFeasibility is section 3.3. It returns nil at a point that is less
// infeasible and that the filter accepts. However it ends, the iterate moves to where it got.
func (a *attempt) restoreFeasibility() error {
	a.search.filter.add(a.meritOf(a.at))
	r := a.newRestoration()
	end := r.iterate(r.check)
	for escapes := 0; errors.Is(end, errInfeasible) && escapes < 3 && r.escape(); escapes++ {
		end = r.iterate(r.check)
	}
	if !r.inner() || !a.differentiate(a.trial) {
		a.differentiate(a.at)
		if errors.Is(end, errRestored) {
			return errStuck
		}
		return end
	}
	copy(a.trial.y, a.at.y)
	a.carryMultipliers()
	a.at, a.trial = a.trial, a.at
	if a.memory != nil {
		a.memory.forget()
	}
	if errors.Is(end, errRestored) {
		return a.estimateMultipliers()
	}
	a.updateResidual(a.at)
	return end
}

func (a *attempt) newRestoration() *restoration {
	e := newElastic(a.problem, a.at.v)
	if a.p.how.retry {
		e.linear, e.quadratic = penalty/1000, penalty/normInf(a.at.c)
	}
	m := newMethod(a.run, e, newSystem(a.run, &e.own, a.system.factor))
	r := &restoration{method: m, outer: a, elastic: e, began: a.iterations}
	m.mu = max(a.mu, normInf(a.at.c))
	e.setBarrier(m.mu)
	copy(m.at.v, a.at.v)
	for k, z := range a.at.z {
		m.at.z[k] = min(penalty, z)
	}
	r.fitElastics(a.at.c)
	m.startBarrier(false)
	m.startSearch(1e8)
	m.restore = func() error { return r.verdict(1e-5) }
	return r
}

// fitElastics sets each p and n to its best for the given violations, eq. (33).
func (r *restoration) fitElastics(c []float64) {
	pairs := r.at.v[r.elastic.size:]
	for row, violation := range c {
		// The smaller of the two, in a form that does not cancel.
		t := r.mu / penalty
		small := t/2 + t*t/(2*(math.Hypot(violation, t)+abs(violation)))
		pairs[2*row], pairs[2*row+1] = small+max(violation, 0), small+max(-violation, 0)
	}
	for k, v := range pairs {
		r.at.z[len(r.outer.bounds)+k] = r.mu / v
	}
	clear(r.at.y)
	r.evaluate(r.at)
	r.differentiate(r.at)
}

// inner puts the iterate in the outer method's trial.
func (r *restoration) inner() bool {
	copy(r.outer.trial.v, r.at.v)
	return r.outer.evaluate(r.outer.trial)
}

func (r *restoration) check() error {
	const reduction = 0.9 // κ_resto
	outer, trial := r.outer, r.outer.trial
	if !r.inner() {
		return errStuck
	}
	if r.iterations > r.began {
		if trial.theta <= reduction*outer.at.theta && outer.search.filter.accepts(outer.meritOf(trial)) {
			return errRestored
		}
		r.log.iteration(r.method, "r", trial.f/outer.p.objectiveScale, outer.p.violation(trial), normInf(r.residual))
	}
	if r.optimalityError(0) > r.tolerance && normInf(trial.c) > r.tolerance/100 {
		return nil
	}
	return r.verdict(r.tolerance)
}

// verdict ends restoration. The host looks for evidence before it passes on a claim of infeasibility.
func (r *restoration) verdict(tolerance float64) error {
	switch {
	case !r.inner() || r.optimalityError(0) > tolerance || r.outer.p.violation(r.outer.trial) <= feasibleViolation:
		return errStuck
	case r.feasible:
		return errStrayed
	}
	return errInfeasible
}

// carryMultipliers treats the move from the iterate to the trial as one Newton step for z.
func (m *method) carryMultipliers() {
	const largest = 1e3
	clear(m.step.vy)
	for k, z := range m.at.z {
		m.step.z[k] = (m.mu - z*m.trial.gaps[k]) / m.at.gaps[k]
	}
	_, dual := m.longestSteps(m.step)
	if advance(m.trial.z, m.at.z, dual, m.step.z); normInf(m.trial.z) > largest {
		for k := range m.trial.z {
			m.trial.z[k] = 1
		}
	}
}
