package ipm

import "github.com/nlpx-go/nlpx/pkg/solver"

// magnify goes on from an answer whose objective is too small for the tolerance to vouch
// for it, as that of a model in SI units can be, with the objective in units of its own size.
func (r *run) magnify(f *form, best outcome) outcome {
	const rounds, clearly = 3, 1e-2
	if r.unscaled || r.noRetry || r.tolerance > defaultTolerance || !best.Status.OK() {
		return best
	}
	// A start such as 1e-9 is lost when it is moved off its bound, and may have been better than the answer.
	if atStart := f.objectiveAtStart(r.tolerance); atStart < best.objective-clearly*abs(best.objective) {
		r.improve(&best, f, f.nlp.Start, abs(atStart))
	}
	for range rounds {
		if !best.rough || !r.improve(&best, f, best.X, abs(best.objective)) {
			break
		}
	}
	return best
}

// isRough reports whether an iterate that the judge has just passed owes that to an objective below 1.
func (a *attempt) isRough() bool {
	const vanished, gone, share = 1e-7, 1e-20, 1e-5
	x, size, usual := a.at.v[:len(a.variables)], abs(a.at.f), min(a.firstSize, a.p.objectiveScale)
	switch {
	case size >= a.p.objectiveScale || size <= gone*usual:
		return false
	case size <= smallObjective*a.p.objectiveScale && a.isOnTheMove():
		return true
	case size <= vanished*usual:
		return false // the optimum is zero, and no error is small beside that
	}
	// To first order, what closing the gaps and doubling the variables could gain.
	gain := a.complementarity() * float64(len(a.bounds))
	for i, v := range x {
		gain += larger(0, abs(a.residual[i])-a.judge.noise[i]) * abs(v)
	}
	return gain > share*size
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
	const iterations, gain, negligible = 100, 1e-6, 1e-100
	if unit < negligible {
		return false
	}
	r.log.printf("the objective is small; going on in units of %.1e\n", unit)
	nlp := *f.nlp
	nlp.Start = start
	next := r.attempt(&form{&nlp, f.structure}, strategy{objectiveUnit: unit, iterations: iterations, monotone: r.monotone})
	better := next.Status == solver.Solved && next.objective < best.objective-gain*abs(best.objective) &&
		next.violation <= max(best.violation, r.tolerance/100)
	if better {
		*best = next
	}
	return better
}

// objectiveAtStart is infinite for a start that is warm, infeasible or has no value.
func (f *form) objectiveAtStart(tolerance float64) float64 {
	nlp := f.nlp
	rows := make([]float64, len(nlp.RowLower))
	if nlp.Warm != nil || !liesWithin(nlp.Start, nlp.Lower, nlp.Upper, 0) || nlp.Oracles.Constraints(rows, nlp.Start) != nil ||
		!liesWithin(rows, nlp.RowLower, nlp.RowUpper, tolerance) {
		return infinity
	}
	if objective, err := nlp.Oracles.Objective(nlp.Start); err == nil {
		return objective
	}
	return infinity
}

func liesWithin(values, lower, upper []float64, tolerance float64) bool {
	for i, v := range values {
		if v < lower[i]-tolerance || v > upper[i]+tolerance {
			return false
		}
	}
	return true
}
