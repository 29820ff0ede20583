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
	return best
}

// isRough reports whether an iterate that the judge has just passed owes that to an objective below 1.
func (a *attempt) isRough() bool {
	const vanished, gone, share, most = 1e-7, 1e-20, 1e-5, 0.05
	x, size, usual := a.at.v[:len(a.variables)], abs(a.at.f), min(a.firstSize, a.p.objectiveScale)
	switch {
	case size >= a.p.objectiveScale || size <= gone*usual:
		return false
	case size <= smallObjective*a.p.objectiveScale && a.isOnTheMove():
		return true
	}
	// To first order, what closing the gaps and doubling the variables could gain.
	gain := a.complementarity() * float64(len(a.bounds))
	for i, v := range x {
		gain += larger(0, abs(a.residual[i])-a.judge.noise[i]) * abs(v)
	}
	if size <= vanished*usual && gain > most*size && !a.hasSmallBound() {
		return false // the optimum is zero, and no error is small beside that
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
	const gain, negligible = 1e-6, 1e-100
	if unit < negligible {
		return false
	}
	r.log.printf("going on with the objective in units of %.1e\n", unit)
	next := r.resume(f, start, strategy{objectiveUnit: unit, rowUnits: f.rowUnits(start, best.smallRows)})
	next.smallRows = best.smallRows
	better := next.Status == solver.Solved && next.objective < best.objective-gain*abs(best.objective) &&
		next.violation <= max(best.violation, r.tolerance/100)
	if better {
		*best = next
	}
	return better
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
