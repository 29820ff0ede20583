package randommodel

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx"
)

// Many stand-ins that each start a unit off their atom would add up to where tanh is flat.
func TestStandInsInsideASmoothAtomStartNearTheirValues(t *testing.T) {
	x := nlpx.VectorVar(30, nlpx.Start(0))
	res, err := nlpx.Minimize(nlpx.Tanh(nlpx.Sum(nlpx.PosPart(x.Sub(1)))).Add(nlpx.SumSquares(x.Sub(2)).Mul(0.01))).Solve(t.Context())
	require.NoError(t, err)
	assert.InDelta(t, 0.3, res.Objective, 1e-6, "all entries stop at the kink")

	res, err = nlpx.Minimize(nlpx.Tanh(nlpx.SumLargest(x, 2)).Add(nlpx.SumSquares(x).Mul(0.01))).Solve(t.Context())
	require.NoError(t, err)
	best := math.Inf(1)
	for v := -2.0; v < 0; v += 1e-4 { // by symmetry the entries are equal
		best = min(best, math.Tanh(2*v)+0.3*v*v)
	}
	assert.InDelta(t, best, res.Objective, 1e-6)
}
