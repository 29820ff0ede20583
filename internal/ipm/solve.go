package ipm

import (
	"errors"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// An attempt watches the iteration on the caller's problem.
type attempt struct {
	*method
	p     *scaled
	judge *judge
	// firstSize is that of the objective at the start.
	firstSize float64
	// streak counts acceptable iterates in a row. The best of all is kept.
	streak     int
	acceptable *outcome
	leastError float64
	// solved is the last iterate that met the tolerance, and polishes and heldBack count those that did.
	solved             *outcome
	polishes, heldBack int
	// Polishing last gained at iteration solvedAt, where the objective was polishedTo.
	solvedAt   int
	polishedTo float64
	// rescues counts the times that the line search failed at a feasible point.
	rescues int
	// farSteps counts the iterates that were far out.
	farSteps int
	relapses relapses
	opening  opening
	// roomy is set once a warm start has been moved off its bounds.
	roomy bool
}

// solve iterates to a local minimum. At a stationary point that is none, it moves on.
func (m *method) solve(p *scaled) outcome {
	const mostEscapes = 30
	a := &attempt{method: m, p: p, judge: newJudge(p), firstSize: abs(m.at.f)}
	m.restore, m.wellScaled = a.restore, a.followsAPlainAnswer()
	best := a.converge()
	for escapes := 0; best.Status.OK() && escapes < mostEscapes && !m.stayAtSaddles && m.leave(); escapes++ {
		m.log.printf("a stationary point that is no minimum; moving on\n")
		m.startBarrier(m.barrier.adaptive, m.tolerance*p.objectiveScale)
		next := a.converge()
		if next.Status.OK() && next.objective < best.objective {
			gain := best.objective - next.objective
			if best = next; gain > m.tolerance*max(1, abs(best.objective)) {
				continue
			}
		} else if !next.Status.OK() && next.violation <= acceptableViolation && next.objective < best.objective-1e-3*max(1, abs(best.objective)) {
			// The stationary point is now known to be no minimum, so it is no answer.
			best = next
		}
		break
	}
	return best
}

func (a *attempt) converge() outcome {
	a.streak, a.acceptable, a.leastError, a.solved, a.polishes = 0, nil, infinity, nil, 0
	end := a.iterate(a.check)
	// An objective that falls for ever can hide that there is no feasible point.
	for errors.Is(end, errDiverged) && !a.feasible && a.at.f < 0 {
		if end = a.restoreFeasibility(); end == nil {
			end = a.iterate(a.check)
		} else if errors.Is(end, errFeasible) {
			end = errStuck
		}
	}
	if a.solved != nil {
		return a.outcome(errSolved, *a.solved)
	}
	if a.acceptable != nil {
		return a.outcome(errAcceptable, *a.acceptable)
	}
	if v := a.judge.verdict(a.method); errors.Is(end, errStuck) && v.drift > drifting && v.scaled <= a.tolerance {
		end = errDrifting
	}
	return a.outcome(end, a.p.result(a.at, a.mu))
}

// check ends the iteration at an optimum, or when the iterates run away.
func (a *attempt) check() error {
	const patience = 15
	a.spreadStart()
	a.watchWarmStart()
	a.watchInterior()
	feasible, loose := min(solvedViolation, a.tolerance), max(1e-6, 100*a.tolerance)
	a.feasible = a.feasible || a.p.violationUpTo(feasible, a.at, nil) <= feasible
	a.noteWaypoint(feasible)
	a.dropIdleMultipliers(feasible)
	if a.log.w == nil && a.solved == nil && a.acceptable == nil && a.judge.isFar(a.method, loose) {
		a.streak = 0
		return a.runaway()
	}
	v := a.judge.verdict(a.method)
	a.log.iteration(a.method, "", a.at.f/a.p.objectiveScale, v.violation, v.dual)
	a.solved, a.acceptable = a.unlessBeaten(a.solved, v), a.unlessBeaten(a.acceptable, v)
	if a.solved == nil {
		a.polishes = 0
	}
	if a.acceptable == nil {
		a.leastError = infinity
	}
	solved := v.within(a.tolerance, max(solvedViolation, a.tolerance))
	acceptable := v.within(loose, max(acceptableViolation, a.tolerance))
	if acceptable && a.solved == nil && a.isFarOut() && a.leapsAlongRay() {
		a.acceptable = nil // rounding hid the slope
		return errUnbounded
	}
	if solved {
		kept := a.p.result(a.at, a.mu)
		kept.rough = a.isRough()
		a.solved = &kept
	}
	switch {
	case a.solved != nil:
		if !a.keepsPolishing(v, solved) {
			return errSolved
		}
		return nil
	case acceptable:
		if worst := max(v.scaled, v.dual/100, v.gap/100); worst < a.leastError {
			if worst < a.leastError/2 {
				a.streak = 0
			}
			kept := a.p.result(a.at, a.mu)
			kept.rough = a.isRough()
			a.acceptable, a.leastError = &kept, worst
		}
		if a.streak++; a.streak >= patience {
			return errAcceptable
		}
		return nil
	}
	a.streak = 0
	return a.runaway()
}

// dropIdleMultipliers zeroes the multipliers at a feasible point where the
// objective has no slope, as in a system of equations and inequalities. They are
// then exact, whereas with dependent rows Newton's method may never find any.
func (a *attempt) dropIdleMultipliers(feasible float64) {
	if a.mu > a.tolerance || normInf(a.gradient) > 0 || a.p.violationUpTo(feasible, a.at, nil) > feasible {
		return
	}
	clear(a.at.y)
	kernel.Scale(a.at.z, smaller(1, epsilon/normInf(a.at.z)), a.at.z)
	a.updateResidual(a.at)
}

// unlessBeaten returns a kept answer, or nil if the iterate is as feasible and far better, which shows it to be none.
func (a *attempt) unlessBeaten(kept *outcome, v verdict) *outcome {
	const far = 1e-2
	if kept != nil && v.violation <= kept.violation && a.at.f/a.p.objectiveScale < kept.objective-far*max(1, abs(kept.objective)) {
		return nil
	}
	return kept
}
