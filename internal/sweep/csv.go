package sweep

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/resultfile"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// An array is a variable, a report or the dual of a labelled constraint.
type array struct {
	section, name string
	shape         graph.Shape
	// variable tells which entries are free, and is nil for the other sections.
	variable *graph.Variable
	index    int // within its section of a result
}

func (a array) key() string { return a.section + "." + a.name }

func (a array) count() int {
	if a.variable != nil {
		return a.variable.Count()
	}
	return a.shape.Size()
}

func (a array) position(k int) int {
	if a.variable != nil {
		return a.variable.Position(k)
	}
	return k
}

func (a array) hasEntriesOf(b array) bool {
	same := a.shape == b.shape && a.count() == b.count()
	for k := 0; same && k < a.count(); k++ {
		same = a.position(k) == b.position(k)
	}
	return same
}

// in returns nil if the result lacks the array.
func (a array) in(r *engine.Result) *graph.Array {
	switch {
	case a.section == "variables" && r.Variables != nil:
		return r.Variables[a.index].Value
	case a.section == "reports" && r.Reports != nil:
		return r.Reports[a.index]
	case a.section == "duals" && r.Duals != nil:
		return r.Duals[a.index]
	}
	return nil
}

// arraysOf numbers those that the JSON result puts in a list.
func arraysOf(m *graph.Model) (arrays []array) {
	for _, n := range m.Declared {
		if v := n.Variable(); v != nil {
			arrays = append(arrays, array{"variables", v.Name, v.Shape, v, len(arrays)})
		}
	}
	listed := map[string]bool{}
	add := func(a array, inLoop bool) {
		_, seen := listed[a.key()]
		listed[a.key()], arrays = seen || inLoop, append(arrays, a)
	}
	for i, report := range backstage.Reports(m) {
		add(array{"reports", report.Name, report.Value.Shape(), nil, i}, report.InLoop)
	}
	for i, c := range m.Constraints {
		if c.Label != "" {
			shape, _ := c.Shape() // it has been compiled
			add(array{"duals", c.Label, shape, nil, i}, backstage.LoopOf(&c).InLoop)
		}
	}
	items := map[string]int{}
	for i, a := range arrays {
		if listed[a.key()] {
			arrays[i].name = fmt.Sprintf("%s[%d]", a.name, items[a.key()])
			items[a.key()]++
		}
	}
	return arrays
}

// A table lays results out as CSV, a line for each. Its columns are fixed before any row is solved.
type table struct {
	inputs []column
	arrays []array
	// hasOther adds a column for the arrays of a row's own model that the others have no room for.
	hasOther bool
}

// The columns before and after those of the arrays.
var (
	leadingColumns  = []string{"status", "objective", "violation", "iterations"}
	trailingColumns = []string{"global", "solver", "seconds", "message"}
)

func newTable(inputs []column, base *model, hasOther bool) (*table, error) {
	const mostColumns = 1 << 20
	count := 0
	for _, a := range base.arrays {
		if count += a.count(); count > mostColumns {
			return nil, faultf("write JSON Lines, with --json or --out FILE.jsonl", "with %s, CSV would need more than %d columns", a.name, mostColumns)
		}
	}
	return &table{inputs, base.arrays, hasOther}, nil
}

// header puts the section before a name that is taken. Excel needs the mark to read UTF-8, and some other readers trip on it.
func (t *table) header(beyondASCII bool) string {
	taken := map[string]bool{}
	for _, name := range slices.Concat([]string{"scenario", "other"}, leadingColumns, trailingColumns, stampColumns) {
		taken[name] = true
	}
	unique := func(section, name string) string {
		for taken[name] {
			name = section + "." + name
		}
		taken[name] = true
		return textCell(name)
	}
	names := []string{"scenario"}
	for _, c := range t.inputs {
		names = append(names, unique("inputs", c.header))
	}
	names = append(names, leadingColumns...)
	for _, a := range t.arrays {
		name := a.name
		if a.section == "duals" {
			name = a.key()
		}
		for k := range a.count() {
			names = append(names, unique(a.section, name+strings.ReplaceAll(a.shape.Subscript(a.position(k)), " ", "")))
		}
	}
	if t.hasOther {
		names = append(names, "other")
	}
	header := strings.Join(slices.Concat(names, trailingColumns, stampColumns), ",")
	if beyondASCII || isBeyondASCII(header) {
		return byteOrderMark + header
	}
	return header
}

// body returns the cells between the scenario's number and the stamp. The model may be nil.
func (t *table) body(r data.Record, m *model, result *resultfile.Result) []byte {
	var cells []string
	for i, c := range t.inputs {
		cell, isNumber := c.input(r, i)
		if v, err := strconv.ParseFloat(cell, 64); !isNumber && (err != nil || math.IsInf(v, 0)) {
			cell = textCell(cell)
		}
		cells = append(cells, cell)
	}
	o := result.Outcome
	cells = append(cells, string(o.Status), numberCell(o.Objective), numberCell(o.Violation), strconv.Itoa(o.Iterations))
	cells = t.appendArrays(cells, m, o)
	cells = append(cells, strconv.FormatBool(o.Global), textCell(result.SolverName),
		strconv.FormatFloat(result.Total.Seconds(), 'f', 6, 64), textCell(o.Message))
	return []byte(strings.Join(cells, ","))
}

func (t *table) appendArrays(cells []string, m *model, o *engine.Result) []string {
	var own []array
	if m != nil {
		own = m.arrays
	}
	unplaced := make(map[string]array, len(own))
	for _, a := range own {
		unplaced[a.key()] = a
	}
	for _, a := range t.arrays {
		var value *graph.Array
		if b, ok := unplaced[a.key()]; ok && b.hasEntriesOf(a) {
			value = b.in(o)
			delete(unplaced, a.key())
		}
		for k := range a.count() {
			if cells = append(cells, ""); value != nil {
				cells[len(cells)-1] = numberCell(value.At(a.position(k)))
			}
		}
	}
	if !t.hasOther {
		return cells
	}
	var other []string
	for _, a := range own {
		if _, ok := unplaced[a.key()]; ok && a.in(o) != nil {
			other = append(other, string(appendString(nil, a.key()))+": "+resultfile.ArrayJSON(a.in(o)))
		}
	}
	if other == nil {
		return append(cells, "")
	}
	return append(cells, textCell("{"+strings.Join(other, ", ")+"}"))
}

// numberCell is empty where JSON has null.
func numberCell(v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return ""
	}
	return numberText(v)
}

// textCell keeps text on its line, and a spreadsheet from computing it.
func textCell(text string) string {
	text = resultfile.Guarded(oneLine(text))
	if strings.ContainsAny(text, "\",;\t") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}
