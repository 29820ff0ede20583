package resultfile_test

import (
	"bytes"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/resultfile"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

const header = "section,name,item,row,column,value,text\n"

func opened(t *testing.T, write func(io.Writer) error) *excelize.File {
	t.Helper()
	file, err := excelize.OpenReader(strings.NewReader(written(t, write)))
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, file.Close()) })
	return file
}

func rowsOf(t *testing.T, file *excelize.File, sheet string) [][]string {
	t.Helper()
	rows, err := file.GetRows(sheet, excelize.Options{RawCellValue: true})
	require.NoError(t, err)
	return rows
}

func TestCSV(t *testing.T) {
	text := written(t, sampleResult().WriteCSV)
	assert.True(t, strings.HasPrefix(text, "\ufeff"+header+"result,format,,,,1,\nresult,status,,,,,solved\n"), text)
	assert.Contains(t, text, `result,seconds.total,,,,0.011,
variables,λ,,,,0,
variables,A,,0,0,0.3333333333333333,
variables,A,,1,1,2,
duals,cap,0,,,1,
duals,cap,1,,,5,
duals,12,,0,,2,
duals,12,,1,,3,
duals,once,0,,,4,
reports,gap,,0,,,undefined
reports,gap,,1,,,negative infinity
reports,each,0,,,6,
shapes,A,,2,2,,variables
`)
	assert.True(t, strings.HasPrefix(written(t, emptyResult().WriteCSV), header), "ASCII needs no mark")
}

func TestWorkbook(t *testing.T) {
	r := sampleResult()
	r.Outcome.Runs = []engine.Run{{Status: "solved", Objective: 2, Iterations: 5}, {Status: "limit", Objective: math.NaN()}}
	declare(r, "M", graph.NewArray(graph.Matrix(2, 2), nil, []float64{1, 2, math.Inf(1), 4}))
	declare(r, "wide", graph.NewArray(graph.Matrix(1, excelize.MaxColumns), nil, make([]float64, excelize.MaxColumns)))
	file := opened(t, r.WriteXLSX)
	assert.Equal(t, []string{"result", "variables", "duals", "reports", "shapes", "runs", "1 M"}, file.GetSheetList())
	assert.Equal(t, [][]string{{"name", "value"}, {"format", "1"}, {"status", "solved"}}, rowsOf(t, file, "result")[:3])
	assert.Equal(t, [][]string{{"row", "0", "1"}, {"0", "1", "2"}, {"1", "infinity", "4"}}, rowsOf(t, file, "1 M"))
	assert.Equal(t, [][]string{
		{"item", "status", "message", "objective", "violation", "iterations"},
		{"0", "solved", "", "2", "0", "5"},
		{"1", "limit", "", "", "0", "0"},
	}, rowsOf(t, file, "runs"))
	assert.Len(t, rowsOf(t, file, "variables"), 5+excelize.MaxColumns)
}

func TestTextIsNeverAFormula(t *testing.T) {
	for _, name := range []string{"=1+1", "+1", "-1", "@SUM(1)", "\t=1", "'quoted"} {
		r := emptyResult()
		r.Outcome.Message = name
		v := declare(r, name, scalar(-3))
		text := written(t, r.WriteCSV)
		assert.Contains(t, text, "\nvariables,'"+name+",,,,-3,\n")
		assert.Contains(t, text, "\nresult,message,,,,,'"+name+"\n")
		start, err := resultfile.ReadStart([]byte(text), r.Model)
		require.NoError(t, err)
		assert.Equal(t, []float64{-3}, start.Variables[v].Values())

		file := opened(t, r.WriteXLSX)
		kind, err := file.GetCellType("variables", "A2")
		require.NoError(t, err)
		assert.Equal(t, excelize.CellTypeInlineString, kind)
		assert.Equal(t, name, rowsOf(t, file, "variables")[1][0])
	}
}

func TestTablesReadBackExactly(t *testing.T) {
	numbers := func(t *rapid.T, n int) []float64 { return rapid.SliceOfN(rapid.Float64(), n, n).Draw(t, "numbers") }
	rapid.Check(t, func(t *rapid.T) {
		r := emptyResult()
		rows, cols := rapid.IntRange(1, 7).Draw(t, "rows"), rapid.IntRange(1, 3).Draw(t, "cols")
		declare(r, "s", scalar(numbers(t, 1)[0]))
		declare(r, "v", vector(numbers(t, rows)...))
		declare(r, "M", graph.NewArray(graph.Matrix(rows, cols), nil, numbers(t, rows*cols)))
		sparse := graph.NewVariable(graph.Variable{Name: "m", Shape: graph.Matrix(50000, 50000), Sparse: true, Rows: []int{0, 49999}, Cols: []int{7, 3}})
		r.Model.Declared = append(r.Model.Declared, sparse)
		r.Outcome.Variables = append(r.Outcome.Variables, engine.VariableValue{Variable: sparse.Variable(), Value: backstage.Array(sparse.Variable(), numbers(t, 2))})
		r.Outcome.State = &engine.State{Fingerprint: "1e5", X: numbers(t, 2), Y: numbers(t, 1), ZLower: numbers(t, 2), ZUpper: numbers(t, 2), Barrier: 0.1}
		shortSheets := func(w io.Writer) error { return r.WriteXLSXWithRows(w, 6) }
		for _, write := range []func(io.Writer) error{r.WriteCSV, shortSheets} {
			var content bytes.Buffer
			require.NoError(t, write(&content))
			start, err := resultfile.ReadStart(content.Bytes(), r.Model)
			require.NoError(t, err)
			assert.Equal(t, r.Outcome.State, start.State)
			for _, v := range r.Outcome.Variables {
				for position, value := range v.Value.Stored() {
					assert.Zero(t, value-start.Variables[v.Variable].At(position))
				}
			}
		}
	})
}

func TestLongTablesGoOnInFurtherSheets(t *testing.T) {
	r := emptyResult()
	declare(r, "v", vector(make([]float64, 45)...))
	file := opened(t, func(w io.Writer) error { return r.WriteXLSXWithRows(w, 21) })
	for sheet, rows := range map[string]int{"variables": 21, "variables 2": 21, "variables 3": 6} {
		assert.Len(t, rowsOf(t, file, sheet), rows)
	}
}

func TestStartFromCSV(t *testing.T) {
	r := emptyResult()
	x := declare(r, "x", vector(0, 0))
	for _, text := range []string{
		header + "result,format,,,,1,\nlater,thing,,a,b,c,d\nvariables,x,,0,,1.5,\nvariables,x,,1,,2,\n",
		"section;name;item;row;column;value;text\r\nvariables;x;;1.0;;2\r\nvariables;x;;0.0;;1,5\r\n",
	} {
		start, err := resultfile.ReadStart([]byte(text), r.Model)
		require.NoError(t, err)
		assert.Equal(t, []float64{1.5, 2}, start.Variables[x].Values())
	}
	for lines, want := range map[string]string{
		"result,format,,,,2,\nvariables,x,,new,,1,": "it has format 2, and this program reads up to 1",
		"variables,x,,0,,1,":                        "the file lacks x[1]",
		"variables,x,,2,,1,":                        "x has the shape (2,), but the file has x[2]",
		"variables,x,,0,,1,\nvariables,x,,0,,1,":    "it has x[0] twice",
		"variables,x,,0,,,undefined":                "x[0] has no finite value",
		"variables,x,,0,,one,":                      `line 2: the value of x is "one"`,
		"variables,x,,-1,,1,":                       "give a whole number from 0",
		"":                                          "it is not a result",
	} {
		_, err := resultfile.ReadStart([]byte(header+lines), r.Model)
		require.ErrorContains(t, err, want)
	}
}

func TestNewerOrBrokenWorkbookIsRefused(t *testing.T) {
	r := sampleResult()
	file := opened(t, r.WriteXLSX)
	require.NoError(t, file.SetCellValue("result", "B2", 2))
	content, err := file.WriteToBuffer()
	require.NoError(t, err)
	_, err = resultfile.ReadStart(content.Bytes(), r.Model)
	require.ErrorContains(t, err, "it has format 2, and this program reads up to 1")
	_, err = resultfile.ReadStart(content.Bytes()[:100], r.Model)
	require.ErrorContains(t, err, "it is not a workbook that can be read")
}

func TestFilesOfFormat1StillOpen(t *testing.T) {
	model, err := lang.LoadFile("testdata/stored.nlpx", lang.Options{})
	require.NoError(t, err)
	for _, extension := range []string{"json", "csv", "xlsx"} {
		content, err := os.ReadFile("testdata/format1." + extension)
		require.NoError(t, err)
		start, err := resultfile.ReadStart(content, model)
		require.NoError(t, err, extension)
		assert.InDelta(t, 1.0/3, start.Variables[model.Declared[0].Variable()].At(0), 1e-7)
		assert.InDeltaSlice(t, []float64{0, 1, 2, 3}, start.Variables[model.Declared[1].Variable()].Values(), 1e-7)
	}
}
