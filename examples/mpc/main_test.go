package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWarmSolvesGiveTheSamePlansInHalfTheIterations(t *testing.T) {
	c, err := newController()
	require.NoError(t, err)
	steps, err := c.simulate(t.Context())
	require.NoError(t, err)

	for k, s := range steps {
		assert.InDelta(t, s.cold.Objective, s.warm.Objective, 1e-6*max(1, s.cold.Objective), "period %d", k)
		assert.InDeltaSlice(t, s.cold.Value(c.push).Slice(), s.warm.Value(c.push).Slice(), 1e-3, "period %d", k)
		assert.LessOrEqual(t, math.Abs(s.state[speed]), maxSpeed+1e-6, "period %d", k)
		assert.LessOrEqual(t, math.Abs(s.state[angle]), 1.1*maxSway, "period %d", k)
	}
	assert.InDeltaSlice(t, make([]float64, stateSize), steps[len(steps)-1].state, 0.1, "the load comes to rest at its goal")

	warm, cold := iterations(steps)
	assert.LessOrEqual(t, 2*warm, cold)

	var text strings.Builder
	write(&text, steps)
	assert.Contains(t, text.String(), fmt.Sprintf("%d warm, %d cold", warm, cold))
}
