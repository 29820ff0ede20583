package ldl

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// regression returns a quasi-definite matrix with a dense row of data for each sample, of which
// every stiff-th has no diagonal. The data come by rows or by columns.
func regression(random *rand.Rand, samples, features, stiff int, byRows bool) *matrix {
	m := &matrix{n: samples + features, weak: features}
	for j := range features {
		m.add(j, j, math.Exp(3*random.NormFloat64()))
	}
	for i := range samples {
		if i%stiff > 0 {
			m.add(features+i, features+i, -math.Exp(random.NormFloat64()))
		}
	}
	for k := range samples * features {
		if byRows {
			m.add(features+k/features, k%features, random.NormFloat64())
		} else {
			m.add(features+k%samples, k/samples, random.NormFloat64())
		}
	}
	return m
}

func TestDenseBlocksInEitherLayoutWithDelays(t *testing.T) {
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 10))
		samples, features := 200+random.IntN(400), 30+random.IntN(120)
		m := regression(random, samples, features, 25+random.IntN(200), seed%2 == 0)
		f, inertia := m.factor(t)
		assert.Equal(t, Inertia{Positive: features, Negative: samples}, inertia, "seed %d", seed)
		assert.Less(t, m.backwardError(f), 1e-9, "seed %d", seed)
	}
}

func TestBitsDependNeitherOnCoresNorOnSolvingInPairs(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	random := rand.New(rand.NewPCG(6, 11))
	for _, m := range []*matrix{regression(random, 700, 420, 50, true), grid(90)} {
		b, c := make([]float64, m.n), make([]float64, m.n)
		for i := range b {
			b[i], c[i] = random.NormFloat64(), random.NormFloat64()
		}
		x, y := slices.Clone(b), slices.Clone(c)
		runtime.GOMAXPROCS(1)
		f, _ := m.factor(t)
		f.Solve(x)
		f.Solve(y)
		runtime.GOMAXPROCS(3)
		f, _ = m.factor(t)
		f.SolvePair(b, c)
		assert.Equal(t, m.n > 10_000, len(f.workers) > 1)
		require.Equal(t, [][]float64{x, y}, [][]float64{b, c})
	}
}

func TestActiveBoundsAsRowsDoNotWidenADenseFront(t *testing.T) {
	const n = 120
	m, random := &matrix{n: 2 * n, weak: n}, rand.New(rand.NewPCG(7, 12))
	for i := range n {
		for j := range i {
			m.add(i, j, random.Float64())
		}
		m.add(i, i, n)
		m.add(n+i, i, 1)
		m.add(n+i, n+i, -1e-13)
	}
	f, inertia := m.factor(t)
	assert.Equal(t, Inertia{Positive: n, Negative: n}, inertia)
	assert.Less(t, f.entries(), 2*n*n)

	// One step of refinement recovers the multipliers.
	want := slices.Repeat([]float64{1}, m.n)
	b, _ := m.times(want)
	x := slices.Clone(b)
	f.Solve(x)
	miss, _ := m.times(x)
	for i := range miss {
		miss[i] = b[i] - miss[i]
	}
	f.Solve(miss)
	for i := range x {
		x[i] += miss[i]
	}
	product, _ := m.times(x)
	assert.InDeltaSlice(t, b, product, 1e-11)
}

func TestASaddleStopsAtTooManyNegativePivots(t *testing.T) {
	m := regression(rand.New(rand.NewPCG(8, 13)), 10, 500, 100, true)
	f, want := m.factor(t)
	flipped := slices.Clone(m.values)
	for j := range m.weak {
		flipped[j] *= -1
	}
	inertia, err := f.FactorizeSaddle(t.Context(), flipped)
	require.NoError(t, err)
	assert.Equal(t, Inertia{Negative: m.n}, inertia)
	inertia, err = f.FactorizeSaddle(t.Context(), m.values)
	require.NoError(t, err)
	assert.Equal(t, want, inertia)
	assert.Less(t, m.backwardError(f), 1e-10)
}
