package ipm

import (
	"errors"
	"math"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// An attempt watches the iteration on the caller's problem.
type attempt struct {
	*method
	p *scaled
	// best is the iterate with the least error, if that is acceptable, and idle counts the acceptable ones since the error last halved.
	best       *outcome
	leastError float64
	idle       int
	// lastGuess is the rough error of the iterate before.
	lastGuess float64
	// lowered counts the iterates that the certificate refused although μ was at its least. Each lowers that tenfold.
	lowered int
	// farSteps counts the iterates that were far out.
	farSteps int
	opening  opening
	// roomy is set once a warm start has been moved off its bounds.
	roomy bool
}

// solve iterates to a local minimum. At a stationary point that is none, it moves on.
func (m *method) solve(p *scaled) outcome {
	const mostEscapes = 30
	a := &attempt{method: m, p: p}
	m.restore = a.restore
	best := a.converge()
	for escapes := 0; best.Status.OK() && escapes < mostEscapes && !m.stayAtSaddles && m.leave(); escapes++ {
		m.log.printf("a stationary point that is no minimum; moving on\n")
		m.startBarrier(m.barrier.adaptive)
		next := a.converge()
		if next.Status.OK() && next.objective < best.objective {
			gain := best.objective - next.objective
			if best = next; gain > m.tolerance*max(1, abs(best.objective)) {
				continue
			}
		} else if !next.Status.OK() && next.violation <= feasibleViolation && next.objective < best.objective-1e-3*max(1, abs(best.objective)) {
			// The stationary point is now known to be no minimum, so it is no answer.
			best = next
		}
		break
	}
	return best
}

func (a *attempt) converge() outcome {
	a.best, a.leastError, a.idle, a.lastGuess = nil, infinity, 0, 0
	end := a.iterate(a.check)
	switch {
	case errors.Is(end, errSolved):
		return a.outcome(end, *a.best)
	case a.best != nil && !errors.Is(end, errUnbounded):
		return a.outcome(errAcceptable, *a.best)
	}
	return a.outcome(end, a.p.result(a.at, a.mu))
}

// check ends the iteration at an optimum, or when the iterates run away.
func (a *attempt) check() error {
	const patience, quickly, mostLowered = 15, 10, 30
	a.watchWarmStart()
	a.watchInterior()
	a.feasible = a.feasible || a.p.violation(a.at) <= a.tolerance
	a.dropIdleMultipliers()
	a.aimBarrier()
	if a.log.w != nil {
		a.log.iteration(a.method, "", a.at.f/a.p.objectiveScale, a.p.violation(a.at), normInf(a.residual))
	}
	// The certificate costs a part of an iteration, so it waits until it may pass, or progress slows.
	acceptable, guess := max(1e-6, 100*a.tolerance), a.roughError()
	premature := guess > acceptable || guess > a.tolerance && guess < a.lastGuess/quickly
	if a.lastGuess = guess; premature {
		return a.runaway()
	}
	worst, o := a.certify()
	if worst > a.tolerance && a.mu <= 2*a.barrier.least && a.lowered < mostLowered {
		a.lowered++
	}
	if worst > acceptable {
		return a.runaway()
	}
	if a.idle++; worst < a.leastError/2 {
		a.idle = 0
	}
	if worst < a.leastError {
		a.best, a.leastError = &o, worst
	}
	switch {
	case worst <= a.tolerance:
		return errSolved
	case a.idle >= patience:
		return errAcceptable
	}
	return nil
}

// restore gets past a point where the line search failed, if feasibility is what is missing.
func (a *attempt) restore() error {
	if a.best == nil && normInf(a.at.c) > a.tolerance/100 {
		return a.restoreFeasibility()
	}
	return errStuck
}

// aimBarrier lets μ fall somewhat below what the certificate asks of an objective of this size.
func (a *attempt) aimBarrier() {
	const largest, below = 10, 20
	gap := a.tolerance * a.gapAllowance() * min(a.objectiveSize(), largest*a.p.objectiveScale)
	a.barrier.least = gap / float64(max(1, len(a.bounds))) / below / math.Pow10(a.lowered)
	if a.settling.lapses >= firstLapse {
		a.barrier.least /= settledBarrier
	}
}

// dropIdleMultipliers zeroes the multipliers at a feasible point where the
// objective has no slope, as in a system of equations and inequalities. They are
// then exact, whereas with dependent rows Newton's method may never find any.
func (a *attempt) dropIdleMultipliers() {
	if a.mu > a.tolerance || normInf(a.gradient) > 0 || a.p.violation(a.at) > a.tolerance {
		return
	}
	clear(a.at.y)
	kernel.Scale(a.at.z, smaller(1, epsilon*epsilon/normInf(a.at.z)), a.at.z)
	a.updateResidual(a.at)
}

// runaway ends the iteration once a variable with no bound ahead of it is huge,
// or lingers where rounding spoils the steps. That proves nothing; the caller looks for a ray.
func (a *attempt) runaway() error {
	const far, huge, patience, hugeObjective = 1e10, 1e20, 20, 1e50
	if normInf(a.at.v) < far && a.at.f > -hugeObjective {
		return nil
	}
	furthest := 0.0
	for k, i := range a.variables {
		if x := a.at.v[k]; x > 0 && !isFinite(a.nlp.Upper[i]) || x < 0 && !isFinite(a.nlp.Lower[i]) {
			furthest = max(furthest, abs(x)/max(1, abs(a.p.start[k])/1e3))
		}
	}
	if furthest >= far && a.at.f < 0 {
		a.farSteps++
	}
	switch {
	case furthest < huge && a.farSteps < patience && (a.at.f > -hugeObjective || a.p.violation(a.at) > feasibleViolation):
		return nil
	case a.at.f < 0:
		return errUnbounded
	}
	return errDiverged
}
