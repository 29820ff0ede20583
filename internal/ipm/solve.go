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
	opening opening
	// roomy is set once a warm start has been moved off its bounds.
	roomy bool
}

// solve iterates to a local minimum. At a stationary point that is none, it moves on.
func (m *method) solve(p *scaled) outcome {
	const mostEscapes = 30
	a := &attempt{method: m, p: p, judge: newJudge(p)}
	m.restore = a.restore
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
	if solved {
		kept := a.p.result(a.at, a.mu)
		a.solved = &kept
	}
	switch {
	case a.solved != nil:
		if !a.keepsPolishing(v, solved) {
			return errSolved
		}
		return nil
	case v.within(loose, max(acceptableViolation, a.tolerance)):
		if worst := max(v.scaled, v.dual/100, v.gap/100); worst < a.leastError {
			if worst < a.leastError/2 {
				a.streak = 0
			}
			kept := a.p.result(a.at, a.mu)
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

// runaway ends the iteration once a variable is huge, with no bound ahead of it, or the objective is.
func (a *attempt) runaway() error {
	const hugeObjective, loose = 1e50, 1e9
	huge := 1e20
	if a.at.f < -huge {
		huge = 1e6
	}
	if a.at.f >= -hugeObjective && normInf(a.at.v) <= huge {
		return nil
	}
	v := a.judge.verdict(a.method)
	away := a.at.f < -hugeObjective && v.violation <= acceptableViolation
	for k, i := range a.variables {
		x := a.at.v[k]
		if abs(x) > huge && abs(x) > 1e3*abs(a.p.start[k]) {
			away = away || x > 0 && !isFinite(a.nlp.Upper[i]) || x < 0 && !isFinite(a.nlp.Lower[i])
		}
	}
	if !away {
		return nil
	}
	// This far out, a row can hold only relative to the size of its own terms.
	allowed := make([]float64, len(a.rows))
	kernel.Scale(allowed, loose, a.judge.rowNoise)
	if a.at.f < 0 && (a.p.violation(a.at, allowed) <= acceptableViolation || a.feasible && v.violation <= acceptableViolation*normInf(a.at.v)) {
		return errUnbounded
	}
	return errDiverged
}

// restore gets past a point where the line search failed.
func (a *attempt) restore() error {
	const mostRescues = 8
	if a.streak > 0 || a.solved != nil {
		return errAcceptable
	}
	if a.softStep() {
		return nil
	}
	if a.at.theta > 0 && normInf(a.at.c) > a.tolerance/100 {
		if err := a.restoreFeasibility(); !errors.Is(err, errFeasible) {
			return err
		}
	}
	// Feasibility is not what is missing, so start afresh from here.
	if a.rescues++; a.rescues > mostRescues {
		return errStuck
	}
	a.barrier.free = false
	a.setMu(max(10*a.mu, a.complementarity()))
	a.centreMultipliers()
	a.iterations++
	return a.estimateMultipliers()
}

func (m *method) centreMultipliers() {
	for k, gap := range m.at.gaps {
		m.at.z[k] = m.mu / gap
	}
}

// softStep takes the full step, whatever the filter says, if that reduces the
// error in the optimality conditions (section 3.3). Near a solution, rounding
// in the objective can hide progress that this error still shows.
func (m *method) softStep() bool {
	const reduction = 0.9
	primal, dual := m.longestSteps(m.step)
	before, alpha := m.totalError(), min(primal, dual)
	if alpha < 1-reduction || !m.try(m.step, alpha) || !m.accept(m.step, alpha) {
		return false
	}
	if m.totalError() < reduction*before {
		m.search.filter = m.search.filter[:0]
		m.iterations++
		return true
	}
	m.at, m.trial = m.trial, m.at
	m.differentiate(m.at)
	return false
}

// totalError is the 1-norm of all the optimality conditions of the barrier problem.
func (m *method) totalError() float64 {
	total := norm1(m.residual) + m.at.theta
	for k, gap := range m.at.gaps {
		total += abs(gap*m.at.z[k] - m.mu)
	}
	return total
}
