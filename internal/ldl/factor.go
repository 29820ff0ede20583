package ldl

import (
	"context"
	"errors"
	"sync"

	"github.com/nlpx-go/nlpx/internal/limits"
)

// Inertia counts the eigenvalues of a matrix by sign. Zero counts those that rounding error could account for.
type Inertia struct{ Positive, Negative, Zero int }

// A Factor holds the factors of the last matrix that it was given. It serves one goroutine at a time.
type Factor struct {
	task
	// workers has one for each branch of the plan, and then one for its trunk.
	workers []*worker
	idle    *sync.Pool // of the first analysis

	// spent is the cost of the fronts of the last factorization, if that ran to its end.
	spent, spentInAll           float64
	triedPairs, triedDissection bool
	// givenUp is the plan of the last factorization, if that stopped at a wrong inertia.
	givenUp *Analysis

	scaler  scaler
	sides   [2]side
	scratch []float64
}

// A task is what the workers of a factorization share.
type task struct {
	a *Analysis
	// threshold bounds the entries of L by its inverse.
	threshold float64
	// mostNegative is the count of negative pivots past which it stops.
	mostNegative int
	// These are by label. The matrix that is factored is diag(scale)·A·diag(scale).
	scale    []float64
	inverses []float64 // the diagonal of the inverse of D
}

// A pair is a pivot of order 2, with the entry of its inverse that is off the diagonal.
type pair struct {
	i, j    int32
	inverse float64
}

// Thresholds run from the quick to the safe.
const (
	firstThreshold = 1e-7
	lastThreshold  = 0.1
)

// ErrTooLarge is returned for a matrix of which L, or one front, is past the limit on a factor.
var ErrTooLarge = errors.New("the factors of the linear system are past their limit")

// NewFactor returns a Factor that holds no matrix yet.
func (a *Analysis) NewFactor() *Factor {
	n := len(a.order)
	return &Factor{
		task:    task{a: a, threshold: firstThreshold, scale: make([]float64, n), inverses: make([]float64, n)},
		scratch: make([]float64, n),
		idle:    a.idle,
	}
}

// Tighten makes later factorizations more accurate and slower. It reports false if they are at their safest.
func (f *Factor) Tighten() bool {
	if f.threshold >= lastThreshold {
		return false
	}
	f.threshold = min(lastThreshold, 100*f.threshold)
	return true
}

// Factorize takes finite values in the order of the analysed pattern. Its error is that of ctx, or [ErrTooLarge].
func (f *Factor) Factorize(ctx context.Context, values []float64) (Inertia, error) {
	return f.factorize(ctx, values, len(f.a.order))
}

// FactorizeSaddle is Factorize for a matrix whose weak rows meet only on the
// diagonal, and are not positive there. It stops as soon as it is certain that
// fewer eigenvalues are positive than there are other rows. Then there is
// nothing to solve with, and the inertia has Positive 0 and all that is not
// known to be Zero as Negative.
func (f *Factor) FactorizeSaddle(ctx context.Context, values []float64) (Inertia, error) {
	return f.factorize(ctx, values, len(f.a.order)-f.a.weak)
}

func (f *Factor) factorize(ctx context.Context, values []float64, mostNegative int) (Inertia, error) {
	f.mostNegative = mostNegative
	if err := f.reconsider(ctx, values); err != nil {
		return Inertia{}, err
	}
	if f.a.entries > limits.Factor.Max() {
		return Inertia{}, ErrTooLarge
	}
	f.findScale(values)
	f.spent, f.givenUp = 0, nil
	total, err := f.factorParts(ctx, values)
	if err != nil {
		return Inertia{}, err
	}
	if f.spentInAll += total.spent; total.inertia.Negative > mostNegative {
		f.givenUp = f.a
		return Inertia{Negative: len(f.a.order) - total.inertia.Zero, Zero: total.inertia.Zero}, nil
	}
	f.spent = total.spent
	return total.inertia, nil
}

func (f *Factor) findScale(values []float64) {
	// What follows a matrix that was given up differs from it by a shift of the diagonal. Unless
	// that is large, the same scale serves, which is still in scratch by row.
	const large = 16
	if f.givenUp == f.a && f.a.pattern.largestDiagonal(values, f.scratch) <= large {
		return
	}
	f.scaler.equilibrate(&f.a.pattern, values, f.scratch, f.scale)
	for k, i := range f.a.order {
		f.scale[k] = f.scratch[i]
	}
}
