package ipm

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Each square root has a variable for its argument, whose row has terms of 1e14.
func TestHugeRowsDoNotHoldTheStepBack(t *testing.T) {
	r := solve(t, "S = 1e6 * [[15, 7, 20], [18, 2, 18], [17, 14, 13], [19, -6, 17], [5, 10, 23], [24, 9, -4]]; x = variable(3); offset = variable(); "+
		"def ranges(p) = sqrt(sum((S - p) ** 2, axis=1)); minimize sum_squares(ranges(x) + offset - ranges([4e6, 1e6, 4.8e6]) - 3e4)")
	require.Equal(t, solver.Solved, r.Status)
	assert.InDeltaSlice(t, []float64{4e6, 1e6, 4.8e6}, r.Variables[0].Value.Values(), 1e-2)
}

func TestAHugeVariableIsFoundInItsOwnUnits(t *testing.T) {
	for model, want := range map[string]float64{
		"E = variable(start=1e11); minimize 1e-6 * sum_squares([2.1e8, 4.2e8] / E - [1e-3, 2e-3])": 2.1e11,
		"f = variable(lower=1e9, upper=1e10); maximize 1e-6 / (1 + ((f - 2.4e9) / 5e8) ** 2)":      2.4e9,
	} {
		r := solve(t, model)
		require.Equal(t, solver.Solved, r.Status, model)
		assert.InEpsilon(t, want, r.Variables[0].Value.At(0), 1e-5, model)
	}
}

func TestDualsComeBackFromOtherUnits(t *testing.T) {
	r := solve(t, "f = variable(lower=1e9); maximize 1e-6 / (1 + ((f - 2.4e9) / 5e8) ** 2); subject to f <= 1.9e9")
	require.Equal(t, solver.Solved, r.Status)
	assert.InEpsilon(t, 1.9e9, r.Variables[0].Value.At(0), 1e-6)
	assert.InEpsilon(t, 1e-6/2/5e8, r.Duals[0].At(0), 1e-4)
}
