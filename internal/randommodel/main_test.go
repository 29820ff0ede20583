package randommodel

import (
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx"
)

// A tally counts what the checks got to, so that they cannot pass by skipping.
type tally map[string]int

// isSample is false when -run has picked out a few models.
func (c tally) isSample() bool { return c["models"] >= 100 }

// eachModel checks those of the first n models that obey the rules, as all but the doubtful ones must.
func eachModel(t *testing.T, n int, isConvex bool, check func(*testing.T, *model, *rand.Rand, tally)) tally {
	if text := os.Getenv("NLPX_RANDOM_MODELS"); text != "" {
		var err error
		n, err = strconv.Atoi(text)
		require.NoError(t, err)
	}
	count := tally{}
	for seed := range n {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			m := generate(seed, isConvex || seed%5 == 0)
			problem, _ := m.problem()
			compiled, err := problem.Compile()
			if m.doubtful && (err != nil || isConvex && !compiled.Summary().Convex) {
				count["refused"]++
				return
			}
			require.NoError(t, err)
			if summary := compiled.Summary(); isConvex && summary.SmoothVariables+summary.SmoothConstraints > 1200 {
				t.Skip("too large to solve quickly")
			}
			defer describeOnFailure(t, m, compiled)
			count["models"]++
			check(t, m, rand.New(rand.NewPCG(uint64(seed), 7)), count)
		})
	}
	t.Log(count)
	if count["models"]+count["refused"] >= 100 {
		require.Greater(t, count["models"], count["refused"])
	}
	return count
}

func describeOnFailure(t *testing.T, m *model, compiled *nlpx.Compiled) {
	if t.Failed() {
		var text strings.Builder
		require.NoError(t, compiled.WriteSmooth(&text))
		t.Logf("atoms %v, doubtful %t\n%.6000s", slices.Sorted(maps.Keys(m.atoms)), m.doubtful, text.String())
	}
}

func TestModelsUseEveryStandardAtom(t *testing.T) {
	used := map[string]bool{}
	for seed := range 400 {
		m := generate(seed, seed%5 == 0)
		if problem, _ := m.problem(); problem.Check() == nil {
			maps.Copy(used, m.atoms)
		}
	}
	for _, a := range registry.All() {
		assert.True(t, used[a.Name], a.Name)
	}
}
