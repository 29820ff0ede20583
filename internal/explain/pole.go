package explain

import (
	"context"
	"math"
	"slices"
)

// Poles lists the entries whose approach to a bound at zero makes the
// objective improve without end, as in minimize log(x). The test is that of
// [Failure.Escapes], on points that come ever nearer to zero.
func (f *Failure) Poles(ctx context.Context) Diagnosis {
	const near, shrink, steps = 1e-3, 16, 80
	cost, feasible := f.judge(f.X)
	direction, x := make([]float64, len(f.X)), slices.Clone(f.X)
	for j, trials := 0, 0; feasible && j < len(x) && trials < maxListed && ctx.Err() == nil; j++ {
		if f.unknownOf(j) < 0 || x[j] == 0 || math.Abs(x[j]) > near || f.Run.Lower[j] != 0 && f.Run.Upper[j] != 0 {
			continue
		}
		trials++
		x[j] = 0
		if there, _ := f.judge(x); notFinite(there) {
			direction[j] = -f.X[j]
		}
		x[j] = f.X[j]
	}
	gain := f.Tolerance
	for range steps {
		for j, step := range direction {
			if step != 0 {
				x[j] /= shrink
			}
		}
		next, feasible := f.judge(x)
		if !feasible || !(cost-next >= steady*gain) || ctx.Err() != nil {
			return Diagnosis{}
		}
		cost, gain = next, cost-next
	}
	return f.list(direction)
}
