package nlpx

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNominal(t *testing.T) {
	size := Param("size", []float64{1, 10})
	x := VectorVar(2, Name("x"), Nominal(size))
	compiled, err := Minimize(SumSquares(x.Sub(3))).Compile()
	require.NoError(t, err)
	_, err = compiled.Solve(t.Context())
	require.NoError(t, err)
	_, err = compiled.Solve(t.Context(), WithParam(size, []float64{1, 0}))
	assert.ErrorContains(t, err, "the nominal size of x[1] is 0, and must be positive and finite")

	y := VectorVar(2, Name("y"), Nominal([]float64{1, math.NaN()}))
	_, err = Minimize(SumSquares(y)).Compile()
	assert.ErrorContains(t, err, "nominal_test.go:")
	assert.ErrorContains(t, err, "the nominal size of y[1] is NaN, and must be positive and finite")
}
