package resultfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A tableReader collects a start from the rows of a CSV file or a workbook.
// It passes over sections and columns that it does not know, which a later release may add.
type tableReader struct {
	variables map[string][]record
	state     *engine.State
	badState  bool
}

func (t *tableReader) add(section string, header, cells []string) error {
	c, err := parseRecord(section, header, cells)
	switch {
	case section == resultSection && c.name == "format":
		if err != nil {
			return err
		}
		return checkFormat(c.value)
	case section == stateSection && c.name != "":
		t.badState = !t.addToState(c) || err != nil || t.badState
	case section == variablesSection && c.name != "":
		if t.variables == nil {
			t.variables = map[string][]record{}
		}
		t.variables[c.name] = append(t.variables[c.name], c)
		return err
	}
	return nil
}

func (t *tableReader) addToState(c record) (ok bool) {
	if t.state == nil {
		t.state = &engine.State{}
	}
	switch c.name {
	case "fingerprint":
		t.state.Fingerprint = c.text
		return true
	case "barrier":
		t.state.Barrier = c.value
	}
	for _, list := range stateLists(t.state) {
		if list.name == c.name {
			*list.values = append(*list.values, c.value)
			return c.row == len(*list.values)-1 && !math.IsNaN(c.value)
		}
	}
	return !math.IsNaN(t.state.Barrier)
}

func (t *tableReader) finish() (*stored, error) {
	if t.variables == nil {
		return nil, errors.New("it is not a result, since it lists no variables; give a file that --out wrote")
	}
	s := &stored{variables: map[string]valueReader{}, state: t.state}
	if t.badState {
		s.state = &engine.State{}
	}
	for name, records := range t.variables {
		s.variables[name] = func(v *graph.Variable) (*graph.Array, error) { return assemble(records, v) }
	}
	return s, nil
}

func parseRecord(section string, header, cells []string) (record, error) {
	cell := func(column string) string {
		if i := slices.Index(header, column); 0 <= i && i < len(cells) {
			return cells[i]
		}
		return ""
	}
	c := newRecord(section, cell("name"))
	c.text = cell("text")
	var row, column float64
	for i, dst := range [...]*float64{&row, &column, &c.value} {
		name := [...]string{"row", "column", "value"}[i]
		text := strings.TrimSpace(cell(name))
		v, err := strconv.ParseFloat(text, 64) // other programs may write an index back as 1.0
		switch isIndex := dst != &c.value; {
		case text == "" && isIndex:
			*dst = absent
		case text == "":
		case err != nil || math.IsNaN(v) || math.IsInf(v, 0):
			return c, fmt.Errorf("the %s of %s is %q; give a finite number", name, c.name, text)
		case isIndex && (v < 0 || v > 1<<53 || v != math.Trunc(v)):
			return c, fmt.Errorf("the %s of %s is %q; give a whole number from 0", name, c.name, text)
		default:
			*dst = v
		}
	}
	c.row, c.column = int(row), int(column)
	return c, nil
}

// assemble makes the value of v from a record for each of its unknowns, or from one without indices.
func assemble(records []record, v *graph.Variable) (*graph.Array, error) {
	const fix = "give a result of a model of the same size"
	values := make(map[int]float64, len(records))
	for _, c := range records {
		position, fits := c.position(v.Shape)
		_, twice := values[position]
		switch {
		case math.IsNaN(c.value):
			return nil, fmt.Errorf("%s has no finite value; give numbers, or leave %s out", c.entry(), v.Name)
		case len(records) == 1 && c.row == absent && c.column == absent:
			return graph.Number(c.value).Literal(), nil
		case !fits:
			return nil, fmt.Errorf("%s has the shape %v, but the file has %s; %s", v.Name, v.Shape, c.entry(), fix)
		case twice:
			return nil, fmt.Errorf("it has %s twice; keep one", c.entry())
		}
		values[position] = c.value
	}
	unknowns := make([]float64, v.Count())
	for k := range unknowns {
		var ok bool
		if unknowns[k], ok = values[v.Position(k)]; !ok {
			return nil, fmt.Errorf("%s has the shape %v, but the file lacks %s; %s", v.Name, v.Shape, v.Entry(k), fix)
		}
	}
	return backstage.Array(v, unknowns), nil
}

// position returns the row-major entry that the record's indices name in a shape.
func (c record) position(shape graph.Shape) (position int, fits bool) {
	dims := shape.Dims()
	for axis, i := range [...]int{c.row, c.column} {
		if (axis < len(dims)) != (i != absent) || i != absent && i >= dims[axis] {
			return 0, false
		}
		if i != absent {
			position = position*dims[axis] + i
		}
	}
	return position, true
}

func (c record) entry() string {
	switch {
	case c.column != absent:
		return fmt.Sprintf("%s[%d, %d]", c.name, c.row, c.column)
	case c.row != absent:
		return fmt.Sprintf("%s[%d]", c.name, c.row)
	}
	return c.name
}
