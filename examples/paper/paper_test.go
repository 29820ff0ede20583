// Package paper_test checks each application of the DNLP paper against a
// published figure, the planted truth or an independent method.
package paper_test

import (
	"cmp"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/solvers"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// example is a model of this folder, as a test varies it.
type example struct {
	// name is the file's, without .nlpx.
	name string
	// set has settings as --set takes them.
	set []string
	// show has names of the model's, or "name = expression", to report as well.
	show []string
	// bestOf, if positive, replaces the number in the model's line of flags.
	bestOf int
}

// solution is a model with the result of solving it.
type solution struct {
	*engine.Result
	t     *testing.T
	model *graph.Model
}

// flag returns the number after --name in a model's line of flags, or 0.
func flag(t *testing.T, src []byte, name string) int {
	t.Helper()
	match := regexp.MustCompile(`(?m)^# flags:.*--` + name + ` (\d+)`).FindSubmatch(src)
	if match == nil {
		return 0
	}
	n, err := strconv.Atoi(string(match[1]))
	require.NoError(t, err)
	return n
}

// solve solves the model called name as its flags say, with settings such as "n=5".
func solve(t *testing.T, name string, set ...string) solution {
	t.Helper()
	return example{name: name, set: set}.solve(t)
}

// solve demands that the built-in solver solves the example.
func (e example) solve(t *testing.T) solution {
	t.Helper()
	s := e.try(t)
	require.Equal(t, solver.Solved, s.Status, s.Message)
	require.Less(t, s.Violation, 1e-6)
	return s
}

// try runs the built-in solver on the example, whatever comes of it.
func (e example) try(t *testing.T) solution {
	t.Helper()
	src, err := os.ReadFile(e.name + ".nlpx")
	require.NoError(t, err)
	model := e.load(t, src)
	program, err := engine.Compile(model)
	require.NoError(t, err)
	builtin, err := solvers.Find("builtin")
	require.NoError(t, err)
	result, err := program.Solve(t.Context(), engine.Options{
		Solver: builtin,
		BestOf: cmp.Or(e.bestOf, flag(t, src, "best-of")),
		Seed:   uint64(flag(t, src, "seed")),
	})
	require.NoError(t, err)
	return solution{result, t, model}
}

func (e example) load(t *testing.T, src []byte) *graph.Model {
	t.Helper()
	for _, shown := range e.show {
		src = append(src, "\nreport "+shown...)
	}
	var opts lang.Options
	for _, setting := range e.set {
		name, value, _ := strings.Cut(setting, "=")
		opts.Set = append(opts.Set, lang.Setting{Name: name, Value: value})
	}
	model, err := lang.Load(e.name+".nlpx", src, opts)
	require.NoError(t, err)
	require.NotEmpty(t, backstage.Figures(model), "every application draws a figure")
	return model
}

// values returns the entries of a variable or a report, row by row.
func (s solution) values(name string) []float64 {
	s.t.Helper()
	for _, v := range s.Variables {
		if v.Variable.Name == name {
			return v.Value.Values()
		}
	}
	var entries []float64
	for i, report := range backstage.Reports(s.model) {
		if report.Name == name {
			entries = append(entries, s.Reports[i].Values()...)
		}
	}
	require.NotEmpty(s.t, entries, "no variable or report is called %s", name)
	return entries
}

// scalar returns a variable or a report of one entry.
func (s solution) scalar(name string) float64 {
	s.t.Helper()
	entries := s.values(name)
	require.Len(s.t, entries, 1, name)
	return entries[0]
}

// slow skips a test that takes too long for every run.
func slow(t *testing.T) {
	t.Helper()
	if os.Getenv("NLPX_SLOW") == "" {
		t.Skip("slow: set NLPX_SLOW to run it")
	}
}
