package binding

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// local is the solver in this process, where a test can reach its child.
func local(t *testing.T) *copt {
	t.Helper()
	d, err := startDriver()
	if err != nil {
		testenv.Missing(t, "the solver copt", err)
	}
	c := &copt{driver: d}
	t.Cleanup(func() {
		if c.driver != nil {
			c.driver.child.Close()
		}
	})
	return c
}

func TestSizeLimit(t *testing.T) {
	c := local(t)
	if !strings.Contains(c.driver.banner, "non-commercial") {
		t.Skip("COPT has a licence here")
	}
	solveOfSize := func(n int) error {
		_, err := nlpx.Minimize(nlpx.Sum(nlpx.Cosh(nlpx.VectorVar(n, nlpx.Start(1))))).Solve(t.Context(), nlpx.WithCustomSolver(c))
		return err
	}
	require.NoError(t, solveOfSize(2000))
	err := solveOfSize(2001)
	assert.ErrorIs(t, err, solver.ErrUnavailable)
	assert.ErrorContains(t, err, "limited to 2000 variables and 2000 constraints, and the smooth problem has 2001 and 0")

	assert.NoError(t, c.driver.admit(&solver.NLP{Start: vec{0}, RowLower: make(vec, 2000)}))
	assert.ErrorIs(t, c.driver.admit(&solver.NLP{Start: vec{0}, RowLower: make(vec, 2001)}), solver.ErrUnavailable)
}

func TestTheNextSolveSurvivesTheChildsDeath(t *testing.T) {
	c := local(t)
	child := c.driver.child
	p := bowl{unit: 1, centre: vec{3, -1}, seen: func(x vec) {
		if x[0] > 1 {
			child.Close()
		}
	}}.problem()
	res, err := c.Solve(t.Context(), p, solver.Options{})
	assert.ErrorIs(t, err, solver.ErrUnavailable)
	assert.ErrorContains(t, err, "broke off")
	assert.Len(t, res.X, 2)

	res, err = c.Solve(t.Context(), p, solver.Options{})
	require.NoError(t, err)
	assert.Equal(t, solver.Solved, res.Status)
}

func TestWhereThePackageIsSought(t *testing.T) {
	local(t)
	dir := t.TempDir()
	t.Setenv(libraryEnv, dir)
	_, err := startDriver()
	assert.ErrorContains(t, err, "where there is no Python package coptpy")

	// A package without the callbacks stands for one that is too old.
	pkg := filepath.Join(dir, "coptpy")
	require.NoError(t, os.Mkdir(pkg, 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(pkg, "__init__.py"), nil, 0o600))
	for _, path := range []string{dir, pkg, filepath.Join(pkg, "libcopt_python.so")} {
		t.Setenv(libraryEnv, path)
		where, err := packagePlaces()
		require.NoError(t, err)
		assert.Equal(t, []string{dir}, where.First)
	}
	_, err = startDriver()
	assert.ErrorContains(t, err, "cannot import coptpy 8.0.3 or later, from "+dir)
	assert.ErrorContains(t, err, `run "make solvers"`)
}
