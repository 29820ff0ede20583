package ipm

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
)

func normals(random *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

// randomLayout has full, sparse and empty rows, of which a symmetric one keeps the lower triangle.
func randomLayout(random *rand.Rand, n int32, symmetric bool) layout {
	var l layout
	for i := range n {
		density := []float64{0, 0.2, 0.95, 1}[random.IntN(4)]
		for j := range n {
			if random.Float64() < density && (!symmetric || j <= i) {
				l.Rows, l.Cols = append(l.Rows, i), append(l.Cols, j)
			}
		}
	}
	l.cut(symmetric)
	return l
}

func TestProductsAgreeWithSumsOverEntries(t *testing.T) {
	const n, first, last = 40, 7, 30
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 20 {
		symmetric := round%2 == 0
		l := randomLayout(random, n, symmetric)
		a, x, y := normals(random, l.Len()), normals(random, n), normals(random, n)
		var want, got struct{ ax, aty, part, wx [n]float64 }
		for k, v := range a {
			i, j := l.Rows[k], l.Cols[k]
			want.ax[i] += v * x[j]
			want.aty[j] += v * y[i]
			if want.wx[i] += v * x[j]; i != j {
				want.wx[j] += v * x[i]
			}
		}
		l.addBoth(got.ax[:], got.aty[:], a, x, y)
		assert.InDeltaSlice(t, want.ax[:], got.ax[:], 1e-12)
		assert.InDeltaSlice(t, want.aty[:], got.aty[:], 1e-12)

		clear(got.aty[:])
		l.addTransposed(got.aty[:], a, y)
		assert.InDeltaSlice(t, want.aty[:], got.aty[:], 1e-12)

		part := l.within(first, last)
		part.addProduct(got.part[:], a, x)
		copy(want.part[first:], want.ax[first:last+1])
		assert.InDeltaSlice(t, want.part[:], got.part[:], 1e-12)

		if symmetric {
			l.addSymmetric(got.wx[:], a, x)
			assert.InDeltaSlice(t, want.wx[:], got.wx[:], 1e-12)
		}
	}
}
