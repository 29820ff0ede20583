package binding

import "github.com/nlpx-go/nlpx/pkg/solver"

// Uno's optimization statuses, which say why the run ended.
const (
	finished = iota
	iterationLimit
	timeLimit
	setupError
	algorithmError
	stoppedByCallback
	stoppedBySignal
)

// Uno's solution statuses, which say what it makes of the last point.
const (
	notOptimal = iota
	kktPoint
	fritzJohnPoint
	infeasibleStationary
	feasibleSmallStep
	infeasibleSmallStep
	divergingIterate
	unboundedObjective
)

// An ending needs both statuses: an infeasible or unbounded run has finished too.
type ending struct{ run, point int32 }

// describe translates the ending.
func (e ending) describe() (solver.Status, string) {
	switch e.run {
	case iterationLimit:
		return solver.Limit, "the iteration limit was reached"
	case timeLimit:
		return solver.Limit, "the time limit was reached"
	case stoppedByCallback, stoppedBySignal:
		return solver.Interrupted, "the solve was interrupted"
	}
	switch e.point {
	case kktPoint:
		return solver.Solved, "found a local optimum"
	case infeasibleStationary:
		return solver.Infeasible, "converged to a point of local infeasibility"
	case divergingIterate:
		return solver.Unbounded, "the iterates diverge"
	case unboundedObjective:
		return solver.Unbounded, "the objective improves without bound"
	case fritzJohnPoint:
		return solver.Failed, "found a feasible point, but did not show it to be optimal"
	case feasibleSmallStep, infeasibleSmallStep:
		return solver.Failed, "the steps became too small to reach the tolerance"
	}
	return solver.Failed, "no step could be computed; try another start or the other method"
}
