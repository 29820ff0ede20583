package ldl

import (
	"context"
	"errors"
	"math"
	"slices"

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
	replanned bool

	scale  []float64 // the matrix that is factored is diag(scale)·A·diag(scale)
	values []float64 // of that matrix, as the analysis lists them

	// Each front leaves its rows, with the pivots first, and a row of Lᵀ for each pivot.
	done    []doneFront
	indices []int32
	lower   []float64
	// The inverse of D, in the order of elimination: its diagonal, and the entry after that.
	diagonal, beside []float64

	front        front
	passed       []contribution
	passedValues []float64
	passedRows   []int32
	x, gathered  []float64
}

type doneFront struct{ pivots, size int32 }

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
		a: a, threshold: firstThreshold, scale: make([]float64, n), values: make([]float64, len(a.rows)),
		x: make([]float64, n), gathered: make([]float64, n),
		front: front{place: make([]int32, n), magnitude: make([]float64, n)},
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
	if err := f.reconsider(ctx); err != nil {
		return Inertia{}, err
	}
	if f.a.entries > limits.Factor.Max() {
		return Inertia{}, ErrTooLarge
	}
	f.equilibrate(values)
	f.inertia, f.done, f.indices, f.diagonal, f.beside = Inertia{}, f.done[:0], f.indices[:0], f.diagonal[:0], f.beside[:0]
	f.lower = slices.Grow(f.lower[:0], f.a.entries+f.a.entries/8)
	f.passed, f.passedValues, f.passedRows = f.passed[:0], f.passedValues[:0], f.passedRows[:0]
	clear(f.front.magnitude)
	for k := range f.a.fronts {
		if k%256 == 0 && ctx.Err() != nil {
			return Inertia{}, ctx.Err()
		}
		if err := f.assemble(&f.a.fronts[k]); err != nil {
			return Inertia{}, err
		}
		if err := f.eliminate(ctx); err != nil {
			return Inertia{}, err
		}
		if f.inertia.Negative > mostNegative {
			return Inertia{Negative: len(f.a.order) - f.inertia.Zero, Zero: f.inertia.Zero}, nil
		}
		f.passOn()
	}
	return f.inertia, nil
}

// equilibrate scales the largest entry of each row to near 1, by the iteration
// of Ruiz (RAL-TR-2001-034). Powers of two make the scaling exact.
func (f *Factor) equilibrate(values []float64) {
	const rounds = 4
	a, largest := f.a, f.x
	for k, source := range a.source {
		f.values[k] = values[source]
	}
	for i := range f.scale {
		f.scale[i] = 1
	}
	for range rounds {
		clear(largest)
		for j := range f.scale {
			own, scale := largest[j], f.scale[j]
			for k := a.starts[j]; k < a.starts[j+1]; k++ {
				i := a.rows[k]
				v := math.Abs(f.values[k]) * scale * f.scale[i]
				if v > own {
					own = v
				}
				if v > largest[i] {
					largest[i] = v
				}
			}
			largest[j] = own
		}
		settled := true
		for i, v := range largest {
			if _, exponent := math.Frexp(v); exponent/2 != 0 {
				f.scale[i] = math.Ldexp(f.scale[i], -exponent/2)
				settled = settled && exponent/4 == 0
			}
		}
		if settled {
			break
		}
	}
	for j, scale := range f.scale {
		for k := a.starts[j]; k < a.starts[j+1]; k++ {
			f.values[k] = f.values[k] * scale * f.scale[a.rows[k]]
		}
	}
}
