package binding

import (
	"errors"
	"fmt"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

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

// judge translates the ending. Uno tests a scaled problem and reports its looser
// tolerance as success, so the residuals decide whether a point is an answer.
func (e ending) judge(p *solver.NLP, res solver.Result, options map[string]string) (solver.Status, string, error) {
	switch {
	case e.run == iterationLimit:
		return solver.Limit, "the iteration limit was reached", nil
	case e.run == timeLimit:
		return solver.Limit, "the time limit was reached", nil
	case e.run == stoppedByCallback || e.run == stoppedBySignal:
		return solver.Interrupted, "the solve was interrupted", nil
	case e.point == divergingIterate:
		return solver.Unbounded, "the iterates diverge", nil
	case e.point == unboundedObjective:
		return solver.Unbounded, "the objective improves without bound", nil
	}
	r, err := kkt.Measure(p, res)
	if errors.Is(err, solver.ErrNotFinite) {
		return solver.Failed, "a function or derivative is not finite at an iterate", nil
	} else if err != nil {
		return solver.Failed, "", err
	}
	status, message := e.byResiduals(r, number(options, "primal_tolerance"), number(options, "dual_tolerance"))
	return status, message, nil
}

func (e ending) byResiduals(r kkt.Residuals, primalTolerance, dualTolerance float64) (solver.Status, string) {
	// The limits leave room for the difference between Uno's scaling and ours.
	const loose = 1e-6
	feasible := r.Violation <= max(loose, primalTolerance)
	limit := max(loose, 10*dualTolerance)
	claimed := e.point == kktPoint
	switch {
	case feasible && claimed && r.Optimality <= min(limit, 100*dualTolerance):
		return solver.Solved, "found a local optimum"
	case feasible && (r.Optimality <= limit || claimed && r.Optimality <= 10*loose):
		return solver.Acceptable, "found a local optimum to the looser, acceptable tolerance"
	case claimed:
		return solver.Failed, fmt.Sprintf("Uno stopped at a point with a violation of %.2g and an optimality error of %.2g; "+
			"the problem may be badly scaled or have redundant equalities", r.Violation, r.Optimality)
	case e.point == infeasibleStationary && !feasible:
		return solver.Infeasible, "converged to a point of local infeasibility"
	case e.point == infeasibleStationary || e.point == fritzJohnPoint:
		return solver.Failed, "found a feasible point, but did not show it to be optimal"
	case e.point == feasibleSmallStep || e.point == infeasibleSmallStep:
		return solver.Failed, "the steps became too small to reach the tolerance; the problem may be badly scaled"
	}
	return solver.Failed, "no step could be computed; try another start or the other method"
}
