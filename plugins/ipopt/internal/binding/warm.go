package binding

import (
	"math"
	"slices"
	"strconv"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

func hasUsableWarmStart(p *solver.NLP) bool {
	w, notFinite := p.Warm, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
	return w != nil && len(w.Y) == len(p.RowLower) && len(w.ZLower) == len(p.Start) && len(w.ZUpper) == len(p.Start) &&
		!slices.ContainsFunc(slices.Concat(w.Y, w.ZLower, w.ZUpper, []float64{w.Barrier}), notFinite)
}

// warmSettings keep Ipopt from pushing the point and its multipliers far from their bounds.
func warmSettings(warm *solver.Result) map[string]string {
	const push, leastBarrier = "1e-6", 1e-9
	return map[string]string{
		"warm_start_init_point":       "yes",
		"warm_start_bound_push":       push,
		"warm_start_bound_frac":       push,
		"warm_start_slack_bound_push": push,
		"warm_start_slack_bound_frac": push,
		"warm_start_mult_bound_push":  push,
		// Only the monotone strategy reads this. The adaptive one finds it from the multipliers.
		"mu_init": strconv.FormatFloat(max(warm.Barrier, leastBarrier), 'e', -1, 64),
	}
}

// barrier returns the mean product of a bound's gap and its multiplier, which is
// μ on the central path. Ipopt reports μ itself only for its scaled objective.
func barrier(p *solver.NLP, res solver.Result, rows []float64) float64 {
	sum, count := 0.0, 0
	add := func(gap, multiplier float64) {
		if !math.IsInf(gap, 0) && multiplier > 0 {
			sum, count = sum+max(gap, 0)*multiplier, count+1
		}
	}
	for j, x := range res.X {
		if p.Lower[j] < p.Upper[j] {
			add(x-p.Lower[j], res.ZLower[j])
			add(p.Upper[j]-x, res.ZUpper[j])
		}
	}
	for i, g := range rows {
		if p.RowLower[i] < p.RowUpper[i] {
			add(g-p.RowLower[i], -res.Y[i])
			add(p.RowUpper[i]-g, res.Y[i])
		}
	}
	if math.IsNaN(sum) {
		return 0
	}
	return sum / float64(max(count, 1))
}
