package binding

import (
	"fmt"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

const (
	invalidOption = -12
	invalidNumber = -13
)

// endings has the codes of IpReturnCodes_inc.h.
var endings = map[int32]struct {
	status  solver.Status
	message string
}{
	0:             {solver.Solved, "found a local optimum"},
	1:             {solver.Acceptable, "found a local optimum to the looser, acceptable tolerance"},
	2:             {solver.Infeasible, "converged to a point of local infeasibility"},
	3:             {solver.Failed, "the steps became too small to reach the tolerance; the problem may be badly scaled"},
	4:             {solver.Unbounded, "the iterates diverge"},
	5:             {solver.Interrupted, "the solve was interrupted"},
	6:             {solver.Failed, "found a feasible point, but did not show it to be optimal"},
	-1:            {solver.Limit, "the iteration limit was reached"},
	-2:            {solver.Failed, "the restoration phase failed to reduce the infeasibility; try another start"},
	-3:            {solver.Failed, "no step could be computed; try another start"},
	-4:            {solver.Limit, "the limit on processor time was reached"},
	-5:            {solver.Limit, "the time limit was reached"},
	-10:           {solver.Failed, "there are more equalities than free variables"},
	-11:           {solver.Failed, "Ipopt found the problem malformed"},
	invalidNumber: {solver.Failed, "a function or derivative is not finite at an iterate"},
	-102:          {solver.Failed, "Ipopt ran out of memory"},
}

// describe translates Ipopt's return code. begun says whether it got past the start.
func describe(code int32, begun bool) (solver.Status, string) {
	if code == invalidNumber && !begun {
		return solver.Failed, "a function or derivative is not finite at the start; try another start"
	}
	if e, ok := endings[code]; ok {
		return e.status, e.message
	}
	return solver.Failed, fmt.Sprintf("Ipopt ended with an internal error (code %d); its log has the details", code)
}
