package binding

import (
	"fmt"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// describe translates Knitro's return code. Releases add codes, each to the
// hundred of its kind.
func describe(code int32) (solver.Status, string) {
	switch code {
	case rcOptimal:
		return solver.Solved, "found a local optimum"
	case rcNearOptimal:
		return solver.Acceptable, "found a local optimum to a looser tolerance"
	case rcInfeasible:
		return solver.Infeasible, "converged to a point of local infeasibility"
	case rcInfeasibleRowBounds, rcInfeasibleBounds:
		return solver.Infeasible, "the bounds contradict each other"
	case rcUnbounded:
		return solver.Unbounded, "the objective falls without bound"
	case rcUnboundedOrInfeasible:
		return solver.Failed, "the problem is unbounded or infeasible"
	case rcIterationsFeasible, rcIterationsInfeasible:
		return solver.Limit, "the iteration limit was reached"
	case rcTimeFeasible, rcTimeInfeasible:
		return solver.Limit, "the time limit was reached"
	case rcEvaluation:
		return solver.Failed, "a function or derivative is not finite where Knitro needs it; try another start"
	case rcMemory:
		return solver.Failed, "Knitro ran out of memory"
	case rcStopped:
		return solver.Interrupted, "the solve was interrupted"
	}
	status, message := solver.Failed, "Knitro ended with an error; its log has the details"
	switch code / 100 {
	case rcNearOptimal / 100:
		message = "found a feasible point, but did not show it to be optimal"
	case rcInfeasible / 100:
		message = "stalled at an infeasible point; try another start"
	case rcIterationsFeasible / 100:
		status, message = solver.Limit, "one of Knitro's limits was reached"
	}
	return status, fmt.Sprintf("%s (code %d)", message, code)
}
