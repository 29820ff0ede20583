package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func took(seconds float64, status string) measurement {
	return measurement{key: key{Step: solveStep}, Wall: seconds, Status: status}
}

func TestRulesOfComparison(t *testing.T) {
	elsewhere, convex := took(4, ""), took(1, "")
	elsewhere.Objective, convex.Unique = 1e-3, true
	for want, sides := range map[string][]measurement{
		"0.500":   {took(1, ""), took(4, ""), took(2, ""), took(0.1, failed), {}},
		"≤ 0.100": {took(1, ""), took(10, stopped), took(20, "")},
		"≥ 5.00":  {took(10, stopped), took(2, "")},
		"0.250 †": {took(1, ""), elsewhere},
		"failed":  {took(1, failed), took(2, "")},
		"":        {took(1, ""), took(2, failed)},
	} {
		assert.Equal(t, want, compare(wallTime, sides[0], sides[1:]...).String())
	}
	assert.False(t, compare(wallTime, took(0, ""), took(1, "")).counts())
	assert.Equal(t, undecided, compare(wallTime, convex, elsewhere).standing)
	assert.Equal(t, undecided, compare(wallTime, took(10, stopped), took(11, stopped)).standing)
}

func TestVerdicts(t *testing.T) {
	of := func(s standing, value float64) ratio { return ratio{standing: s, value: value} }
	for _, c := range []struct {
		ratios []ratio
		want   string
	}{
		{[]ratio{of(exact, 0.2), of(exact, 0.8), {}}, "met"},
		{[]ratio{of(exact, 0.2), of(atMost, 0.8)}, "met"},
		{[]ratio{of(exact, 0.4), of(exact, 0.9)}, "**missed**"},
		{[]ratio{of(exact, 0.4), of(atMost, 0.9)}, "open"},
		{[]ratio{of(exact, 0.01), of(exact, 1.1)}, "**missed**"},
		{[]ratio{of(exact, 0.01), of(atLeast, 1.1)}, "**missed**"},
		{[]ratio{of(exact, 0.01), {standing: undecided}}, "open"},
		{[]ratio{of(exact, 0.01), {standing: lost}}, "**missed**"},
		{nil, "not measured"},
	} {
		assert.Equal(t, c.want, target{ratios: c.ratios, ceiling: 0.5, ceilingOfEach: 1}.verdict(), "%v", c.ratios)
	}
	assert.Equal(t, "met", target{ratios: []ratio{of(exact, 1.9)}, floor: 1.8}.verdict())
	assert.Equal(t, "**missed**", target{ratios: []ratio{of(exact, 1.7)}, floor: 1.8}.verdict())
}
