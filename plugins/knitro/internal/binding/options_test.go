//go:build unix

package binding

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestOptionsReachTheLibrary(t *testing.T) {
	s := fakeKnitro(t)
	overridden := native("opttol", "1e-5", "maxit", "1e2", "honorbnds", "0")
	overridden.Tolerance, overridden.MaxIterations = 1e-3, 7
	for _, c := range []struct {
		opts solver.Options
		want map[string]string
	}{
		{solver.Options{}, map[string]string{
			"nlp_algorithm": "0", "honorbnds": "1", "hessopt": "1", "hessian_no_f": "1", "numthreads": "1",
			"concurrent_evals": "0", "opttol": "1e-08", "feastol_abs": "1e-07", "maxtime": "100000000",
		}},
		{
			solver.Options{Tolerance: 1e-4, MaxIterations: 7, TimeLimit: 1500 * time.Millisecond},
			map[string]string{"opttol": "0.0001", "maxit": "7", "maxtime": "1.5"},
		},
		{solver.Options{MaxIterations: math.MaxInt}, map[string]string{"maxit": "2147483647"}},
		{overridden, map[string]string{"opttol": "1e-05", "maxit": "100", "honorbnds": "0"}},
		{native("algorithm", "ipm"), map[string]string{"nlp_algorithm": "1"}},
		{native("algorithm", "sqp"), map[string]string{"nlp_algorithm": "4"}},
		{native("algorithm", "alm"), map[string]string{"nlp_algorithm": "6"}},
		{native("algorithm", "3"), map[string]string{"nlp_algorithm": "3"}},
		{native("algorithm", "sqp", "nlp_algorithm", "cg"), map[string]string{"nlp_algorithm": "2"}},
		{native("outdir", "17", "maxtime", "inf"), map[string]string{"outdir": "17", "maxtime": "1.797693135e+308"}},
	} {
		p, _ := mixed()
		_, facts := told(t, s, p, c.opts)
		assert.Subset(t, facts, c.want, "%+v", c.opts)
	}
}

func TestBadOptions(t *testing.T) {
	s := fakeKnitro(t)
	for _, c := range [][3]string{
		{"maxitt", "5", `Knitro has no option "maxitt"; did you mean maxit?`},
		{"maxit", "1.5", `"maxit" cannot be "1.5"`},
		{"maxit", "1e12", `"maxit" cannot be "1e12"`},
		{"maxit", "many", `"maxit" cannot be "many"`},
		{"maxit", "sqp", `"maxit" cannot be "sqp"`},
		{"opttol", "-1", "it takes a number"},
		{"opttol", "nan", "it takes a number"},
		{"opttol", "small", "it takes a number"},
		{"algorithm", "simplex", "it takes ipm, sqp, alm"},
	} {
		p, _ := mixed()
		_, err := s.Solve(t.Context(), p, native(c[0], c[1]))
		assert.ErrorIs(t, err, solver.ErrOption)
		assert.ErrorContains(t, err, c[2])
	}
}

func TestAnOlderRelease(t *testing.T) {
	s := fakeKnitro(t, "-DOLD")
	p, _ := mixed()
	_, facts := told(t, s, p, solver.Options{TimeLimit: time.Minute})
	assert.Equal(t, "60", facts["maxtime_real"])
	_, err := s.Solve(t.Context(), p, native("algorithm", "alm"))
	assert.ErrorContains(t, err, "alm (from Knitro 15)")
}
