package data

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// numbers reads a file's content, follows the names, and returns the numbers there.
func numbers(name, content string, opts Options, path ...string) (*graph.Array, error) {
	v, err := Parse(name, []byte(content), opts)
	for _, field := range path {
		if err == nil {
			v, err = v.(Named).Field(field)
		}
	}
	if err != nil {
		return nil, err
	}
	if a, ok := v.(*graph.Array); ok {
		return a, nil
	}
	return v.(Numeric).Array()
}

func utf16(order unicode.Endianness, mark unicode.BOMPolicy, text string) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return encoded
}

func TestOneTableSavedInManyWays(t *testing.T) {
	const clean = "t,é\n0.5,-2\n1,1234.5\n"
	for name, content := range map[string]string{
		"clean.csv":      clean,
		"mark.csv":       "\ufeff" + clean,
		"crlf.csv":       strings.ReplaceAll(clean, "\n", "\r\n"),
		"cr.csv":         strings.ReplaceAll(clean, "\n", "\r"),
		"unicode.csv":    strings.ReplaceAll(clean, "\n", "\u2028"),
		"dash.csv":       strings.ReplaceAll(clean, "-", "–"),
		"utf16.csv":      utf16(unicode.LittleEndian, unicode.UseBOM, clean),
		"utf16be.csv":    utf16(unicode.BigEndian, unicode.IgnoreBOM, clean),
		"cp1252.csv":     strings.ReplaceAll(clean, "é", "\xe9"),
		"mixed.csv":      "# \xa9\n" + clean,
		"decomposed.csv": strings.ReplaceAll(clean, "é", "E\u0301"),
		"quoted.csv":     `"t" , "é"` + "\n" + ` "0.5",-2 ` + "\n" + `1,"1,234.5"`,
		"empty rows.csv": "\nt,é,,\n,,,\n0.5,-2,,\n\n1,1234.5,,\n,,,\n",
		"title.csv":      "Trial one,\nby the lab\n\n" + clean,
		"samples.csv":    "Trial,7,of,9\nSamples: 2\n" + clean,
		"trial.txt":      "% Trial 7 of 9\nt é\n0.5 -2\n1 1234.5\n",
		"blanks.csv":     "t é\n0,5 -2,0\n\"\"\n1,0 1234,5\n",
		"comments.csv":   "# a, \"b\nt,é\n0.5,-2\n# 7,8\n1,1234.5\n",
		"german.csv":     "t;é\n0,5;-2\n1;1.234,5\n",
		"sep.csv":        "sep=|\nt|é\n0.5|−2\n1|1\u202f234.5\n",
		"tabs.tsv":       "t\té\n0.5\t-2\n1\t1234.5\n",
		"aligned.txt":    "\tt\t\té\n\t.5\t\t-2.\n\t+1\t\t1.2345D+3\n",
		"blanks.dat":     "The first trial here\n   t    é\n 0,5   -2 # cold\n   1 1234,5",
		"savetxt.txt":    "# t é\n5.0e-01 -2.0e+00\n1.0e+00 1.2345e+03\n",
		"savetxt.csv":    "# t,é\n0.5,-2\n1,1234.5\n",
	} {
		t.Run(name, func(t *testing.T) {
			all, err := numbers(name, content, Options{})
			require.NoError(t, err)
			assert.Equal(t, graph.Matrix(2, 2), all.Shape())
			assert.Equal(t, []float64{0.5, -2, 1, 1234.5}, all.Values())
			column, err := numbers(name, content, Options{}, "é")
			require.NoError(t, err)
			assert.Equal(t, []float64{-2, 1234.5}, column.Values())
		})
	}
}

func TestValues(t *testing.T) {
	for _, c := range []struct {
		name, content string
		opts          Options
		path          []string
		dims          []int
		want          []float64
	}{
		{name: "bare.csv", content: "1,2\n3,4", dims: []int{2, 2}, want: []float64{1, 2, 3, 4}},
		{name: "row.txt", content: "1 2 3", dims: []int{1, 3}, want: []float64{1, 2, 3}},
		{name: "column.csv", content: "top speed\n1.250\n-inf", path: []string{"Top Speed"}, dims: []int{2}, want: []float64{1.25, math.Inf(-1)}},
		{name: "skip.dat", content: "2 rows\n\n1E0\n2E1", opts: Options{Skip: 2}, dims: []int{2}, want: []float64{1, 20}},
		{name: "years.csv", content: "2020,2021\n1,2", opts: Options{Header: new(true)}, path: []string{"2021"}, dims: []int{1}, want: []float64{2}},
		{name: "year and sum.csv", content: "2020,2050\n2021,7", dims: []int{2, 2}, want: []float64{2020, 2050, 2021, 7}},
		{name: "distances.csv", content: "0,1,2\n1,0,1.5", dims: []int{2, 3}, want: []float64{0, 1, 2, 1, 0, 1.5}},
		{name: "text.csv", content: "who,x\n\"Lee, \"\"Al\"\"\nJr\",1\n#2,2\n5\" pipe,3", path: []string{"x"}, dims: []int{3}, want: []float64{1, 2, 3}},
		{name: "dates.csv", content: "at,x\n2024-01-02 10:00,1\n2024-01-03 11:00,2", path: []string{"x"}, dims: []int{2}, want: []float64{1, 2}},
		{name: "thousands.csv", content: "a,b\n\"1,234\",0.5", dims: []int{1, 2}, want: []float64{1234, 0.5}},
		{name: "evidence.csv", content: "a;b\n1.234;0,5", dims: []int{1, 2}, want: []float64{1234, 0.5}},
		{name: "told.csv", content: "a;b\n1.234;5", opts: Options{Decimal: "."}, dims: []int{1, 2}, want: []float64{1.234, 5}},
		{name: "commas.csv", content: "a\n1,5\n2,25", opts: Options{Decimal: ","}, dims: []int{2}, want: []float64{1.5, 2.25}},
		{name: "matrix.json", content: "[[1, 2], [3, 4e1]]", dims: []int{2, 2}, want: []float64{1, 2, 3, 40}},
		{name: "empty.json", content: "[]", dims: []int{0}, want: []float64{}},
		{name: "nested", content: `{"a": {"b": 2, "B": 3}, "c": null}`, path: []string{"A", "B"}, dims: []int{}, want: []float64{3}},
		{name: "records.json", content: `[{"a": 1, "b": "x"}, {"a": 2}]`, path: []string{"a"}, dims: []int{2}, want: []float64{1, 2}},
		{name: "lines.jsonl", content: "{\"a\": [1]}\n{\"a\": [2]}\n", path: []string{"a"}, dims: []int{2, 1}, want: []float64{1, 2}},
	} {
		t.Run(c.name, func(t *testing.T) {
			a, err := numbers(c.name, c.content, c.opts, c.path...)
			require.NoError(t, err)
			assert.Equal(t, c.dims, a.Shape().Dims())
			assert.Equal(t, c.want, a.Values())
		})
	}
}

var faults = []struct {
	name, content string
	opts          Options
	path          []string
	want          string
}{
	{name: "a.csv", content: "x,y\n1,2\n\n3,abc", want: `a.csv, row 4, column 2 ("y"): "abc" is not a number`},
	{name: "a.csv", content: "top\nx,y\n1,\n3,4", opts: Options{Skip: 1}, want: `row 3, column 2 ("y"): the cell is empty`},
	{name: "a.csv", content: "x\n1\nNaN", want: `"NaN" is not a number`},
	{name: "a.csv", content: "x\n1\n#N/A\n2", want: `"#N/A" is not a number`},
	{name: "a.csv", content: "NA,NA\n1,2", want: `row 1, column 1: "NA" is not a number`},
	{name: "a.csv", content: "x\n1\n0x10", want: `"0x10" is not a number`},
	{name: "a.csv", content: "x\n1\n1e999", want: `"1e999" is not a number`},
	{name: "a.csv", content: "x\n1\n\u00ad2", want: "is not a number"},
	{name: "a.csv", content: "x\n1\n12%", want: `"12%" is not a number`},
	{name: "a.csv", content: "1,2o\n3,4", want: "could be a header or data"},
	{name: "a.csv", content: "land,2020,2025\nA,1,2", want: "row 1: these numbers could be a header or data"},
	{name: "a.csv", content: "0,1,2\n0.5,1.0,7.5", want: "row 1: these numbers could be a header or data"},
	{name: "a.csv", content: "x\n1\n\"\"\n3", want: `row 3, column 1 ("x"): the cell is empty`},
	{name: "a.csv", content: "1,2\nx,y,z\n1,2,3\n4,5,6", want: "the number of cells is 3"},
	{name: "a.csv", content: "1.5x\n3\n4", want: "could be a header or data"},
	{name: "a.csv", content: ",0,1\n0,5,6", want: "could be a header or data"},
	{name: "a.csv", content: "x,y\n1,2", opts: Options{Header: new(false)}, want: `row 1, column 1: "x" is not a number`},
	{name: "a.csv", content: "x,y\n1,2\n3,4\n5", want: "row 4: the number of cells is 1, but in row 1 it is 2"},
	{name: "a.csv", content: "x,y\n1,2\n3,4,5", want: "row 3: the number of cells is 3"},
	{name: "a.csv", content: "x\n1,5\n2,5", want: `decimal=","`},
	{name: "a.csv", content: "x;y\n1,234;5", want: `"1,234" could be 1234 or 1.234`},
	{name: "a.csv", content: "x;y\n1.234;5", want: `"1.234" could be 1.234 or 1234`},
	{name: "a.csv", content: "x,y\n1,2\n3,\"4\n5,6", want: "row 3, column 2: the quote is never closed"},
	{name: "a.csv", content: "x,y\n1,2\n3,\"4\"5", want: "text follows the closing quote"},
	{name: "a.csv", content: "k,y\na,1\nb,2\nTotal,3", path: []string{"y"}, want: `row 4: the label "Total" says`},
	{name: "a.csv", content: "x,y\n", want: "no rows of data"},
	{name: "a.csv", content: "\n\n", want: "no rows of data"},
	{name: "a.csv", content: "1\n", opts: Options{Skip: 5}, want: "cannot skip 5 lines of a.csv, which has 1"},
	{name: "a.csv", content: "1\n", opts: Options{Sheet: "one"}, want: "has no sheets"},
	{name: "a.csv", content: "time,y\n1,2", path: []string{"tmie"}, want: `did you mean "time"?`},
	{name: "a.csv", content: "time,y\n1,2", path: []string{"z"}, want: `the names are ["time", "y"]`},
	{name: "a.csv", content: "y,y\n1,2", path: []string{"y"}, want: "could be column 1 or column 2"},
	{name: "a.csv", content: "1,2", path: []string{"y"}, want: "has no header"},
	{name: "a.csv", content: "PK\x03\x04", want: "a.csv is damaged"},
	{name: "a.csv", content: "12345\x00", want: "not a text file"},
	{name: "a.json", content: "{\n \"a\": [1, 2,]}", want: "a.json, line 2, column 13: invalid character ']'"},
	{name: "a.json", content: "[1, 2", want: "ends too early"},
	{name: "a.json", content: "[1] ]", want: "invalid character"},
	{name: "a.json", content: " ", want: "no JSON value"},
	{name: "a.json", content: "[1e999]", want: "too large"},
	{name: "a.json", content: `{"a": 1, "a": 2}`, want: `"a" comes twice`},
	{name: "a.json", content: `{"a": [[1], [null]]}`, path: []string{"a"}, want: `a.json["a"][1][0] is null`},
	{name: "a.json", content: `[1, "2"]`, want: `item 1 is the text "2"`},
	{name: "a.json", content: `[[1], [2, 3]]`, want: "item 1 has the shape (2,), but item 0 has (1,)"},
	{name: "a.json", content: `[[[1]]]`, want: "more than two axes"},
	{name: "a.json", content: `{"a": 1}`, want: `the names are ["a"]`},
	{name: "a.json", content: strings.Repeat("[", 1001) + strings.Repeat("]", 1001), want: "limit of 1000 levels"},
}

func TestFaults(t *testing.T) {
	for _, c := range faults {
		_, err := numbers(c.name, c.content, c.opts, c.path...)
		assert.ErrorContains(t, err, c.want, "%q", c.content)
	}
}

func TestMissingFile(t *testing.T) {
	folder := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "decay.csv"), []byte("1"), 0o600))
	_, err := Read(filepath.Join(folder, "decya.csv"), Options{})
	assert.ErrorContains(t, err, "did you mean decay.csv?")
	_, err = Read(folder, Options{})
	assert.ErrorContains(t, err, "cannot read")
}

// Whatever the shape, the delimiter and the way of printing, numbers come back exactly.
func TestRandomTablesRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		rows, cols, delimiter := 1+r.IntN(4), 1+r.IntN(4), []string{",", ", ", "\t", " ", "   "}[r.IntN(5)]
		var lines []string
		var want []float64
		if r.IntN(2) == 0 {
			lines = append(lines, strings.Join([]string{"a", "b", "c", "d"}[:cols], delimiter))
		}
		for range rows {
			var cells []string
			for range cols {
				cell := strconv.FormatFloat(r.NormFloat64()*math.Pow10(r.IntN(5)), "fe"[r.IntN(2)], r.IntN(5), 64)
				v, _ := strconv.ParseFloat(cell, 64)
				cells, want = append(cells, cell), append(want, v)
			}
			lines = append(lines, strings.Join(cells, delimiter))
		}
		content := strings.Join(lines, "\n")
		a, err := numbers("table.txt", content, Options{})
		require.NoError(t, err, content)
		require.Equal(t, want, a.Values(), content)
	}
}
