package ampl_test

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/ampl"
	"github.com/nlpx-go/nlpx/internal/atomicfile"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/nl"
	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestParseOptions(t *testing.T) {
	options, err := ampl.ParseOptions(" a=1\tb 2\nc = -3 d='x y' e=\"\" ", []string{"f=p q=r", "g", "7", "h=1e-3", `i="s t"`, "j 1 k=2"})
	require.NoError(t, err)
	var got []string
	for _, o := range options {
		got = append(got, o.Key+":"+o.Value)
	}
	assert.Equal(t, []string{"a:1", "b:2", "c:-3", "d:x y", "e:", "f:p q=r", "g:7", "h:1e-3", "i:s t", "j:1", "k:2"}, got)

	for _, text := range []string{"a", "a=", "=1", "a= b=2", "a b=2", `a="open`, "--tol 1"} {
		_, err := ampl.ParseOptions(text, nil)
		require.ErrorContains(t, err, "nlpx_options: cannot read the option at "+text)
		_, err = ampl.ParseOptions("", strings.Fields(text))
		require.ErrorContains(t, err, "cannot read the option", text)
	}
}

// twoByOne follows the first line of a file with two variables and one row.
const twoByOne = "\n 2 1 1 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0 0 1\n 0 0 0 0 0\n 2 0\n 0 0\n 0 0 0 0 0\n" +
	"C0\nn0\nO0 0\nn0\nr\n1 1\nb\n3\n3\nk1\n1\nJ0 2\n0 1\n1 1\n"

func outcome(status solver.Status, x ...float64) *engine.Result {
	r := &engine.Result{
		Status: status, Objective: 2.5, Iterations: 4,
		Variables: []engine.VariableValue{{Value: graph.NewArray(graph.Vector(len(x)), nil, x)}},
	}
	if status.OK() {
		r.Duals = []*graph.Array{graph.NewArray(graph.Shape{}, nil, []float64{-0.25})}
	}
	return r
}

func TestTheAMPLSolverLibraryReadsSolutions(t *testing.T) {
	program := testenv.ASLProgram(t, "testdata/readsol.c")
	// The second header asks for a tolerance to be echoed.
	for _, header := range []string{"g3 1 1 0", "g3 0 3 0 1e-07", "g9 0 1 0 2 20190223 0 4 0 496"} {
		stub := filepath.Join(t.TempDir(), "m")
		require.NoError(t, os.WriteFile(stub+".nl", []byte(header+twoByOne), 0o644))
		problem, err := nl.Load(stub+".nl", canon.Check)
		require.NoError(t, err)
		of := func(status solver.Status, x ...float64) *ampl.Solution {
			return ampl.NewSolution(problem, outcome(status, x...), "mine")
		}
		for want, solution := range map[string]*ampl.Solution{
			"0 | 0.30000000000000004 -7 | -0.25 | nlpx: solved (a local optimum); objective 2.5\nsolver mine, iterations 4\n": of(solver.Solved, 0.30000000000000004, -7),

			"100 | 1 2 | -0.25 | nlpx: acceptable":        of(solver.Acceptable, 1, 2),
			"200 | 1 2 | | nlpx: infeasible":              of(solver.Infeasible, 1, 2),
			"300 | | | nlpx: unbounded":                   of(solver.Unbounded, 1, math.Inf(1)),
			"400 | 1 2 | | nlpx: limit":                   of(solver.Limit, 1, 2),
			"401 | 1 2 | | nlpx: interrupted":             of(solver.Interrupted, 1, 2),
			"500 | | | nlpx: failed":                      of(solver.Failed, math.NaN(), 2),
			"501 | | | nlpx: failed: a\n> Options\nend\n": ampl.Failure(problem, errors.New("a\n\nOptions\n\tend")),
		} {
			require.NoError(t, atomicfile.Write(stub+".sol", solution.Write))
			out, err := exec.Command(program, stub).CombinedOutput()
			require.NoError(t, err, "%s: %s", header, out)
			if code, rest, _ := strings.Cut(want, " "); solution.X == nil {
				// Without a point the library stops short of the code, which Pyomo goes on to read.
				var text strings.Builder
				require.NoError(t, solution.Write(&text))
				assert.Contains(t, text.String(), "\nobjno 0 "+code+"\n")
				want = "-1 " + rest
			}
			assert.True(t, strings.HasPrefix(string(out), want), "%s: read %q, want %q", header, out, want)
		}
	}
}
