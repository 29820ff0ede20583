package advice

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

func equationOf(dense []float64) (e equation) {
	for j, v := range dense {
		if v != 0 {
			e.columns, e.slopes = append(e.columns, int32(j)), append(e.slopes, v)
		}
	}
	return e
}

func TestDependenciesAgreeWithTheSVDAtAnyScale(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		m, n := 1+random.IntN(25), 1+random.IntN(25)
		a := mat.NewDense(m, n, nil)
		units := make([]float64, n)
		for j := range units {
			units[j] = math.Pow(10, 4*random.Float64())
		}
		var equations []equation
		for i := range m {
			for range 1 + random.IntN(3) {
				a.Set(i, random.IntN(n), float64(1+random.IntN(3)))
			}
			e, factor := equationOf(a.RawRowView(i)), math.Pow(10, 12*random.Float64()-6)
			for k, j := range e.columns {
				e.slopes[k] *= factor * units[j]
			}
			equations = append(equations, e)
		}
		var svd mat.SVD
		require.True(t, svd.Factorize(a, mat.SVDNone))
		require.Len(t, dependencies(equations, n, maxWork), m-svd.Rank(1e-10))
	}
}

func TestMultiplesAreFoundAfterTheWorkIsSpent(t *testing.T) {
	var equations []equation
	for _, dense := range [][]float64{{1, 2, 0}, {0, 1, 1}, {1, 3, 1}, {0, -0.1, -0.1}} {
		equations = append(equations, equationOf(dense))
	}
	assert.Len(t, dependencies(equations, 3, maxWork), 2)
	found := dependencies(equations, 3, 0)
	require.Len(t, found, 1)
	assert.Equal(t, 3, found[0].row)
	assert.Equal(t, []int{1}, found[0].sources())
}

// BenchmarkNetwork has the balances of a grid of 200 by 200 nodes, which sum to zero.
func BenchmarkNetwork(b *testing.B) {
	const side = 200
	equations, arcs := make([]equation, side*side), int32(0)
	for from := range equations {
		for _, to := range []int{from + 1, from + side} {
			if to < len(equations) {
				for node, sign := range map[int]float64{from: -1, to: 1} {
					e := &equations[node]
					e.columns, e.slopes = append(e.columns, arcs), append(e.slopes, sign)
				}
				arcs++
			}
		}
	}
	for b.Loop() {
		require.Len(b, dependencies(equations, int(arcs), maxWork), 1)
	}
}
