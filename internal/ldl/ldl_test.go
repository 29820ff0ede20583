package ldl

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

type matrix struct {
	n, weak    int
	rows, cols []int32
	values     []float64
}

func (m *matrix) add(i, j int, v float64) {
	m.rows, m.cols, m.values = append(m.rows, int32(i)), append(m.cols, int32(j)), append(m.values, v)
}

// times returns A·x, and the largest sum of sizes that went into an entry.
func (m *matrix) times(x []float64) ([]float64, float64) {
	product, sizes := make([]float64, m.n), make([]float64, m.n)
	for k, v := range m.values {
		i, j := m.rows[k], m.cols[k]
		product[i], sizes[i] = product[i]+v*x[j], sizes[i]+math.Abs(v*x[j])
		if i != j {
			product[j], sizes[j] = product[j]+v*x[i], sizes[j]+math.Abs(v*x[i])
		}
	}
	return product, slices.Max(sizes)
}

func (m *matrix) eigenvalues(t *testing.T) []float64 {
	t.Helper()
	dense := mat.NewSymDense(m.n, nil)
	for k, v := range m.values {
		i, j := int(m.rows[k]), int(m.cols[k])
		dense.SetSym(i, j, dense.At(i, j)+v)
	}
	var eigen mat.EigenSym
	require.True(t, eigen.Factorize(dense, false))
	return eigen.Values(nil)
}

func (m *matrix) factor(t testing.TB) (*Factor, Inertia) {
	t.Helper()
	a, err := Analyze(t.Context(), m.n, m.rows, m.cols, m.weak)
	require.NoError(t, err)
	f := a.NewFactor()
	inertia, err := f.Factorize(t.Context(), m.values)
	require.NoError(t, err)
	return f, inertia
}

func (f *Factor) entries() (count int) {
	for _, w := range f.workers {
		count += w.lower.entries()
	}
	return count
}

// backwardError solves a consistent system, and returns the residual relative to its terms.
func (m *matrix) backwardError(f *Factor) (worst float64) {
	x := make([]float64, m.n)
	for i := range x {
		x[i] = math.Sin(float64(i + 1))
	}
	b, _ := m.times(x)
	copy(x, b)
	f.Solve(x)
	product, size := m.times(x)
	for i := range b {
		worst = max(worst, math.Abs(product[i]-b[i])/size)
	}
	return worst
}

// saddle returns a random KKT matrix with an indefinite Hessian, some of whose diagonal is zero.
func saddle(random *rand.Rand, n, constraints, perRow int) *matrix {
	m := &matrix{n: n + constraints, weak: n}
	for i := range n {
		if i >= constraints || random.IntN(2) == 0 {
			m.add(i, i, random.NormFloat64())
		}
		for range random.IntN(perRow) {
			m.add(i, random.IntN(n), random.NormFloat64())
		}
	}
	for c := range constraints {
		m.add(n+c, c, 1+random.Float64())
		for range random.IntN(perRow + 1) {
			m.add(n+c, random.IntN(n), random.NormFloat64())
		}
	}
	return m
}

// grid returns the KKT matrix of controlling a Laplace equation on a square.
func grid(side int) *matrix {
	n := side * side
	m := &matrix{n: 3 * n, weak: 2 * n}
	for i := range n {
		m.add(i, i, 1)
		m.add(n+i, n+i, 0.01)
		m.add(2*n+i, n+i, -1)
		m.add(2*n+i, i, 4)
		for _, j := range []int{i - side, i + side, i - 1, i + 1} {
			if j >= 0 && j < n && (j/side == i/side || j%side == i%side) {
				m.add(2*n+i, j, -1)
			}
		}
	}
	return m
}

func TestInertiaAndSolutionsOfRandomSaddles(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 3))
		n := 1 + random.IntN(20+int(seed%8/7)*200)
		m := saddle(random, n, random.IntN(n+1), 1+random.IntN(5))
		var want Inertia
		for _, eigenvalue := range m.eigenvalues(t) {
			switch {
			case math.Abs(eigenvalue) < 1e-9:
				want.Zero++
			case eigenvalue > 0:
				want.Positive++
			default:
				want.Negative++
			}
		}
		f, inertia := m.factor(t)
		assert.Less(t, m.backwardError(f), 1e-7, "seed %d", seed)
		for f.Tighten() {
			assert.True(t, want.Zero > 0 || want == inertia, "seed %d: %v, want %v", seed, inertia, want)
			inertia, _ = f.Factorize(t.Context(), m.values)
		}
		assert.Less(t, m.backwardError(f), 1e-13, "seed %d", seed)
	}
}

func TestAZeroDiagonalNeedsPairs(t *testing.T) {
	const half = 150
	random := rand.New(rand.NewPCG(1, 4))
	m := &matrix{n: 2 * half, weak: 2 * half}
	for i := range half {
		for j := range half {
			m.add(half+i, j, random.NormFloat64())
		}
	}
	f, inertia := m.factor(t)
	assert.Equal(t, Inertia{Positive: half, Negative: half}, inertia)
	assert.Less(t, m.backwardError(f), 1e-10)
}

func TestRedundantRowsCountAsZero(t *testing.T) {
	m := grid(8)
	for k, row := range slices.Clone(m.rows) {
		if int(row) >= m.n-5 {
			m.add(int(row)+5, int(m.cols[k]), 0.3*m.values[k])
		}
	}
	m.n += 5
	f, inertia := m.factor(t)
	assert.Equal(t, Inertia{128, 64, 5}, inertia)
	assert.Less(t, m.backwardError(f), 1e-12)
}

func TestScalingDoesNotChangeInertia(t *testing.T) {
	m, random := grid(10), rand.New(rand.NewPCG(2, 5))
	scale := make([]float64, m.n)
	for i := range scale {
		scale[i] = math.Pow(10, 16*random.Float64()-8)
	}
	for k := range m.values {
		m.values[k] *= scale[m.rows[k]] * scale[m.cols[k]]
	}
	_, inertia := m.factor(t)
	assert.Equal(t, Inertia{Positive: 200, Negative: 100}, inertia)
}

func TestFillStaysSmall(t *testing.T) {
	arrow := &matrix{n: 50_000, weak: 50_000}
	for i := 1; i < arrow.n; i++ {
		arrow.add(i, i, 4)
		arrow.add(i, i-1, 1)
		arrow.add(i, 0, 1)
	}
	// A banded order would give the grid more than 400 entries a row.
	for perRow, m := range map[int]*matrix{25: arrow, 90: grid(100)} {
		f, _ := m.factor(t)
		assert.Less(t, f.entries(), perRow*m.n)
		assert.Less(t, m.backwardError(f), 1e-10)
	}
}

func TestManyDelaysLeadToABetterOrder(t *testing.T) {
	// Without controls or curvature, every pivot must be a pair.
	const side = 60
	full, m := grid(side), &matrix{n: 2 * side * side, weak: side * side}
	for k, v := range full.values {
		if row, col := int(full.rows[k]), int(full.cols[k]); row >= full.weak && col < m.weak {
			m.add(row-m.weak, col, v)
		}
	}
	f, _ := m.factor(t)
	before := f.entries()
	inertia, err := f.Factorize(t.Context(), m.values)
	require.NoError(t, err)
	assert.Equal(t, Inertia{Positive: m.weak, Negative: m.weak}, inertia)
	assert.Less(t, 3*f.entries(), 2*before)
	assert.Less(t, m.backwardError(f), 1e-8)
}

func TestBranchesDelayPivotsToTheTrunk(t *testing.T) {
	m, random := grid(70), rand.New(rand.NewPCG(9, 14))
	for k := range m.values {
		m.values[k] *= math.Pow(10, -4*random.Float64())
	}
	f, want := m.factor(t)
	require.Equal(t, Inertia{Positive: m.weak, Negative: m.n - m.weak}, want)
	for delayed := 0; ; {
		require.Len(t, f.workers, branches+1)
		if delayed += len(f.workers[0].stack.delayed) + len(f.workers[1].stack.delayed); !f.Tighten() {
			assert.Positive(t, delayed)
			break
		}
		inertia, err := f.Factorize(t.Context(), m.values)
		require.NoError(t, err)
		require.Equal(t, want, inertia)
	}
	assert.Less(t, m.backwardError(f), 1e-13)
	_, err := f.Factorize(&cancelledLate{Context: t.Context()}, m.values)
	assert.ErrorIs(t, err, context.Canceled)
}

// cancelledLate is a context that ends once it has been asked twice, by any goroutines.
type cancelledLate struct {
	context.Context
	asked atomic.Int32
}

func (c *cancelledLate) Err() error {
	if c.asked.Add(1) > 2 {
		return context.Canceled
	}
	return nil
}

func TestRowsOfADataMatrixShareFronts(t *testing.T) {
	const samples, features = 1500, 200
	m, random := &matrix{n: samples + features, weak: samples + features}, rand.New(rand.NewPCG(3, 6))
	for i := features; i < m.n; i++ {
		m.add(i, i, -1)
		for j := range features {
			m.add(i, j, random.NormFloat64())
		}
	}
	f, inertia := m.factor(t)
	assert.Equal(t, Inertia{Positive: features, Negative: samples}, inertia)
	assert.Less(t, len(f.a.fronts), samples/40)
	assert.Less(t, f.entries(), 2*samples*features)
}

func TestCancellationIsNoticedInsideAFront(t *testing.T) {
	m := saddle(rand.New(rand.NewPCG(4, 7)), 400, 0, 1000)
	f, want := m.factor(t)
	require.Len(t, f.a.fronts, 1)
	_, err := f.Factorize(&cancelledLate{Context: t.Context()}, m.values)
	require.ErrorIs(t, err, context.Canceled)
	inertia, err := f.Factorize(t.Context(), m.values)
	require.NoError(t, err)
	assert.Equal(t, want, inertia)
}

func TestRefactoringAllocatesNothing(t *testing.T) {
	m := grid(30)
	f, _ := m.factor(t)
	b := make([]float64, m.n)
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		if _, err := f.Factorize(context.Background(), m.values); err != nil {
			t.Error(err)
		}
		f.Solve(b)
	}))
}

func BenchmarkGrid(b *testing.B) {
	m := grid(200)
	f, _ := m.factor(b)
	for b.Loop() {
		_, _ = f.Factorize(context.Background(), m.values)
	}
}
