package randommodel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// checkDerivatives compares the derivatives near the start with central differences, along random
// directions. An entry that is wrong, or missing from a pattern, shows in its own row of the product.
func checkDerivatives(t *testing.T, p *solver.NLP, random *rand.Rand) {
	n, m := len(p.Start), len(p.RowLower)
	noise := func(int) float64 { return 2*random.Float64() - 1 }
	room := tabulate(n, func(i int) float64 { return min(1, p.Start[i]-p.Lower[i], p.Upper[i]-p.Start[i]) })
	direction := func() []float64 { return tabulate(n, func(i int) float64 { return room[i] * noise(i) }) }
	for _, sigma := range []float64{noise(0), 0, 1} {
		x, d, y := step(p.Start, 0.01, direction()), direction(), tabulate(m, noise)

		// The Hessian comes first, so that it cannot lean on other calls at x.
		hessian, want := make([]float64, p.Hessian.Len()), make([]float64, n)
		require.NoError(t, p.Oracles.Hessian(hessian, x, sigma, y))
		for k, v := range hessian {
			i, j := p.Hessian.Rows[k], p.Hessian.Cols[k]
			require.GreaterOrEqual(t, i, j)
			if want[i] += v * d[j]; i != j {
				want[j] += v * d[i]
			}
		}
		requireSlope(t, "Hessian", want, x, d, func(x []float64) []float64 {
			gradient, jacobian := firstDerivatives(t, p, x)
			floats.Scale(sigma, gradient)
			for k, v := range jacobian {
				gradient[p.Jacobian.Cols[k]] += v * y[p.Jacobian.Rows[k]]
			}
			return gradient
		})

		gradient, jacobian := firstDerivatives(t, p, x)
		_, atStart := firstDerivatives(t, p, p.Start)
		want = append(make([]float64, m), floats.Dot(gradient, d))
		for k, v := range jacobian {
			i := p.Jacobian.Rows[k]
			want[i] += v * d[p.Jacobian.Cols[k]]
			require.False(t, p.Linear[i] && math.Abs(v-atStart[k]) > 1e-12, "row %d is not linear", i)
		}
		requireSlope(t, "Jacobian, with the gradient as its last row", want, x, d, func(x []float64) []float64 {
			f, err := p.Oracles.Objective(x)
			require.NoError(t, err)
			g := make([]float64, m)
			require.NoError(t, p.Oracles.Constraints(g, x))
			return append(g, f)
		})
	}
}

func firstDerivatives(t *testing.T, p *solver.NLP, x []float64) (gradient, jacobian []float64) {
	// An entry that an oracle leaves alone stays NaN.
	gradient, jacobian = slices.Repeat([]float64{math.NaN()}, len(x)), slices.Repeat([]float64{math.NaN()}, p.Jacobian.Len())
	require.NoError(t, p.Oracles.Jacobian(jacobian, x))
	require.NoError(t, p.Oracles.Gradient(gradient, x))
	return gradient, jacobian
}

func step(x []float64, h float64, d []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, h, d)
}

// requireSlope takes the error of a difference from one with twice the step.
func requireSlope(t *testing.T, what string, got, x, d []float64, f func([]float64) []float64) {
	const h = 1e-5
	ahead, behind, farAhead, farBehind := f(step(x, h, d)), f(step(x, -h, d)), f(step(x, 2*h, d)), f(step(x, -2*h, d))
	for i := range got {
		fine, coarse := (ahead[i]-behind[i])/(2*h), (farAhead[i]-farBehind[i])/(4*h)
		tolerance := 1e-6*(1+math.Abs(fine)) + 1e-8*math.Abs(ahead[i]) + math.Abs(fine-coarse)
		require.InDelta(t, fine, got[i], tolerance, "%s: row %d", what, i)
	}
}
