package ipm

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestBarrierThatHasOverflowedEndsTheAttempt(t *testing.T) {
	for _, mu := range []float64{math.Inf(1), math.NaN()} {
		var m method
		m.mu = mu
		assert.ErrorIs(t, m.lowerBarrier(false), errStuck)
	}
}
