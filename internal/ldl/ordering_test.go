package ldl

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// cube returns the Laplacian of a cubic mesh.
func cube(side int) *matrix {
	n := side * side * side
	m := &matrix{n: n, weak: n}
	for i := range n {
		m.add(i, i, 6)
		for step := 1; step < n; step *= side {
			if i/step%side > 0 {
				m.add(i, i-step, -1)
			}
		}
	}
	return m
}

func (m *matrix) graph() adjacency {
	p := newPattern(m.rows, m.cols)
	return newAdjacency(m.n, &p)
}

func TestColumnCountsAreThoseOfEliminatingByHand(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 8))
		n := 1 + random.IntN(200)
		m := saddle(random, n, random.IntN(n), 1+random.IntN(3))
		g := m.graph()
		e, err := eliminationBy(t.Context(), g, [][]int32{nil, dissect(t.Context(), g)}[seed%2])
		require.NoError(t, err)
		require.Len(t, e.order, m.n)
		step, columns := inverse(e.order), make([]map[int32]bool, m.n)
		for k := range columns {
			columns[k] = map[int32]bool{}
		}
		for k, i := range m.rows {
			columns[min(step[i], step[m.cols[k]])][max(step[i], step[m.cols[k]])] = true
		}
		for k, column := range columns {
			delete(column, int32(k))
			require.Len(t, column, int(e.below[k]), "seed %d", seed)
			for i := range column {
				for j := range column {
					columns[min(i, j)][max(i, j)] = true
				}
			}
		}
	}
}

func TestSeparatorsSeparateAndAreSmall(t *testing.T) {
	const side = 14
	g := cube(side).graph()
	b := (&weightedGraph{g, filled(g.order(), 1), filled(len(g.neighbours), 1)}).bisect(rand.New(rand.NewPCG(5, 9)))
	var counts [3]int32
	for i, own := range b.side {
		counts[own]++
		for _, j := range g.of(int32(i)) {
			require.NotEqual(t, uint8(1), own+b.side[j])
		}
	}
	assert.Equal(t, counts, b.weights)
	assert.LessOrEqual(t, int(counts[separator]), side*side)
	assert.Greater(t, 4*int(min(counts[0], counts[1])), g.order())
}

func TestAMeshThatIsFactoredOftenGetsDissected(t *testing.T) {
	m := cube(18)
	f, _ := m.factor(t)
	before := f.a.cost
	for !f.triedDissection {
		inertia, err := f.Factorize(t.Context(), m.values)
		require.NoError(t, err)
		require.Equal(t, Inertia{Positive: m.n}, inertia)
		require.Less(t, f.spentInAll, 100*before)
	}
	assert.Less(t, f.a.cost, before)
	assert.Less(t, m.backwardError(f), 1e-14)
}
