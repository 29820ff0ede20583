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

func TestSolvesInProgressShareTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for _, want := range []int{4, 2, 1, 1, 1} {
		defer Occupy()()
		assert.Equal(t, want, cores())
	}
}

func TestReleasedMemoryLeavesNoTrace(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 11))
	for _, m := range []*matrix{regression(random, 300, 120, 50, true), grid(90)} {
		solution := func(f *Factor) []float64 {
			x := slices.Repeat([]float64{1}, m.n)
			f.Solve(x)
			return x
		}
		f, _ := m.factor(t)
		want, analysis := solution(f), f.a
		other := slices.Clone(m.values)
		for k := range other {
			other[k] *= math.Exp(20 * random.NormFloat64())
		}
		_, err := f.FactorizeSaddle(t.Context(), other)
		require.NoError(t, err)
		f.Release()

		f = analysis.NewFactor()
		_, err = f.Factorize(t.Context(), m.values)
		require.NoError(t, err)
		assert.Equal(t, want, solution(f))
	}
}
