package data

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// fixture returns the content of a file that testdata/generate.py wrote.
func fixture(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	return string(content)
}

func field(t *testing.T, file, name string) Value {
	t.Helper()
	v, err := Read(filepath.Join("testdata", file), Options{})
	require.NoError(t, err)
	v, err = v.(Named).Field(name)
	require.NoError(t, err)
	return v
}

func TestFilesOfOtherTools(t *testing.T) {
	general := []float64{0.25, 0, 0.75, 0, 1.25, 25}
	symmetric, skew := []float64{4, 1.5, -2, 1.5, 0, 3, -2, 3, 5}, []float64{0, -1.5, 2, 1.5, 0, -3, -2, 3, 0}
	for _, c := range []struct {
		file, sheet, field string
		dims               []int
		want               []float64
	}{
		{"matrix.npy", "", "", []int{2, 3}, general},
		{"csr.npz", "", "", []int{2, 3}, general},
		{"csc.npz", "", "", []int{2, 3}, general},
		{"coo.npz", "", "", []int{2, 3}, general},
		{"arrays.npz", "", "scalar", []int{}, []float64{2.5}},
		{"arrays.npz", "", "empty", []int{0, 3}, []float64{}},
		{"arrays.npz", "", "mask", []int{3}, []float64{1, 0, 1}},
		{"arrays.npz", "", "halves", []int{4}, []float64{0x1p-24, 65504, math.Inf(-1), 0.375}},
		{"general-array.mtx", "", "", []int{2, 3}, general},
		{"general-coordinate.mtx", "", "", []int{2, 3}, general},
		{"symmetric-array.mtx", "", "", []int{3, 3}, symmetric},
		{"symmetric-coordinate.mtx", "", "", []int{3, 3}, symmetric},
		{"skew-array.mtx", "", "", []int{3, 3}, skew},
		{"skew-coordinate.mtx", "", "", []int{3, 3}, skew},
		{"pattern.mtx", "", "", []int{2, 3}, []float64{1, 0, 1, 0, 1, 1}},
		{"openpyxl.xlsx", "plants", "cost", []int{2}, []float64{1.234, 0.123456789}},
		{"openpyxl.xlsx", "Plants", "text", []int{2}, []float64{1234.5, 2}},
		{"openpyxl.xlsx", "Plants", "open", []int{2}, []float64{1, 0}},
		{"openpyxl.xlsx", "2024", "", []int{1, 2}, []float64{1, 2}},
		{"xlsxwriter.xlsx", "", "x", []int{1}, []float64{1.125}},
		{"xlsxwriter.xlsx", "", "cached", []int{1}, []float64{2.25}},
		{"xlsxwriter.xlsx", "", "rich", []int{1}, []float64{3}},
		{"xlsxwriter.xlsx", "Hidden", "", []int{1}, []float64{9}},
	} {
		a, err := numbers("data", fixture(t, c.file), Options{Sheet: c.sheet}, strings.Fields(c.field)...)
		if assert.NoError(t, err, c) {
			assert.Equal(t, c.dims, a.Shape().Dims(), c)
			assert.Equal(t, c.want, a.Values(), c)
		}
	}
}

func TestFaultsInFilesOfOtherTools(t *testing.T) {
	for _, c := range []struct{ file, sheet, field, want string }{
		{"matrix.npy", "one", "", "the options given are for tables"},
		{"arrays.npz", "", "sclar", `did you mean "scalar"?`},
		{"arrays.npz", "", "cube", "more than two axes"},
		{"arrays.npz", "", "gaps", `data["gaps"], row 1, column 2: "NaN" is not a number`},
		{"arrays.npz", "", "names", "holds text"},
		{"arrays.npz", "", "pickled", "never loaded"},
		{"arrays.npz", "", "complex", "complex numbers"},
		{"arrays.npz", "", "records", "records with fields"},
		{"arrays.npz", "", "days", `"<M8[D]"`},
		{"openpyxl.xlsx", "", "", `the names are ["Plants", "2024"]`},
		{"openpyxl.xlsx", "Plnats", "", `did you mean "Plants"?`},
		{"openpyxl.xlsx", "Plants", "cots", `did you mean "cost"?`},
		{"openpyxl.xlsx", "Plants", "day", `data, sheet "Plants", row 4, column 3 ("day"): "2024-01-02" is a date`},
		{"openpyxl.xlsx", "Plants", "formula", `row 4, column 7 ("formula"): the formula has not been calculated`},
		{"openpyxl.xlsx", "Plants", "error", `row 5, column 8 ("error"): the cell holds the error "#DIV/0!"`},
		{"openpyxl.xlsx", "Plants", "merged", `row 5, column 9 ("merged"): the cell is merged`},
		{"xlsxwriter.xlsx", "", "bare", "has not been calculated"},
		{"xlsxwriter.xlsx", "", "at", `"2024-01-02 12:30:00" is a date`},
		{"xlsxwriter.xlsx", "Empty", "", "no rows of data"},
	} {
		_, err := numbers("data", fixture(t, c.file), Options{Sheet: c.sheet}, strings.Fields(c.field)...)
		assert.ErrorContains(t, err, c.want, c)
	}
}

func TestEveryNumPyTypeAndOrder(t *testing.T) {
	v, err := Read("testdata/types.npz", Options{})
	require.NoError(t, err)
	o := v.(*Object)
	require.Len(t, o.Names(), 44)
	for _, name := range o.Names() {
		want := []float64{-1, 0, -3, 0, -5, -100}
		if name[0] == 'u' {
			want = []float64{1, 0, 3, 0, 5, 100}
		}
		a := o.exactly(name).(*graph.Array)
		assert.Equal(t, graph.Matrix(2, 3), a.Shape(), name)
		assert.Equal(t, want, a.Values(), name)
	}
}

func TestPartsOfNumPyArrays(t *testing.T) {
	assert.Equal(t, []float64{6, 7, 8, 9, 10, 11}, field(t, "arrays.npz", "cube").(*List).Item(1).(*graph.Array).Values())
	assert.Equal(t, []Value{"Zoë", "Al"}, field(t, "arrays.npz", "names").(*List).items)
	beside, err := field(t, "arrays.npz", "gaps").(*Table).Number(0, 0)
	require.NoError(t, err)
	assert.Equal(t, 1.234, beside)
}

func TestMatrixMarketStaysSparse(t *testing.T) {
	const content = "%%MatrixMarket MATRIX coordinate real symmetric\r\n% note\r\n\r\n1000000 1000000 2\r\n 7\t1 1.5D+1\r\n2 2 1.234"
	a, err := numbers("big", content, Options{})
	require.NoError(t, err)
	assert.Equal(t, graph.Matrix(1e6, 1e6), a.Shape())
	assert.Equal(t, map[int]float64{6: 15, 1e6 + 1: 1.234, 6e6: 15}, maps.Collect(a.Stored()))

	a, err = numbers("b", "%%MatrixMarket matrix coordinate integer general\n3 1 2\n2 1 4\n2 1 1", Options{})
	require.NoError(t, err)
	assert.Equal(t, graph.Vector(3), a.Shape())
	assert.Equal(t, []float64{0, 5, 0}, a.Values())
}

func TestMatrixMarketFaults(t *testing.T) {
	for content, want := range map[string]string{
		"coordinate complex general\n1 1 0":              `line 1: "complex" is not one of`,
		"array pattern general\n1 1":                     "needs coordinates",
		"coordinate real":                                "not the first line",
		"coordinate real general\n2 2":                   "line 2: expected the size",
		"coordinate real general\n2 -2 1":                `"-2" is not a size`,
		"coordinate real general\n2 2 2\n1 1 1":          "announces 2 entries, but has 1",
		"coordinate real general\n2 2 0\n1 1 1":          "line 3: the file goes on",
		"coordinate real general\n2 2 1\n0 1 1":          `line 3: the row "0" is not from 1 to 2`,
		"coordinate real general\n2 2 1\n1 1":            "not one entry",
		"coordinate real general\n2 2 1\n1 1 1,234":      `"1,234" is not a number`,
		"coordinate real general\n2 2 1\n1 1 nan":        `"nan" is not a number`,
		"coordinate real symmetric\n2 3 0":               "has no symmetry",
		"coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1": "both sides",
		"coordinate real skew-symmetric\n2 2 1\n1 1 1":   "must be zero",
		"coordinate real general\n2000000000 1 0":        "limit",
		"array real general\n2000000000 2000000000":      "limit",
	} {
		_, err := numbers("a", "%%MatrixMarket matrix "+content, Options{})
		assert.ErrorContains(t, err, want, content)
	}
}

func TestTableCellByCell(t *testing.T) {
	path := filepath.Join(t.TempDir(), "runs.csv")
	require.NoError(t, os.WriteFile(path, []byte("file;M\n\"a;1.csv\";0,5\n"), 0o600))
	table, err := ReadTable(path, Options{})
	require.NoError(t, err)
	assert.Equal(t, []string{"file", "M"}, table.Header())
	assert.Equal(t, 1, table.Len())
	assert.Equal(t, "a;1.csv", table.Text(0, 0))
	m, err := table.Number(0, 1)
	require.NoError(t, err)
	assert.Equal(t, 0.5, m)
	_, err = ReadTable("testdata/matrix.npy", Options{})
	assert.ErrorContains(t, err, "is not a table")
}
