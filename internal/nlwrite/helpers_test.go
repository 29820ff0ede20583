package nlwrite_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/autodiff"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/nlwrite"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// smooth is a model's smooth problem at its own start.
type smooth struct {
	*canon.Problem
	run *canon.Run
}

func fromModel(t *testing.T, model *graph.Model) smooth {
	t.Helper()
	problem, err := canon.New(model)
	require.NoError(t, err)
	instance, err := problem.Bind(nil)
	require.NoError(t, err)
	starts, err := instance.Starts(nil)
	require.NoError(t, err)
	return smooth{problem, instance.Start(starts)}
}

func fromText(t *testing.T, text string) smooth {
	t.Helper()
	model, err := lang.Load("m.nlpx", []byte(text), lang.Options{})
	require.NoError(t, err)
	return fromModel(t, model)
}

// save returns the paths of the .nl, .col and .row files.
func (s smooth) save(t *testing.T) [3]string {
	t.Helper()
	file, err := nlwrite.New(s.Problem, s.run)
	require.NoError(t, err)
	stub := filepath.Join(t.TempDir(), "m")
	require.NoError(t, file.Save(stub))
	return nlwrite.Paths(stub)
}

func readLines(t *testing.T, path string) []string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return strings.Split(strings.TrimSuffix(string(data), "\n"), "\n")
}

// An order has, for each place in a file, that in the smooth problem.
type order []int

func orderOf(t *testing.T, inFile, inProblem []string) (o order) {
	t.Helper()
	require.ElementsMatch(t, inProblem, inFile)
	for _, name := range inFile {
		o = append(o, slices.Index(inProblem, name))
	}
	return o
}

func (o order) pick(values []float64) []float64 {
	picked := make([]float64, len(o))
	for i, k := range o {
		picked[i] = values[k]
	}
	return picked
}

// by returns the order of the entries of a dense matrix with these rows.
func (o order) by(cols order) (entries order) {
	for _, i := range o {
		for _, j := range cols {
			entries = append(entries, i*len(cols)+j)
		}
	}
	return entries
}

// numbers are the values and derivatives of a problem, with dense matrices.
type numbers struct {
	Objective                         float64
	Gradient, Rows, Jacobian, Hessian []float64
}

// oracles evaluates the smooth problem, with its objective in the sense of the model.
func (s smooth) oracles(t *testing.T, x []float64, sigma float64, y []float64) numbers {
	t.Helper()
	program, err := autodiff.Compile(s.Smooth)
	require.NoError(t, err)
	e := program.NewEvaluator()
	e.Bind(s.run.Values)
	sense, n, m := 1.0, len(x), len(y)
	if s.Model.Written.Maximize {
		sense = -1
	}
	out := numbers{Gradient: make([]float64, n), Rows: make([]float64, m), Jacobian: make([]float64, m*n), Hessian: make([]float64, n*n)}
	jacobian, hessian := make([]float64, program.Jacobian.Len()), make([]float64, program.Hessian.Len())
	out.Objective, err = e.Objective(x)
	require.NoError(t, err)
	require.NoError(t, e.Gradient(out.Gradient, x))
	require.NoError(t, e.Constraints(out.Rows, x))
	require.NoError(t, e.Jacobian(jacobian, x))
	require.NoError(t, e.Hessian(hessian, x, sense*sigma, y))
	out.Objective *= sense
	for j := range out.Gradient {
		out.Gradient[j] *= sense
	}
	for k, v := range jacobian {
		out.Jacobian[int(program.Jacobian.Rows[k])*n+int(program.Jacobian.Cols[k])] = v
	}
	for k, v := range hessian {
		i, j := int(program.Hessian.Rows[k]), int(program.Hessian.Cols[k])
		out.Hessian[i*n+j], out.Hessian[j*n+i] = v, v
	}
	return out
}
