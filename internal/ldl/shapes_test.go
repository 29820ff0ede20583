package ldl

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// shapes link n rows, numbered from 0, into graphs that are awkward to dissect.
var shapes = []func(random *rand.Rand, n int, link func(i, j int)){
	func(*rand.Rand, int, func(i, j int)) {}, // lone rows
	func(_ *rand.Rand, n int, link func(i, j int)) { // a clique
		for i := range min(n, 150) {
			for j := range i {
				link(i, j)
			}
		}
	},
	func(random *rand.Rand, n int, link func(i, j int)) { // stars
		hubs := 1 + random.IntN(8)
		for i := hubs; i < n; i++ {
			link(i, random.IntN(hubs))
		}
	},
	func(random *rand.Rand, n int, link func(i, j int)) { // a band or a mesh
		width := 1 + random.IntN(40)
		for i := width; i < n; i++ {
			link(i, i-1)
			link(i, i-width)
		}
	},
	func(random *rand.Rand, n int, link func(i, j int)) { // no good separator
		for i := 1; i < n; i++ {
			link(i, random.IntN(i))
			link(i, random.IntN(i))
		}
	},
	func(random *rand.Rand, n int, link func(i, j int)) { // a data matrix
		features := 10 + random.IntN(70)
		for i := features; i < min(n, 500); i++ {
			for j := range features {
				link(i, j)
			}
		}
	},
}

// patchwork returns a KKT matrix whose definite Hessian is made of unconnected shapes,
// and whose rows have full rank. So its inertia is known, though pivots must be delayed.
func patchwork(random *rand.Rand) *matrix {
	m := &matrix{}
	for range 1 + random.IntN(6) {
		first, diagonal := m.n, make([]float64, 1+random.IntN(1200))
		shapes[random.IntN(len(shapes))](random, len(diagonal), func(i, j int) {
			v := random.NormFloat64()
			m.add(first+i, first+j, v)
			diagonal[i], diagonal[j] = diagonal[i]+math.Abs(v), diagonal[j]+math.Abs(v)
		})
		for i, v := range diagonal {
			m.add(first+i, first+i, v+math.Pow(10, -10*random.Float64())+v/100)
		}
		m.n += len(diagonal)
	}
	m.weak = m.n
	for i, every := 0, 2+random.IntN(30); i < m.weak; i += every {
		m.add(m.n, i, 3)
		m.add(m.n, max(0, i-random.IntN(20)), random.Float64())
		m.n++
	}
	return m
}

func TestAwkwardGraphsInEitherOrderOnAnyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for seed := range uint64(24) {
		m := patchwork(rand.New(rand.NewPCG(seed, 15)))
		g := m.graph()
		e, err := eliminationBy(t.Context(), g, [][]int32{nil, dissect(t.Context(), g)}[seed%2])
		require.NoError(t, err)
		a := newAnalysis(newPattern(m.rows, m.cols), m.weak, assemblyTree(e, nil))
		flipped := slices.Clone(m.values)
		for k := range flipped {
			flipped[k] *= -1
		}
		var solutions [2][]float64
		for k := range solutions {
			runtime.GOMAXPROCS(1 + k)
			f := a.NewFactor()
			for f.Tighten() {
				// One that is given up must leave nothing behind.
				inertia, err := f.FactorizeSaddle(t.Context(), flipped)
				require.NoError(t, err)
				require.Less(t, inertia.Positive, max(2, m.weak), "seed %d", seed)
				inertia, err = f.FactorizeSaddle(t.Context(), m.values)
				require.NoError(t, err)
				require.Equal(t, Inertia{Positive: m.weak, Negative: m.n - m.weak}, inertia, "seed %d", seed)
			}
			require.Less(t, m.backwardError(f), 1e-12, "seed %d", seed)
			solutions[k] = slices.Repeat([]float64{1}, m.n)
			f.Solve(solutions[k])
		}
		require.Equal(t, solutions[0], solutions[1], "seed %d", seed)
	}
}
