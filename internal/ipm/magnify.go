package ipm

import "github.com/nlpx-go/nlpx/pkg/solver"

// magnify goes on from an answer whose objective is too small for the tolerance to vouch
// for it, as that of a model in SI units can be, with the objective in units of its own size.
func (r *run) magnify(f *form, best outcome) outcome {
	const rounds = 3
	if r.unscaled || r.noRetry || r.tolerance > defaultTolerance || !best.Status.OK() {
		return best
	}
	r.magnifyRows(f, &best)
	r.goBack(f, &best)
	for range rounds {
		if !best.rough || !r.improve(&best, f, best.X, abs(best.objective)) {
			break
		}
	}
	if best.Status.OK() && best.rough && f.hasRunAway(best.X) && (best.objective < 0 || best.objective > r.tolerance) {
		return r.outcome(errDrifting, best)
	}
	return best
}

// hasRunAway is the test of [attempt.runaway], which cannot see a variable that is in other units.
func (f *form) hasRunAway(x []float64) bool {
	for i, v := range x {
		isOpen := v > 0 && f.nlp.Upper[i] == infinity || v < 0 && f.nlp.Lower[i] == -infinity
		if isOpen && abs(v) > max(hugeVariable, 1e3*abs(f.nlp.Start[i])) {
			return true
		}
	}
	return false
}

// isRough reports whether an iterate that the judge has just passed owes that to an objective below 1.
func (a *attempt) isRough() bool {
	const vanished, gone, share = 1e-7, 1e-20, 1e-5
	x, size, usual := a.at.v[:len(a.variables)], abs(a.at.f), min(a.firstSize, a.p.objectiveScale)
	gap := a.complementarity() * float64(len(a.bounds))
	// What is left of a large objective is no sign of small units if it is all the barrier's.
	hasVanished := size <= vanished*usual || size <= vanished*a.firstSize && size <= 2*gap
	switch {
	case size >= a.p.objectiveScale || size <= gone*usual || a.wellScaled:
		return false
	case size <= smallObjective*a.p.objectiveScale && a.isOnTheMove():
		return true
	case hasVanished && !a.hasSmallBound(), size <= 10*a.rowRounding():
		return false // the optimum is zero, and no error is small beside that
	}
	// To first order, what closing the gaps and doubling the variables could gain.
	gain := gap
	for i, v := range x {
		gain += larger(0, abs(a.residual[i])-a.judge.noise[i]) * abs(v)
	}
	return gain > share*size
}

// rowRounding returns by how much the rounding of the rows can move the objective.
func (a *attempt) rowRounding() (sum float64) {
	for k, y := range a.at.y {
		sum += abs(y) * a.judge.rowNoise[k]
	}
	return sum
}

// followsAPlainAnswer reports whether the objective is not flat, and a warm start's barrier shows an answer that was not
// magnified. The units then suit the model: a controller's objective becomes small because it nears its set point.
func (a *attempt) followsAPlainAnswer() bool {
	if !a.p.how.warm || a.p.objectiveScale > 1 {
		return false
	}
	barrier := a.nlp.Warm.Barrier
	return barrier <= a.tolerance && barrier*float64(len(a.bounds)) >= a.tolerance*smallObjective/10
}

// isOnTheMove reports whether the last step was a share of the point that matters, and not just because that tends to zero.
func (a *attempt) isOnTheMove() bool {
	const share = 1e-3
	n := len(a.variables)
	size := normInf(a.at.v[:n])
	return a.search.trials > 0 && normInf(a.step.v[:n]) > share*size && size > share*normInf(a.p.start[:n])
}

// improve solves from a start with the objective in the given unit. It replaces
// best if the answer is clearly better, and does not owe that to a greater violation.
func (r *run) improve(best *outcome, f *form, start []float64, unit float64) bool {
	const gain, negligible, fairTrial = 1e-6, 1e-100, 20
	if unit < negligible || !best.Status.OK() {
		return false
	}
	r.log.printf("going on with the objective in units of %.1e\n", unit)
	before := r.iterations
	next := r.resume(f, start, strategy{objectiveUnit: unit, rowUnits: f.rowUnits(start, best.smallRows)})
	next.smallRows = best.smallRows
	better := next.objective < best.objective-gain*abs(best.objective) && next.violation <= max(best.violation, r.tolerance/100)
	if better && next.Status == solver.Solved {
		*best = next
		return true
	}
	if next.Status != solver.Solved && (better || r.iterations-before < fairTrial) {
		r.doubtIfCutShort(best)
	}
	return false
}

// doubtIfCutShort withdraws an answer if a limit of the caller's, or an interrupt, has stopped the attempt to improve it.
func (r *run) doubtIfCutShort(best *outcome) {
	if err := r.ctx.Err(); err != nil {
		*best = r.outcome(err, *best)
	} else if r.maxIterations > 0 && r.iterations >= r.maxIterations {
		*best = r.outcome(errIterations, *best)
	}
}

// resume makes a short attempt from a point, in other units.
func (r *run) resume(f *form, start []float64, how strategy) outcome {
	nlp := *f.nlp
	nlp.Start = start
	how.stays, how.iterations, how.monotone = true, 100, r.monotone
	units := unitsAt(start)
	if units == nil {
		return r.attempt(&form{&nlp, f.structure}, how)
	}
	p := inUnits{&nlp, units, make([]float64, len(start))}
	next := r.attempt(&form{p.problem(), f.structure}, how)
	p.restore(&next.Result)
	return next
}
