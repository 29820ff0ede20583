package binding

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
)

type native = map[string]string

// freshClient has no process yet, so it sees the test's environment and folder.
func freshClient(t *testing.T) *plugin.Client {
	t.Helper()
	c := plugin.Open(filepath.Join(testenv.PluginDir(t), "nlpx-solver-ipopt"))
	t.Cleanup(c.Close)
	return c
}

func TestCommonOptions(t *testing.T) {
	res := solve(t, rosenbrock(), solver.Options{MaxIterations: 3})
	assert.Equal(t, solver.Limit, res.Status)
	assert.Equal(t, 3, res.Iterations)

	res = solve(t, rosenbrock(), solver.Options{MaxIterations: 3, Native: native{"max_iter": "5"}})
	assert.Equal(t, 5, res.Iterations, "a native option wins")

	// Newton's method closes in on the minimum of x⁴ only by a third per step.
	quartic := projection(vec{0}, nil, nil, nil)
	quartic.Start, quartic.Oracles = vec{1}, &formulas{
		f:    func(x vec) float64 { return math.Pow(x[0], 4) },
		grad: func(x vec) vec { return vec{4 * x[0] * x[0] * x[0]} },
		hess: func(x vec, s float64, _ vec) vec { return vec{12 * s * x[0] * x[0]} },
	}
	for _, tol := range []float64{1e-2, 1e-12} {
		slope := 4 * math.Pow(solve(t, quartic, solver.Options{Tolerance: tol}).X[0], 3)
		assert.True(t, tol/10 < slope && slope <= tol, "slope %g at tolerance %g", slope, tol)
	}
}

func TestNativeOptionsOfEachType(t *testing.T) {
	p := hs071()
	p.Oracles.(*formulas).hess = func(vec, float64, vec) vec {
		t.Error("asked for the Hessian")
		return nil
	}
	var log strings.Builder
	res := solve(t, p, solver.Options{Log: &log, Native: native{
		"hessian_approximation": "limited-memory", "max_iter": "1e3", "mu_init": "1", "tol": "1e-9",
	}})
	requireKKT(t, p, res)
	assert.NotContains(t, log.String(), "Option", "wrong guesses of a type stay out of the log")
}

func TestBadNativeOptions(t *testing.T) {
	for _, c := range []struct{ name, value, want string }{
		{"max_itr", "5", `no option "max_itr"`},
		{"max_iter", "many", `option "max_iter" cannot be "many"; it takes an integer with 0 <= max_iter`},
		{"max_iter", "2.5", `option "max_iter" cannot be "2.5"; it takes an integer`},
		{"tol", "-1", `option "tol" cannot be "-1"; it takes a number with 0 < tol`},
		{"tol", "NaN", `option "tol" cannot be "NaN"`},
		{"mu_strategy", "7", `option "mu_strategy" cannot be "7"; it takes one of monotone, adaptive`},
		{"linear_solver", "ma57", "linear_solver"},
	} {
		_, err := testenv.Ipopt(t).Solve(t.Context(), hs071(), solver.Options{Native: native{c.name: c.value}})
		assert.ErrorIs(t, err, solver.ErrOption, c.name)
		assert.ErrorContains(t, err, c.want)
	}
}

func TestIgnoresOptionFileInWorkingFolder(t *testing.T) {
	c := freshClient(t)
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("ipopt.opt", []byte("obj_scaling_factor -1\nmax_iter 2\n"), 0o600))
	res, err := c.Solve(t.Context(), hs071(), solver.Options{})
	require.NoError(t, err)
	requireKKT(t, hs071(), res)

	res, err = c.Solve(t.Context(), hs071(), solver.Options{Native: native{"option_file_name": "ipopt.opt"}})
	require.NoError(t, err)
	assert.Equal(t, 2, res.Iterations, "the file counts when asked for")
}

func TestLinearRowsAreDifferentiatedOnce(t *testing.T) {
	jacobians := func(linear bool) string {
		p := linearProgram(vec{-3, -2}, []vec{{1, 1}, {1, 0}}, vec{4, -inf}, vec{4, 3})
		p.Linear = []bool{linear, linear}
		var log strings.Builder
		requireKKT(t, p, solve(t, p, solver.Options{Log: &log}))
		counts := regexp.MustCompile(`Jacobian evaluations *= (\d+)`).FindAllStringSubmatch(log.String(), -1)
		require.Len(t, counts, 2)
		return counts[0][1] + " " + counts[1][1]
	}
	assert.Equal(t, "1 1", jacobians(true))
	assert.NotEqual(t, "1 1", jacobians(false))
}

type lockedLog struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *lockedLog) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *lockedLog) has(s string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return strings.Contains(l.text.String(), s)
}

func TestLogIsLiveAndComplete(t *testing.T) {
	log, p, seen := &lockedLog{}, hs071(), 0
	watchIterates(p, func(vec) {
		if seen++; seen == 3 { // Ipopt waits here, so the lines can only come live
			assert.Eventually(t, func() bool { return log.has("\n   1  1.") }, 10*time.Second, time.Millisecond)
		}
	})
	solve(t, p, solver.Options{Log: log})
	assert.True(t, log.has("EXIT: Optimal Solution Found."))
}

func TestDescribe(t *testing.T) {
	info, err := freshClient(t).Describe(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "ipopt", info.Name)
	assert.FileExists(t, info.Library)

	var log strings.Builder
	solve(t, hs071(), solver.Options{Log: &log})
	assert.Regexp(t, "This is Ipopt version "+regexp.QuoteMeta(info.Version)+`\b`, log.String())
}

func TestUnusableLibrary(t *testing.T) {
	notALibrary := filepath.Join(t.TempDir(), "libipopt.so")
	require.NoError(t, os.WriteFile(notALibrary, []byte("text"), 0o600))
	for _, path := range []string{notALibrary + ".absent", notALibrary, "libm.so.6"} {
		c := freshClient(t)
		t.Setenv(libraryEnv, path)
		_, described := c.Describe(t.Context())
		_, solved := c.Solve(t.Context(), hs071(), solver.Options{})
		for _, err := range []error{described, solved} {
			assert.ErrorIs(t, err, solver.ErrUnavailable)
			assert.ErrorContains(t, err, path)
			assert.ErrorContains(t, err, "make solvers")
		}
	}
}

func TestVersionOfFile(t *testing.T) {
	for file, want := range map[string]string{
		"libipopt.so.1.9.9": "3.11.9", "libipopt.so.1.10.12": "3.12.12", "libipopt.so.3.14.4": "3.14.4", "libipopt.3.dylib": "unknown",
	} {
		assert.Equal(t, want, versionOfFile(file))
	}
}
