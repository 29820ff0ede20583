package explain

import (
	"context"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// examinerIterations bounds the search for a point that beats an answer.
const examinerIterations = 50

// IsPremature reports whether the examiner, going on from an answer, reaches a feasible
// point that is clearly better. Ask only of an answer that is far from stationary: that
// alone may be due to rounding or a cusp, and a better point alone may be another local optimum.
func (f *Failure) IsPremature(ctx context.Context) bool {
	if f.Examiner == nil {
		return false
	}
	nlp := *f.NLP
	nlp.Start = f.X
	r, err := f.Examiner.Solve(ctx, &nlp, solver.Options{MaxIterations: examinerIterations})
	return err == nil && f.isClearlyBetter(r.X)
}

// IsOutrun reports whether an answer that lies very far out is none. The examiner
// starts beyond it, and must reach a feasible point that is clearly better. Unlike a
// ray, that follows a curved way out, as along y <= log(x). Unless the model is
// convex the point must also stay further out, or it may be just another local optimum.
func (f *Failure) IsOutrun(ctx context.Context, convex bool) bool {
	const veryFar, further = 1e9, 10
	size := largest(f.Run.Unknowns(f.X))
	if f.Examiner == nil || size < veryFar {
		return false
	}
	nlp := *f.NLP
	nlp.Start = slices.Clone(f.X)
	for j, x := range f.X {
		if math.Abs(x) >= veryFar {
			nlp.Start[j] *= further
		}
	}
	// One step lets the other variables follow; more find an optimum, but can also get lost out there.
	for _, iterations := range []int{1, examinerIterations} {
		r, err := f.Examiner.Solve(ctx, &nlp, solver.Options{MaxIterations: iterations})
		if err != nil || len(r.X) != len(f.X) || !convex && largest(f.Run.Unknowns(r.X)) < further/2*size {
			continue
		}
		if f.isClearlyBetter(r.X) {
			return true
		}
	}
	return false
}

func (f *Failure) isClearlyBetter(x []float64) bool {
	const gainful = 1e-3
	if len(x) != len(f.X) {
		return false
	}
	cost, _ := f.judge(f.X)
	next, feasible := f.judge(x)
	return feasible && cost-next > max(gainful, 10*f.Tolerance)*(1+math.Abs(cost))
}
