package binding

import (
	"context"
	"fmt"
	"maps"
	"math"
	"strconv"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// regularize is the option with which Ipopt copes with redundant equalities.
// It is no default, because it blurs rows whose coefficients are tiny.
const regularize = "perturb_always_cd"

// solveChecked runs Ipopt, and once more if redundant equalities may have misled it.
//
// When rounding hides that the Jacobian lacks full rank, the multipliers grow
// to 1e15 or so and cancel each other. Ipopt divides its optimality error by
// their size, and so reports an optimum at any feasible point, or fails.
func (s *ipopt) solveChecked(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	first, err := s.solveOnce(ctx, p, opts)
	if _, chosen := opts.Native[regularize]; err != nil || chosen || !misled(p, first) {
		return first, err
	}
	if opts.Log != nil {
		fmt.Fprintf(opts.Log, "\nThe equalities may be redundant. Solving again with %s=yes.\n\n", regularize)
	}
	second, err := s.solveOnce(ctx, p, retryOptions(p, opts, first.Iterations))
	second.Iterations += first.Iterations
	if err != nil || second.Status.OK() || second.Status == solver.Interrupted {
		return second, err
	}
	if first.Status.OK() {
		first.Status, first.Message = solver.Failed, "the multipliers diverged at a point that is not shown to be optimal; "+
			"remove any redundant equalities"
	}
	first.Iterations = second.Iterations
	return first, nil
}

func retryOptions(p *solver.NLP, opts solver.Options, spent int) solver.Options {
	opts = remaining(p, opts, spent)
	opts.Native[regularize] = "yes"
	return opts
}

// remaining keeps another run within what is left of the caller's iteration limit.
func remaining(p *solver.NLP, opts solver.Options, spent int) solver.Options {
	native := map[string]string{}
	maps.Copy(native, opts.Native)
	if limit, err := strconv.ParseFloat(settings(p, opts)["max_iter"], 64); err == nil {
		native["max_iter"] = strconv.Itoa(max(0, int(limit)-spent))
	}
	opts.Native = native
	return opts
}

// misled reports whether res could be the work of redundant equalities.
func misled(p *solver.NLP, res solver.Result) bool {
	if res.ZLower == nil || countEqual(p.RowLower, p.RowUpper) < 2 {
		return false
	}
	return res.Status == solver.Failed || res.Status == solver.Limit || res.Status.OK() && multipliersHideError(p, res)
}

// multipliersHideError reports whether the terms of JᵀY dwarf the objective's
// gradient while stationarity, with their rounding, is not shown to hold.
func multipliersHideError(p *solver.NLP, res solver.Result) bool {
	const dwarfs, tolerance, rounding = 1e6, 1e-6, 0x1p-52
	l, err := kkt.LagrangianAt(p, res)
	if err != nil {
		return false
	}
	residual := 0.0
	for j, slope := range l.Gradient {
		residual = max(residual, math.Abs(slope-res.ZLower[j]+res.ZUpper[j]))
	}
	scale := max(1, l.ObjectiveSize)
	return l.RowSize > dwarfs*scale && residual+rounding*l.RowSize > tolerance*scale
}
