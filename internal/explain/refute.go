package explain

import (
	"context"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// examinerIterations bounds the search for a point that beats an answer.
const examinerIterations = 50

// veryFar is the size from which a variable may have been left on a curved way out.
const veryFar = 1e9

// clearly is the share of the objective, or of 1, by which a point must beat an answer to refute it.
const clearly = 1e-3

// IsPremature reports whether the examiner, going on from an answer, reaches a feasible
// point that is clearly better. Ask only of an answer that is far from stationary: that
// alone may be due to rounding or a cusp, and a better point alone may be another local optimum.
func (f *Failure) IsPremature(ctx context.Context) bool {
	return f.Examiner != nil && f.isBeatenBy(f.examine(ctx, f.X, examinerIterations), clearly)
}

// IsOutrun reports whether an answer that lies very far out is none. The examiner
// starts beyond it, and must reach a feasible point that is clearly better. Unlike a
// ray, that follows a curved way out, as along y <= log(x). Unless the model is convex
// that may be just another local optimum, so a start close by must lead to a gain too.
func (f *Failure) IsOutrun(ctx context.Context, convex bool) bool {
	const further, closeBy = 10, 1.01
	size := largest(f.Run.Unknowns(f.X))
	if f.Examiner == nil || size < veryFar {
		return false
	}
	if convex {
		return f.gainsFurtherOut(ctx, further, 0, clearly)
	}
	return f.gainsFurtherOut(ctx, further, further/2*size, clearly) && f.gainsFurtherOut(ctx, closeBy, size, 0)
}

// gainsFurtherOut multiplies the very large variables, and looks from there for a better point of at least the given size.
func (f *Failure) gainsFurtherOut(ctx context.Context, factor, size, share float64) bool {
	start := slices.Clone(f.X)
	for j, x := range start {
		if math.Abs(x) >= veryFar {
			start[j] *= factor
		}
	}
	// One step lets the other variables follow; more find an optimum, but can also get lost out there.
	return slices.ContainsFunc([]int{1, examinerIterations}, func(iterations int) bool {
		x := f.examine(ctx, start, iterations)
		return f.isBeatenBy(x, share) && largest(f.Run.Unknowns(x)) >= size
	})
}

// examine returns where the examiner gets from a start, or nil.
func (f *Failure) examine(ctx context.Context, start []float64, iterations int) []float64 {
	nlp := *f.NLP
	nlp.Start = start
	r, err := f.Examiner.Solve(ctx, &nlp, solver.Options{MaxIterations: iterations})
	if err != nil {
		return nil
	}
	return r.X
}

// isBeatenBy reports whether x is feasible, and better than the answer by a share and by more than the tolerance explains.
func (f *Failure) isBeatenBy(x []float64, share float64) bool {
	if len(x) != len(f.X) {
		return false
	}
	cost, _ := f.judge(f.X)
	next, feasible := f.judge(x)
	return feasible && cost-next > max(share, 10*f.Tolerance)*(1+math.Abs(cost))
}
