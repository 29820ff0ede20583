package ipm

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestASmallRowIsMetInItsOwnUnits(t *testing.T) {
	for statements, want := range map[string]float64{
		// Water, a weak acid in it, and a salt that hardly dissolves.
		"subject to x[0] * x[1] == 1e-14; subject to x[0] == x[1]":                                           1e-7,
		"subject to x[0] * x[1] == 1e-14; subject to x[0] * (x[0] - x[1]) == 6.2e-10 * (1e-3 - x[0] + x[1])": 7.9342e-7,
		"subject to x[0] ** 3 * x[1] ** 2 == 2e-29; subject to 2 * x[0] == 3 * x[1]":                         3 * math.Pow(2e-29/108, 0.2),
		// A beam, a box and a variance in SI units.
		"minimize x[0] * x[1]; subject to x[1] * x[0] ** 3 / 12 >= 2e-10; subject to x[0] <= 3 * x[1]": math.Pow(72e-10, 0.25),
		"maximize x[0] ** 2 * x[1]; subject to 2 * x[0] ** 2 + 4 * x[0] * x[1] <= 6e-6":                1e-3,
		"maximize x[0] + 2 * x[1]; subject to 1e-10 * x[0] ** 2 + 2e-10 * x[1] ** 2 <= 3e-10":          1,
		"maximize x[0] + 2 * x[1]; subject to x[0] + x[1] <= 5e-9; subject to x[1] <= 3e-9":            2e-9,
	} {
		r := solve(t, "x = variable(2, lower=0); "+statements)
		require.Equal(t, solver.Solved, r.Status, statements)
		assert.InEpsilon(t, want, r.Variables[0].Value.At(0), 2e-5, statements)
	}
}
