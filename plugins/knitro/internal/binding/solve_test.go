//go:build unix

package binding

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/dynlib"
	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
	"github.com/nlpx-go/nlpx/pkg/solver/solvertest"
)

func TestContractWithTheStandIn(t *testing.T) {
	program := testenv.PluginFile(t, "knitro")
	file, err := filepath.EvalSymlinks(useFake(t))
	require.NoError(t, err)
	client := plugin.Open(program)
	defer client.Close()
	info, err := client.Describe(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []string{"knitro", "0.1.2", file}, []string{info.Name, info.Version, info.Library})
	solvertest.Run(t, client)
}

func assertOptimum(t *testing.T, res solver.Result) {
	t.Helper()
	require.Equal(t, solver.Solved, res.Status, res.Message)
	assert.InDeltaSlice(t, slices.Concat(wantX, wantY, wantZLower, wantZUpper),
		slices.Concat(res.X, res.Y, res.ZLower, res.ZUpper), 1e-5)
}

func TestEveryKindOfRequest(t *testing.T) {
	s := fakeKnitro(t)
	for name, opts := range map[string]solver.Options{
		"defaults":                  {},
		"Hessian always with sigma": native("hessian_no_f", "0"),
		"Hessian-vector products":   native("hessopt", "5"),
		"values with gradients":     native("eval_fcga", "1"),
	} {
		t.Run(name, func(t *testing.T) {
			p, _ := mixed()
			res, facts := told(t, s, p, opts)
			assertOptimum(t, res)
			assert.Equal(t, facts["iteration"], strconv.Itoa(res.Iterations))
		})
	}
}

// Without this, the other tests would say nothing about the layout.
func TestTheStandInNoticesAMisplacedEntry(t *testing.T) {
	s := fakeKnitro(t)
	for _, victim := range []string{"gradient", "jacobian", "hessian"} {
		p, o := mixed()
		o.meddle = func(oracle string, dst, _ []float64) error {
			if oracle == victim {
				dst[2], dst[3] = dst[3], dst[2]
			}
			return nil
		}
		res, _ := told(t, s, p, solver.Options{})
		assert.Contains(t, res.Message, "code -523", victim)
	}
}

func TestLinearRowsAreDeclared(t *testing.T) {
	p, _ := mixed()
	p.Start[2], p.Upper[2] = 1e17, math.Inf(1) // where rounding swallows the constants
	_, facts := told(t, fakeKnitro(t), p, solver.Options{})
	assert.Subset(t, facts, map[string]string{
		"linear[0][1]": "2", "linear[0][2]": "-1", "linear[2][0]": "1", "linear[2][2]": "3",
		"row[0]": "-1.797693135e+308..1", "row[2]": "10..10", "row[3]": "5..1.797693135e+308",
		"callback[0]": "1", "callback[1]": "3",
	})
	assert.NotContains(t, facts, "callback[2]")
}

func TestLinearRowsWhereTheOraclesAreUndefined(t *testing.T) {
	s := fakeKnitro(t)
	for name, c := range map[string]struct {
		undefined func(x []float64) bool
		declared  bool
	}{
		"on the bound":    {func(x []float64) bool { return x[0] == 1 && x[1] == 1.5 }, true},
		"near the origin": {func(x []float64) bool { return x[1] == 0 }, true},
		"at every probe":  {func(x []float64) bool { return x[0] == 1+1.0/64 }, false},
	} {
		t.Run(name, func(t *testing.T) {
			p, o := mixed()
			p.Start[0] = 1
			o.meddle = func(_ string, _, x []float64) error {
				if c.undefined(x) {
					return solver.ErrNotFinite
				}
				return nil
			}
			res, facts := told(t, s, p, solver.Options{})
			assertOptimum(t, res)
			assert.Equal(t, c.declared, facts["linear[2][2]"] == "3")
		})
	}
}

func TestWarmStart(t *testing.T) {
	s := fakeKnitro(t)
	p, _ := mixed()
	_, facts := told(t, s, p, solver.Options{})
	assert.Subset(t, facts, map[string]string{"strat_warm_start": "0", "bar_initmu": "-1"})

	p.Start = wantX
	p.Warm = &solver.Result{Y: wantY, ZLower: wantZLower, ZUpper: []float64{0, 0, 7, 0}, Barrier: 1e-5}
	res, facts := told(t, s, p, solver.Options{})
	assertOptimum(t, res)
	assert.Zero(t, res.Iterations)
	assert.Subset(t, facts, map[string]string{
		"strat_warm_start": "1", "bar_initmu": "1e-05",
		"lambda[0]": "0.5", "lambda[2]": "-1.5", "lambda[4]": "-2", "lambda[6]": "7",
	})
}

func TestStatuses(t *testing.T) {
	s := fakeKnitro(t)
	for want, codes := range map[solver.Status][]int{
		solver.Solved:      {0},
		solver.Acceptable:  {-100},
		solver.Infeasible:  {-200, -204, -205},
		solver.Unbounded:   {-300},
		solver.Limit:       {-400, -401, -402, -410, -411, -412, -499},
		solver.Interrupted: {-504},
		solver.Failed:      {-101, -102, -103, -199, -201, -202, -301, -500, -502, -503, -522, -600},
	} {
		for _, code := range codes {
			p, _ := mixed()
			res, _ := told(t, s, p, native("fake_status", strconv.Itoa(code)))
			assert.Equal(t, want, res.Status, code)
			assert.InDeltaSlice(t, wantX, res.X, 1e-5, code)
		}
	}
	for code, want := range map[string]error{"-520": solver.ErrUnavailable, "-521": solver.ErrOption} {
		p, _ := mixed()
		_, err := s.Solve(t.Context(), p, native("fake_status", code))
		assert.ErrorIs(t, err, want)
	}
}

func TestABrokenOracleEndsTheSolve(t *testing.T) {
	s, broken := fakeKnitro(t), errors.New("broken")
	for _, victim := range []string{"objective", "gradient", "constraints", "jacobian", "hessian"} {
		p, o := mixed()
		o.meddle = func(oracle string, _, _ []float64) error {
			if oracle == victim {
				return broken
			}
			return nil
		}
		_, err := s.Solve(t.Context(), p, solver.Options{})
		assert.ErrorIs(t, err, broken, victim)
	}
}

func TestCancelledBeforeTheFirstIterate(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p, _ := mixed()
	res, err := fakeKnitro(t).Solve(ctx, p, solver.Options{})
	require.NoError(t, err)
	assert.Equal(t, solver.Interrupted, res.Status)
	assert.Equal(t, p.Start, res.X)
}

func TestSilentWithoutALog(t *testing.T) {
	s := fakeKnitro(t)
	p, _ := mixed()
	assert.Empty(t, dynlib.Capture(func() {
		res, err := s.Solve(t.Context(), p, native("outlev", "3"))
		require.NoError(t, err)
		assertOptimum(t, res)
	}))
}

func TestTheLicenceIsTakenForEachSolve(t *testing.T) {
	s := fakeKnitro(t)
	p, _ := mixed()
	onlySeat, err := s.lib.acquire()
	require.NoError(t, err)
	_, err = s.Solve(t.Context(), p, solver.Options{})
	assert.ErrorIs(t, err, solver.ErrUnavailable)
	assert.ErrorContains(t, err, "found no valid licence")

	s.lib.free(&onlySeat)
	res, _ := told(t, s, p, solver.Options{})
	assertOptimum(t, res)
}
