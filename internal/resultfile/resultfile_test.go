package resultfile_test

import (
	"encoding/json"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/internal/resultfile"
	"github.com/nlpx-go/nlpx/internal/shard"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func scalar(v float64) *graph.Array { return graph.Number(v).Literal() }

func vector(v ...float64) *graph.Array { return graph.NewArray(graph.Vector(len(v)), nil, v) }

func declare(r *resultfile.Result, name string, value *graph.Array) *graph.Variable {
	node := graph.NewVariable(graph.Variable{Name: name, Shape: value.Shape(), Sparse: value.IsSparse()})
	r.Model.Declared = append(r.Model.Declared, node)
	r.Outcome.Variables = append(r.Outcome.Variables, engine.VariableValue{Variable: node.Variable(), Value: value})
	return node.Variable()
}

func emptyResult() *resultfile.Result {
	return &resultfile.Result{Model: &graph.Model{}, Outcome: &engine.Result{Status: solver.Solved}, SolverName: "some"}
}

func sampleResult() *resultfile.Result {
	r := &resultfile.Result{
		Model: &graph.Model{
			Objective: graph.Number(0),
			Constraints: []graph.Constraint{
				{Label: "cap"}, {Source: &graph.Source{Line: 12}}, {Label: "once"}, {Label: "cap"},
			},
		},
		Outcome: &engine.Result{
			Status: solver.Solved, Objective: 17.35, Violation: 1.234e-9, Iterations: 14,
			Duals:       []*graph.Array{scalar(1), vector(2, 3), scalar(4), scalar(5)},
			Reports:     []*graph.Array{vector(math.NaN(), math.Inf(-1)), scalar(6)},
			Derivatives: 3 * time.Millisecond, Solver: 4 * time.Millisecond,
		},
		SolverName: "some", Read: time.Millisecond, Compile: 2 * time.Millisecond, Total: 11 * time.Millisecond,
	}
	backstage.SetLoop(&r.Model.Constraints[2], backstage.Loop{InLoop: true})
	backstage.AddReport(r.Model, backstage.Report{Name: "gap"})
	backstage.AddReport(r.Model, backstage.Report{Name: "each", InLoop: true})
	declare(r, "λ", scalar(math.Copysign(0, -1)))
	declare(r, "A", graph.NewArray(graph.Matrix(2, 2), []int{0, 3}, []float64{1.0 / 3, 2}))
	return r
}

func written(t require.TestingT, write func(io.Writer) error) string {
	var b strings.Builder
	require.NoError(t, write(&b))
	return b.String()
}

func TestJSON(t *testing.T) {
	r := sampleResult()
	r.Outcome.Message = "a \"word\"\n"
	assert.Equal(t, `{"format": 1, "status": "solved", "message": "a \"word\"\n", "solver": "some", `+
		`"objective": 17.35, "violation": 1.234e-09, "global": false, "iterations": 14, `+
		`"variables": {"λ": 0, "A": [[0.3333333333333333, 0], [0, 2]]}, `+
		`"duals": {"cap": [1, 5], "12": [2, 3], "once": [4]}, "reports": {"gap": [null, null], "each": [6]}, `+
		`"seconds": {"read": 0.001, "compile": 0.002, "derivatives": 0.003, "solver": 0.004, "total": 0.011}}`+"\n",
		written(t, r.WriteJSON))
}

func TestEveryStoredFormHasTheCertificate(t *testing.T) {
	r := sampleResult()
	r.Outcome.Errors = &kkt.Errors{Primal: 1e-9, Dual: 0.25, Decrement: math.Inf(1)}
	assert.Contains(t, written(t, r.WriteJSON), `"certificate": {"primal": 1e-09, "dual": 0.25, "gap": 0, "decrement": null}`)
	assert.Contains(t, written(t, r.WriteCSV), `result,certificate.primal,,,,1e-09,
result,certificate.dual,,,,0.25,
result,certificate.gap,,,,0,
result,certificate.decrement,,,,,
`)
	book, err := excelize.OpenReader(strings.NewReader(written(t, r.WriteXLSX)))
	require.NoError(t, err)
	rows, err := book.GetRows("result")
	require.NoError(t, err)
	assert.Contains(t, rows, []string{"certificate.dual", "0.25"})
}

func TestAShardKeepsTheCertificateExactly(t *testing.T) {
	for _, want := range []*kkt.Errors{nil, {}, {Primal: 1.0 / 3, Dual: 2e-300, Gap: 3, Decrement: math.Inf(1)}} {
		r := sampleResult()
		r.Origin.Inputs = map[string]string{"model": "m"}
		r.Outcome.Errors, r.Outcome.Runs = want, []engine.Run{{Status: solver.Solved}}
		r.Outcome.Part = &engine.Part{Shard: shard.Shard{Count: 1}, Rules: engine.Rules{Total: 1}}
		got, err := resultfile.ReadShard([]byte(written(t, r.WriteJSON)))
		require.NoError(t, err)
		assert.Equal(t, want, got.Outcome.Errors)
	}
}

func TestTextOfAnswer(t *testing.T) {
	assert.Equal(t, `status     solved (a local optimum)
objective  17.35
violation  1.2e-09
solver     some, 14 iterations, 11ms

variables
  λ = 0
  A = [[0.333333, 0],
       [0, 2]]

duals
  cap  = [1, 5]
  once = [4]

reports
  gap  = [undefined, -Inf]
  each = [6]
`, written(t, sampleResult().WriteText))
}

func TestTextOfFailure(t *testing.T) {
	r := sampleResult()
	r.Outcome.Status, r.Outcome.Message, r.Outcome.Variables = solver.Infeasible, "no way", nil
	declare(r, "x", vector(1, 2, 3, 4, 5, 6, 7, 8, 9))
	assert.Equal(t, `status     NOT SOLVED (infeasible)
message    no way
violation  1.2e-09
solver     some, 14 iterations, 11ms

last point, not an answer; the objective there is 17.35
  x = [1, 2, 3, ..., 7, 8, 9]  shape (9,)

--json gives every entry.
`, written(t, r.WriteText))
}

func TestHugeSparseMatrix(t *testing.T) {
	r := emptyResult()
	value := graph.Sparse(graph.Matrix(30000, 40000), []int{0, 29999}, []int{1, 5}, []float64{2.5, -1}).Literal()
	v := declare(r, "G", value)
	text := written(t, r.WriteJSON)
	assert.Contains(t, text, `"G": {"shape": [30000, 40000], "rows": [0, 29999], "cols": [1, 5], "values": [2.5, -1]}`)
	assert.Less(t, len(written(t, r.WriteText)), 500)

	start, err := resultfile.ReadStart([]byte(text), r.Model)
	require.NoError(t, err)
	assert.Equal(t, value, start.Variables[v])
}

func TestValuesReadBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(0, 4).Draw(t, "rows"), rapid.IntRange(0, 4).Draw(t, "cols")
		shape := rapid.SampledFrom([]graph.Shape{{}, graph.Vector(cols), graph.Matrix(rows, cols)}).Draw(t, "shape")
		values := rapid.SliceOfN(rapid.Float64(), shape.Size(), shape.Size()).Draw(t, "values")
		r := emptyResult()
		v := declare(r, "x", graph.NewArray(shape, nil, values))
		text := []byte(written(t, r.WriteJSON))
		require.True(t, json.Valid(text))

		start, err := resultfile.ReadStart(text, r.Model)
		require.NoError(t, err)
		assert.Equal(t, shape, start.Variables[v].Shape())
		assert.InDeltaSlice(t, values, start.Variables[v].Values(), 0)
	})
}

func TestStartsAsOtherProgramsSaveThem(t *testing.T) {
	const plain = `{"format": 1, "variables": {"x": [1, 2]}}`
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain + "\r\n")
	require.NoError(t, err)
	r := emptyResult()
	x := declare(r, "x", vector(0, 0))
	for _, text := range []string{wide, "\ufeff" + plain, strings.ReplaceAll(plain, "1", "1.0")} {
		start, err := resultfile.ReadStart([]byte(text), r.Model)
		require.NoError(t, err, text)
		assert.Equal(t, []float64{1, 2}, start.Variables[x].Values(), text)
	}
}

func TestBadStarts(t *testing.T) {
	for text, want := range map[string]string{
		``:                                    "line 1 is not JSON",
		"{\n\"variables\": x}":                "line 2 is not JSON",
		`[1, 2]`:                              "it is not a result",
		`{"A": 1}`:                            "it is not a result",
		`{"format": 2, "variables": []}`:      "it has format 2",
		`{"variables": {"b": 1}}`:             "no variable of this model",
		`{"variables": {"A": null}}`:          "A has a null",
		`{"variables": {"A": [1, null]}}`:     "A has a null",
		`{"variables": {"A": "1"}}`:           "A is not a number",
		`{"variables": {"A": 1e999}}`:         "A is not a number",
		`{"variables": {"A": [[1], [2, 3]]}}`: "equally long rows",
		`{"variables": {"A": {}}}`:            "or a sparse matrix",
		`{"variables": {"A": [1, 2, 3]}}`:     "A has the shape (2, 2), but its value has (3,)",
		`{"variables": {"A": {"shape": [2, 2], "rows": [2], "cols": [0], "values": [1]}}}`: "A: entry (2, 0) lies outside",
	} {
		_, err := resultfile.ReadStart([]byte(text), sampleResult().Model)
		assert.ErrorContains(t, err, want, text)
	}
}
