package binding

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// redundant minimizes Rosenbrock's function of two variables plus half the
// squares of the rest, on a random plane that it states several times over.
func redundant(rng *rand.Rand, n int) *solver.NLP {
	normal, offset := make(vec, n), 3*rng.Float64()
	for j := range normal {
		normal[j] = float64(1 + rng.IntN(3))
	}
	var a []vec
	var b vec
	for i := range 2 + rng.IntN(2) {
		scale, row := float64(i+1)*vec{0.1, 1}[rng.IntN(2)], make(vec, n)
		for j := range row {
			row[j] = scale * normal[j]
		}
		a, b = append(a, row), append(b, scale*offset)
	}
	p := projection(make(vec, n), a, b, b)
	p.Hessian = pattern(n, n, func(i, j int) bool { return i == j || i == 1 && j == 0 })
	o, banana := p.Oracles.(*formulas), rosenbrock().Oracles.(*formulas)
	o.f = func(x vec) float64 { return banana.f(x) + dot(x[2:], x[2:])/2 }
	o.grad = func(x vec) vec { return append(banana.grad(x), x[2:]...) }
	o.hess = func(x vec, s float64, y vec) vec { return append(banana.hess(x, s, y), repeat(s, n-2)...) }
	return p
}

// Without perturb_always_cd, Ipopt reports a false optimum for about one in seven of these.
func TestRedundantEqualities(t *testing.T) {
	for _, n := range []int{2, 5} {
		rng := rand.New(rand.NewPCG(1, 2))
		for range 60 {
			p := redundant(rng, n)
			requireKKT(t, p, solve(t, p, solver.Options{}))
		}
	}
}

func TestRegularizingDoesNotBlurSmallRows(t *testing.T) {
	const small = 1e-4
	b := vec{small, small}
	p := projection(vec{0, 0, 0}, []vec{{small, small, 0}, {0, small, small}}, b, b)
	assert.InDeltaSlice(t, vec{1.0 / 3, 2.0 / 3, 1.0 / 3}, solve(t, p, solver.Options{}).X, 1e-5)
}
