package ipm

import "math"

// smallObjective is the size below which the tolerance says too little of the objective.
const smallObjective = 1e-4

// isHeldBack reports whether a small objective, not yet zero, was reached by a
// step that may be short only because it was convexified. With bounds, the
// duality gap decides instead.
func (a *attempt) isHeldBack() bool {
	size := abs(a.at.f) / a.p.objectiveScale
	return a.system.deltaW > 0 && size <= smallObjective && size > a.tolerance && len(a.bounds) == 0
}

// keepsPolishing reports whether to go on after some iterate has met the tolerance.
func (a *attempt) keepsPolishing(v verdict, solved bool) bool {
	// Steps that leave the feasible set this far are lost in rounding.
	const mostPolishes, mostHeldBack, astray, gain = 4, 10, 1e-4, 1e-3
	if solved && a.isHeldBack() && a.heldBack < mostHeldBack {
		a.heldBack++
	} else if solved {
		a.polishes++
	}
	// A small objective that still falls by a share that matters earns more time.
	if f := a.at.f; solved || v.violation <= solvedViolation && f < a.polishedTo-gain*abs(a.polishedTo) {
		a.solvedAt, a.polishedTo = a.iterations, f
	}
	return v.violation <= max(astray, 100*a.tolerance) && a.polishes <= mostPolishes &&
		a.iterations <= a.solvedAt+mostPolishes+a.solvedAt/2 && (!solved || v.drift > 100*a.tolerance || !a.isPolished())
}

// isPolished reports whether more steps would change little. A tolerance is
// absolute, and says too little of a small objective or a flat valley.
func (a *attempt) isPolished() bool {
	size := max(smallObjective*a.p.objectiveScale, abs(a.at.f))
	if gap := a.complementarity() * float64(len(a.bounds)); gap > 10*a.tolerance*size {
		a.barrier.least = min(a.barrier.least, a.tolerance*size/float64(len(a.bounds)))
		return false
	}
	// Only a small objective can still fall by a share that matters.
	if a.search.trials == 0 || size > smallObjective*a.p.objectiveScale {
		return true
	}
	if a.isHeldBack() {
		return false
	}
	for i, v := range a.at.v[:len(a.variables)] {
		if abs(a.step.v[i]) > math.Sqrt(a.tolerance)/100*max(1, abs(v)) {
			return false
		}
	}
	return true
}
