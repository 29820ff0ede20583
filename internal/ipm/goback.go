package ipm

// A waypoint is a feasible point in the caller's terms. Without x it is none.
type waypoint struct {
	x         []float64
	objective float64
}

// noteWaypoint keeps the iterate if it is the best feasible one so far. Those of a resumed attempt may be in other units.
func (a *attempt) noteWaypoint(feasible float64) {
	objective := a.at.f / a.p.objectiveScale
	if a.feasible && !a.p.how.stays && (a.passed.x == nil || objective < a.passed.objective) && a.p.violationUpTo(feasible, a.at, nil) <= feasible {
		a.passed = waypoint{append(a.passed.x[:0], a.p.moveTo(a.at.v)...), objective}
	}
}

// goBack solves from a feasible point that was clearly better than the answer. A start such
// as 1e-9 is lost when it is moved off its bound, and a large barrier can lead out onto a plateau.
func (r *run) goBack(f *form, best *outcome) {
	const clearly = 1e-2
	if !r.wellScaled {
		if atStart := f.objectiveAtStart(r.tolerance); atStart < best.objective-clearly*abs(best.objective) {
			r.improve(best, f, f.nlp.Start, abs(atStart))
		}
	}
	// Near an optimum of zero, an iterate can gain that share by its violation alone.
	if w := r.passed; w.x != nil && w.objective < best.objective-clearly*max(smallObjective, abs(best.objective)) {
		r.improve(best, f, w.x, abs(w.objective))
	}
}

// objectiveAtStart is infinite for a start that is infeasible or has no value.
func (f *form) objectiveAtStart(tolerance float64) float64 {
	nlp := f.nlp
	rows := make([]float64, len(nlp.RowLower))
	if !liesWithin(nlp.Start, nlp.Lower, nlp.Upper, 0) || nlp.Oracles.Constraints(rows, nlp.Start) != nil ||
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
