package nl

import (
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/autodiff"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A sample is a .nl file in short: the counts of its header, and its records with commas between them.
// Numbers that a binary file holds as doubles have a decimal point, unless they follow n.
type sample struct {
	variables, rows, objectives, defined, entries int
	records                                       string
}

func (s sample) header(format byte, arithmetic int) []byte {
	return fmt.Appendf(nil, "%c3 1 1 0 # sample\n %d %d %d 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0 %d 1\n 0 0 0 0 0\n %d 0\n 0 0\n %d 0 0 0 0\n",
		format, s.variables, s.rows, s.objectives, arithmetic, s.entries, s.defined)
}

func (s sample) text() []byte {
	data := s.header('g', 0)
	for record := range strings.SplitSeq(s.records, ",") {
		data = append(append(data, strings.TrimSpace(record)...), '\n')
	}
	return data
}

func (s sample) binary(order binary.AppendByteOrder) []byte {
	data := s.header('b', map[binary.AppendByteOrder]int{binary.LittleEndian: 1, binary.BigEndian: 2}[order])
	inBounds := false
	for record := range strings.SplitSeq(s.records, ",") {
		record = strings.TrimSpace(record)
		key := record[0]
		if lettered := key >= 'A'; lettered || inBounds {
			data, record = append(data, key), record[1:]
			inBounds = !lettered || key == 'r' || key == 'b'
		}
		for field := range strings.FieldsSeq(record) {
			switch v, err := strconv.ParseFloat(field, 64); {
			case err != nil:
				data = append(order.AppendUint32(data, uint32(len(field))), field...)
			case key == 's':
				data = order.AppendUint16(data, uint16(int16(v)))
			case key == 'n' || strings.Contains(field, "."):
				data = order.AppendUint64(data, math.Float64bits(v))
			default:
				data = order.AppendUint32(data, uint32(int32(v)))
			}
		}
	}
	return data
}

func (s sample) encodings() map[string][]byte {
	return map[string][]byte{"text": s.text(), "little": s.binary(binary.LittleEndian), "big": s.binary(binary.BigEndian)}
}

// objective is the sample that minimizes an expression of two free variables. Its tokens have spaces between them.
func objective(tokens string) sample {
	return sample{variables: 2, objectives: 1, records: "O0 0," + strings.Join(strings.Fields(tokens), ",") + ",b,3,3"}
}

func mustLoad(t testing.TB, data []byte) *File {
	t.Helper()
	f, err := load(filepath.Join(t.TempDir(), "m.nl"), data, canon.Check)
	require.NoError(t, err)
	return f
}

func solve(t *testing.T, f *File) (*engine.Result, []float64) {
	t.Helper()
	program, err := engine.Compile(f.Model)
	require.NoError(t, err)
	result, err := program.Solve(t.Context(), engine.Options{Solver: ipm.Solver{}})
	require.NoError(t, err)
	require.Equal(t, solver.Solved, result.Status, result.Message)
	return result, result.Variables[0].Value.Values()
}

func summary(t *testing.T, f *File) engine.Summary {
	t.Helper()
	program, err := engine.Compile(f.Model)
	require.NoError(t, err)
	return program.Summary()
}

// oracles returns what a solver would call, for a model whose smooth form has exactly its two variables.
func oracles(t *testing.T, f *File) (*autodiff.Evaluator, solver.Pattern) {
	t.Helper()
	problem, err := canon.New(f.Model)
	require.NoError(t, err)
	require.Len(t, problem.Smooth.Variables, 2)
	instance, err := problem.Bind(nil)
	require.NoError(t, err)
	run := instance.Start([]float64{0, 0})
	require.Equal(t, []float64{math.Inf(-1), math.Inf(-1)}, run.Lower, "no domain is imposed")
	program, err := autodiff.Compile(problem.Smooth)
	require.NoError(t, err)
	evaluator := program.NewEvaluator()
	evaluator.Bind(run.Values)
	return evaluator, program.Hessian
}

// A point gives the unknowns to flat.Evaluate.
type point []float64

func (p point) Variable(*graph.Variable) ([]float64, error)   { return p, nil }
func (p point) Parameter(*graph.Parameter) ([]float64, error) { return nil, nil }

func (p point) value(t *testing.T, n *graph.Node) float64 {
	t.Helper()
	a, err := flat.Evaluate(n, p, 0)
	require.NoError(t, err)
	return a.At(0)
}
