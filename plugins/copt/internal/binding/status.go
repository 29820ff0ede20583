package binding

import (
	"fmt"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// feasible is the violation that an answer may have.
const feasible = 1e-6

type ending struct {
	status  solver.Status
	message string
}

var (
	optimal     = ending{solver.Solved, "found a local optimum"}
	acceptable  = ending{solver.Acceptable, "found a local optimum to a looser tolerance"}
	infeasible  = ending{solver.Infeasible, "converged to a point of local infeasibility"}
	unbounded   = ending{solver.Unbounded, "the objective keeps falling along a feasible ray"}
	interrupted = ending{solver.Interrupted, "the solve was interrupted"}
)

// endings has the status codes of coptpy.COPT.
var endings = map[int]ending{
	1:  optimal,
	2:  infeasible,
	3:  {solver.Unbounded, "the iterates diverge"},
	4:  {solver.Failed, "the problem is infeasible or unbounded"},
	5:  {solver.Failed, "COPT ran into numerical trouble; try another start, or scale the problem"},
	7:  acceptable,
	8:  {solver.Limit, "the time limit was reached"},
	9:  {solver.Failed, "COPT could not finish; its log has the details"},
	10: interrupted,
	11: {solver.Limit, "the iteration limit was reached"},
	20: optimal,
	21: infeasible,
}

func describe(code int) ending {
	if e, ok := endings[code]; ok {
		return e
	}
	return ending{solver.Failed, fmt.Sprintf("COPT ended with the unknown status %d; its log has the details", code)}
}

// verify puts a claim of optimality to the KKT conditions of the unscaled problem.
func verify(p *solver.NLP, res solver.Result, claim ending, s settings) ending {
	if res.ZLower == nil {
		return ending{solver.Failed, "COPT reported an optimum but gave no solution"}
	}
	r, err := kkt.Measure(p, res)
	if err != nil {
		return ending{solver.Failed, "COPT reported an optimum at a point where a function or derivative is not finite"}
	}
	tolerance := max(1e-6, 100*s["NLPTol"])
	if r.Violation <= max(feasible, s["FeasTol"]) {
		if r.Optimality <= tolerance {
			return claim
		}
		if r.Optimality <= max(1e-4, tolerance) {
			return acceptable
		}
	}
	return ending{solver.Failed, fmt.Sprintf("COPT reported an optimum at a point with a violation of %.1e and an optimality "+
		"error of %.1e; scale the problem, or remove any redundant equalities", r.Violation, r.Optimality)}
}
