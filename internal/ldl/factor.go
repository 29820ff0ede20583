package ldl

import (
	"context"
	"errors"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/limits"
)

// Inertia counts the eigenvalues of a matrix by sign. Zero counts those that rounding error could account for.
type Inertia struct{ Positive, Negative, Zero int }

// A Factor holds the factors of the last matrix that it was given. It serves one goroutine at a time.
type Factor struct {
	a *Analysis
	// threshold bounds the entries of L by its inverse.
	threshold float64
	inertia   Inertia
	// mostNegative is the count past which the present factorization stops.
	mostNegative int
	// givenUp is the plan of the last factorization, if that stopped so.
	givenUp *Analysis

	// spent is the cost of the fronts of the last factorization, if that ran to its end.
	spent, spentInAll           float64
	triedPairs, triedDissection bool

	// These are by label. The matrix that is factored is diag(scale)·A·diag(scale).
	scale    []float64
	inverses []float64 // the diagonal of the inverse of D
	pairs    []pair
	lower    lower

	scaler     scaler
	front      front
	stack      stack
	strips     []strip
	workspaces []*kernel.Workspace
	pairRows   [2]kernel.TriangleRow
	sides      [2]side
	gathered   []float64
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
		a: a, threshold: firstThreshold, scale: make([]float64, n), inverses: make([]float64, n),
		gathered: make([]float64, n), front: front{triangle: new(kernel.Triangle)},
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
	if f.a.sparseEntries+f.a.denseEntries > limits.Factor.Max() {
		return Inertia{}, ErrTooLarge
	}
	f.reset(values)
	spent := 0.0
	for k := range f.a.fronts {
		if k%256 == 0 && ctx.Err() != nil {
			return Inertia{}, ctx.Err()
		}
		if err := f.assemble(&f.a.fronts[k], values); err != nil {
			return Inertia{}, err
		}
		if err := f.eliminate(ctx); err != nil {
			return Inertia{}, err
		}
		if f.isLost() {
			f.givenUp, f.spentInAll = f.a, f.spentInAll+spent
			return Inertia{Negative: len(f.a.order) - f.inertia.Zero, Zero: f.inertia.Zero}, nil
		}
		spent += frontCost(len(f.front.labels)-f.front.left, f.front.left)
		f.passOn(k)
	}
	f.spent, f.spentInAll = spent, f.spentInAll+spent
	return f.inertia, nil
}

// reset forgets the last matrix, and finds the scale for the next.
func (f *Factor) reset(values []float64) {
	// What follows a matrix that was given up differs from it by a shift of the diagonal, so
	// the same scale serves. Any scale gives the right answer, unless it overflows.
	const mostReused = 0x1p30
	if f.givenUp != f.a || kernel.Largest(f.scale) > mostReused {
		f.scaler.equilibrate(&f.a.pattern, values, f.gathered, f.scale)
		for k, i := range f.a.order {
			f.scale[k] = f.gathered[i]
		}
	}
	f.givenUp = nil
	f.inertia, f.spent, f.pairs = Inertia{}, 0, f.pairs[:0]
	f.lower.reset(f.a)
	s := &f.stack
	s.contributions, s.delayed, s.held = s.contributions[:0], s.delayed[:0], false
	s.values = slices.Grow(s.values[:0], f.a.stacked+kernel.Overrun)
}

// isLost reports whether so many pivots are negative that the rest of the factorization is of no use.
func (f *Factor) isLost() bool { return f.inertia.Negative > f.mostNegative }
