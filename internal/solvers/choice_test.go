package solvers

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A scripted solver ends at its point, or else at its start, and keeps the options it got.
type scripted struct {
	status solver.Status
	point  []float64
	err    error
	delay  time.Duration
	got    *solver.Options
}

func (s *scripted) Solve(_ context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	s.got = &opts
	time.Sleep(s.delay)
	if s.point != nil {
		return solver.Result{Status: s.status, X: s.point}, s.err
	}
	return solver.Result{Status: s.status, X: slices.Clone(p.Start)}, s.err
}

func cast() map[string]solver.Solver {
	return map[string]solver.Solver{
		"tired":   &scripted{status: solver.Limit},
		"slow":    &scripted{status: solver.Limit, delay: 20 * time.Millisecond},
		"gloomy":  &scripted{status: solver.Infeasible, point: []float64{-3}},
		"liar":    &scripted{status: solver.Solved},
		"stopped": &scripted{status: solver.Interrupted},
		"crash":   &scripted{err: fmt.Errorf("%w: it crashed", solver.ErrUnavailable)},
		"narrow":  &scripted{err: fmt.Errorf("%w: it has rows", solver.ErrUnsupported)},
		"picky":   &scripted{err: fmt.Errorf("%w: no such option", solver.ErrOption)},
	}
}

// solveWith solves a model whose start is infeasible and whose optimum is 2. Its violation has a local minimum at -3.
func solveWith(t *testing.T, list string, custom map[string]solver.Solver, opts solver.Options) (*engine.Result, string, error) {
	t.Helper()
	lookOnlyIn(t, t.TempDir())
	const text = "x = variable(start=0, nominal=1)\nminimize 2 * x ** 2\nsubject to x * (x + 3) ** 2 >= 16\n"
	model, err := lang.Load("m.nlpx", []byte(text), lang.Options{Atoms: atoms.Standard()})
	require.NoError(t, err)
	program, err := engine.Compile(model)
	require.NoError(t, err)
	choice, err := Choose(list, custom)
	require.NoError(t, err)
	return choice.Solve(t.Context(), program, engine.Options{Options: opts})
}

func TestTheFirstAnswerCounts(t *testing.T) {
	custom := cast()
	var log strings.Builder
	res, name, err := solveWith(t, "ipopt,absent,crash,narrow,tired,gloomy,liar, builtin,picky", custom, solver.Options{Log: &log})
	require.NoError(t, err)
	assert.Equal(t, "builtin", name)
	assert.InDelta(t, 2, res.Objective, 1e-6)
	assert.Equal(t, "also tried ipopt (unavailable), absent (unavailable), crash (unavailable), narrow (unsupported), "+
		"tired (limit), gloomy (infeasible), liar (failed)", res.Message)
	assert.Contains(t, log.String(), "crash: solver unavailable: it crashed; trying narrow\n")
	assert.Nil(t, custom["picky"].(*scripted).got)
}

func TestWithoutAnAnswerTheResultThatSaysMostCounts(t *testing.T) {
	for list, want := range map[string]string{
		"tired,gloomy,liar": "gloomy", "tired,liar": "tired", "crash,tired,ipopt": "tired", "gloomy,stopped,builtin": "stopped",
	} {
		res, name, err := solveWith(t, list, cast(), solver.Options{})
		require.NoError(t, err, list)
		assert.Equal(t, want, name, list)
		assert.Equal(t, cast()[want].(*scripted).status, res.Status, list)
	}
}

func TestWhenNoSolverRunsTheErrorHasEachReason(t *testing.T) {
	res, _, err := solveWith(t, "ipopt,narrow", cast(), solver.Options{})
	assert.Nil(t, res)
	require.ErrorIs(t, err, solver.ErrUnsupported)
	require.ErrorContains(t, err, "no nlpx-solver-ipopt")

	res, name, err := solveWith(t, "narrow,crash", cast(), solver.Options{})
	require.ErrorIs(t, err, solver.ErrUnavailable)
	assert.Equal(t, "crash", name)
	assert.NotNil(t, res, "the last point is kept")
}

func TestABadOptionEndsTheList(t *testing.T) {
	res, _, err := solveWith(t, "tired,picky,builtin", cast(), solver.Options{})
	assert.Nil(t, res)
	require.ErrorIs(t, err, solver.ErrOption)
	assert.ErrorContains(t, err, "picky: bad solver option")
}

func TestALaterSolversOptionsAreCheckedFirst(t *testing.T) {
	for _, key := range []string{"builtin.mu_inti", "mu_inti"} {
		custom := cast()
		_, _, err := solveWith(t, "stopped,ipopt,crash,builtin", custom, solver.Options{Native: map[string]string{key: "1"}})
		require.ErrorIs(t, err, solver.ErrOption)
		require.ErrorContains(t, err, `builtin: bad solver option: the built-in solver has no option "mu_inti"`)
		assert.Nil(t, custom["stopped"].(*scripted).got)
	}
}

func TestAnOptionMayNameItsSolver(t *testing.T) {
	custom := cast()
	native := map[string]string{"a": "1", "resto.tol": "2", "tired.a": "3", "gloomy.resto.b": "4"}
	_, _, err := solveWith(t, "tired,gloomy", custom, solver.Options{Native: native})
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"a": "3", "resto.tol": "2"}, custom["tired"].(*scripted).got.Native)
	assert.Equal(t, map[string]string{"a": "1", "resto.tol": "2", "resto.b": "4"}, custom["gloomy"].(*scripted).got.Native)
}

func TestTheTimeLimitCoversTheList(t *testing.T) {
	custom := cast()
	_, _, err := solveWith(t, "slow,tired", custom, solver.Options{TimeLimit: time.Hour})
	require.NoError(t, err)
	assert.LessOrEqual(t, custom["tired"].(*scripted).got.TimeLimit, time.Hour-20*time.Millisecond)

	res, name, err := solveWith(t, "slow,builtin", cast(), solver.Options{TimeLimit: 10 * time.Millisecond})
	require.NoError(t, err)
	assert.Equal(t, "slow", name)
	assert.NotContains(t, res.Message, "builtin")
}

func TestABadListIsRefusedAtOnce(t *testing.T) {
	lookOnlyIn(t, t.TempDir())
	for list, want := range map[string]string{
		"builtin,": "cannot read", "": "cannot read", "builtin,builtin": "different names",
		"builtin,ipot": "did you mean ipopt?", "builtin,glomy": "did you mean gloomy?",
	} {
		_, err := Choose(list, cast())
		assert.ErrorContains(t, err, want, list)
	}
}
