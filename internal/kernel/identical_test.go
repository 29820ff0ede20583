package kernel

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestIdenticalComparesBits(t *testing.T) {
	assert.True(t, Identical(nil, []float64{}))
	assert.True(t, Identical([]float64{1, math.NaN()}, []float64{1, math.NaN()}))
	assert.False(t, Identical([]float64{1, 0}, []float64{1, math.Copysign(0, -1)}))
	assert.False(t, Identical([]float64{1}, []float64{1, 2}))
}
