package report

import (
	"fmt"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

const (
	// maxRows bounds each table of the page.
	maxRows                      = 200
	objectiveDigits, valueDigits = 8, 6
)

// A valueTable lists named arrays, and counts those that it has no room for.
type valueTable struct {
	Rows []valueRow
	More int
}

type valueRow struct {
	Name, Shape string
	// Notes has the range of an abbreviated array, and the bounds that a variable is at.
	Notes []string
	Cells [][]string
}

func variableTable(o *engine.Result) valueTable {
	t := valueTable{More: max(0, len(o.Variables)-maxRows)}
	for _, v := range o.Variables[:len(o.Variables)-t.More] {
		row := rowOf(v.Variable.Name, v.Value)
		if n := countAt(v.Variable.Lower, v, o); n > 0 {
			row.Notes = append(row.Notes, fmt.Sprintf("%d at the lower bound", n))
		}
		if n := countAt(v.Variable.Upper, v, o); n > 0 {
			row.Notes = append(row.Notes, fmt.Sprintf("%d at the upper bound", n))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// countAt counts the unknowns of v that are at the bound, which may be nil.
func countAt(bound *graph.Node, v engine.VariableValue, o *engine.Result) (n int) {
	if bound == nil {
		return 0
	}
	limits, err := o.Value(bound)
	if err != nil {
		return 0
	}
	for k := range v.Variable.Count() {
		position := v.Variable.Position(k)
		if value := v.Value.At(position); near(value, entryOf(limits, v.Variable.Shape, position), tight) {
			n++
		}
	}
	return n
}

// entryOf returns an entry of a as it is broadcast to the shape.
func entryOf(a *graph.Array, shape graph.Shape, position int) float64 {
	rows, columns := sides(a.Shape())
	_, width := sides(shape)
	return a.At(position/width%rows*columns + position%width%columns)
}

// sides takes a vector as one row.
func sides(shape graph.Shape) (rows, columns int) {
	dims := append([]int{1, 1}, shape.Dims()...)
	return dims[len(dims)-2], dims[len(dims)-1]
}

func reportTable(m *graph.Model, o *engine.Result) valueTable {
	t := valueTable{More: max(0, len(o.Reports)-maxRows)}
	passes := map[string]int{}
	for k, value := range o.Reports[:len(o.Reports)-t.More] {
		report := backstage.Reports(m)[k]
		name := report.Name
		if passes[name]++; report.InLoop {
			name = fmt.Sprintf("%s[%d]", name, passes[name]-1)
		}
		t.Rows = append(t.Rows, rowOf(name, value))
	}
	return t
}

func rowOf(name string, a *graph.Array) valueRow {
	row := valueRow{Name: name}
	if a.Shape().Rank() > 0 {
		row.Shape = a.Shape().String()
	}
	rows, columns := sides(a.Shape())
	for _, i := range shown(rows) {
		var cells []string
		for _, j := range shown(columns) {
			if i < 0 || j < 0 {
				cells = append(cells, "…")
			} else {
				cells = append(cells, number(a.At(i*columns+j), valueDigits))
			}
		}
		row.Cells = append(row.Cells, cells)
	}
	if max(rows, columns) > maxShown && a.Shape().Size() > 0 {
		low, high := rangeOf(a)
		row.Notes = []string{"from " + number(low, valueDigits) + " to " + number(high, valueDigits)}
	}
	return row
}

const maxShown = 8

// shown returns the indices to show of n, with -1 for those left out.
func shown(n int) []int {
	if n > maxShown {
		return []int{0, 1, 2, -1, n - 3, n - 2, n - 1}
	}
	return []int{0, 1, 2, 3, 4, 5, 6, 7}[:n]
}

func rangeOf(a *graph.Array) (low, high float64) {
	low, high = a.At(0), a.At(0)
	stored := 0
	for _, v := range a.Stored() {
		low, high, stored = min(low, v), max(high, v), stored+1
	}
	if stored < a.Shape().Size() {
		return min(low, 0), max(high, 0)
	}
	return low, high
}
