package binding

import (
	"fmt"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

type ending struct {
	status  solver.Status
	message string
}

var (
	optimal     = ending{solver.Solved, "found a local optimum"}
	acceptable  = ending{solver.Acceptable, "found a local optimum to a looser tolerance"}
	infeasible  = ending{solver.Infeasible, "converged to a point of local infeasibility"}
	unbounded   = ending{solver.Unbounded, "the iterates diverge"}
	interrupted = ending{solver.Interrupted, "the solve was interrupted"}
)

// endings has the status codes of coptpy.COPT.
var endings = map[int]ending{
	1:  optimal,
	2:  infeasible,
	3:  unbounded,
	4:  {solver.Failed, "the problem is infeasible or unbounded"},
	5:  {solver.Failed, "COPT ran into numerical trouble; try another start"},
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
