package atoms

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

func batchedAtoms() []*graph.Atom {
	batched := []*graph.Atom{cubePower, fourthPower}
	for _, atom := range Standard().All() {
		if atom.Batch != nil {
			batched = append(batched, atom)
		}
	}
	return batched
}

func extremeArguments() []float64 {
	x := []float64{0, 1e-310, 1e-300, 1e-100, 1e-17, 1e-5, 0.25, 1, 2, 19, 40, 300, 701, 709.9, 800, 1e100, 1e300, math.Inf(1), math.NaN()}
	for _, v := range x {
		x = append(x, -v)
	}
	return x
}

func assertSameToRounding(t *testing.T, want, got float64, message ...any) {
	t.Helper()
	switch {
	case math.IsNaN(want):
		assert.True(t, math.IsNaN(got), message...)
	case math.IsInf(want, 0):
		assert.Equal(t, math.Float64bits(want), math.Float64bits(got), message...)
	default:
		assert.InDelta(t, want, got, 1e-13*math.Abs(want)+1e-320, message...)
	}
}

// Package atomtest tries only moderate arguments inside the domain.
func TestBatchesAgreeWithUnaryAtTheExtremes(t *testing.T) {
	x := extremeArguments()
	f, df, d2f := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
	for _, atom := range batchedAtoms() {
		require.Zero(t, testing.AllocsPerRun(1, func() { atom.Batch(f, df, d2f, x) }), atom.Name)
		for i, v := range x {
			want, slope, bend := atom.Unary(v)
			assertSameToRounding(t, want, f[i], "%s(%v)", atom.Name, v)
			assertSameToRounding(t, slope, df[i], "%s'(%v)", atom.Name, v)
			assertSameToRounding(t, bend, d2f[i], "%s''(%v)", atom.Name, v)
		}
	}
}

func TestPowAgreesWithMath(t *testing.T) {
	for _, x := range extremeArguments() {
		for _, p := range append(extremeArguments(), 1.5, -1.5, -0.5, 1.0/3, 2.7, -3, 15.5, -16, 16.4, 17) {
			assertSameToRounding(t, math.Pow(x, p), pow(x, p), "%v ** %v", x, p)
		}
	}
}

func BenchmarkBatches(b *testing.B) {
	const n = 1000
	rng := rand.New(rand.NewPCG(1, 2))
	x, f, df, d2f := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for _, atom := range batchedAtoms() {
		for i := range x {
			if x[i] = 2 * rng.NormFloat64(); atom.Domain != nil {
				x[i] = math.Abs(x[i])
			}
		}
		b.Run(atom.Name+"/unary", func(b *testing.B) {
			for b.Loop() {
				for i, v := range x {
					f[i], df[i], d2f[i] = atom.Unary(v)
				}
			}
		})
		b.Run(atom.Name+"/batch", func(b *testing.B) {
			for b.Loop() {
				atom.Batch(f, df, d2f, x)
			}
		})
	}
}
