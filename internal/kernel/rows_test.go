package kernel

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
)

func rowsOf(m Matrix) [][]float64 {
	rows := make([][]float64, m.Rows)
	for i := range rows {
		if m.Cols > 0 {
			rows[i] = m.Data[i*m.Stride:]
		}
	}
	return rows
}

func checkRows(t *testing.T, a Matrix, x, weights []float64) {
	t.Helper()
	rows := rowsOf(a)
	dots, sum := make([]float64, a.Rows), slices.Clone(x)
	for i, row := range rows {
		for j, v := range x {
			dots[i] += row[j] * v
			sum[j] += weights[i] * row[j]
		}
	}
	got := slices.Clone(weights)
	DotRows(got, rows, x)
	require.True(t, slices.Equal(dots, got), "DotRows, %s", a.describe())
	AddRows(x, weights, rows)
	require.True(t, slices.Equal(sum, x), "AddRows, %s", a.describe())
}

func TestRowsMatchNaiveLoops(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		rng := seeded()
		for k := range 2*group + 2 {
			for n := range 50 {
				x := append(integers(rng, n), 7)
				checkRows(t, strided(rng, k, n, n%3), x[:n], integers(rng, k))
				require.InDelta(t, 7, x[n], 0)
			}
		}
	})
}

func TestGramMatchesNaiveLoops(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		rng := seeded()
		var w Workspace
		for _, s := range awkwardShapes() {
			if s.m != s.n {
				continue
			}
			c, a := strided(rng, s.n, s.n, s.n%3), strided(rng, s.k, s.n, 0)
			weights, scaled := make([]float64, s.k), a
			scaled.Data = slices.Clone(a.Data)
			for i := range weights {
				weights[i] = float64(rng.IntN(17) - 8)
			}
			for at := range scaled.Data {
				scaled.Data[at] *= weights[at/s.n]
			}
			want := naiveProduct(c, 1, scaled, a, true)
			w.AddGram(c, weights, rowsOf(a))
			require.True(t, slices.Equal(want, c.Data), "%v", s)
		}
	})
}

func TestShortRowsPanic(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		const k, n = group + 1, 16
		for short := range k {
			rng := seeded()
			rows, x, weights := rowsOf(dense(rng, k, n)), reals(rng, n), reals(rng, k)
			rows[short] = rows[short][:n-1]
			assert.Panics(t, func() { DotRows(weights, rows, x) })
			assert.Panics(t, func() { AddRows(x, weights, rows) })
			assert.Panics(t, func() { new(Workspace).AddGram(dense(rng, n, n), weights, rows) })
		}
	})
}

func BenchmarkRows(b *testing.B) {
	for _, s := range [][2]int{{2000, 785}, {200, 100}, {1000, 10}} {
		k, n := s[0], s[1]
		rng := seeded()
		a, x, y := dense(rng, k, n), reals(rng, n), reals(rng, k)
		rows, size := rowsOf(a), fmt.Sprintf(",%dx%d", k, n)
		vx, vy := blas64.Vector{N: n, Inc: 1, Data: x}, blas64.Vector{N: k, Inc: 1, Data: y}
		compare(b, "Dot"+size, 2*k*n, func() { DotRows(y, rows, x) }, func() { blas64.Gemv(blas.NoTrans, 1, general(a), vx, 0, vy) })
		compare(b, "Add"+size, 2*k*n, func() { AddRows(x, y, rows) }, func() { blas64.Gemv(blas.Trans, 1, general(a), vy, 1, vx) })
	}
}
