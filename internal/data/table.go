package data

import (
	"fmt"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Table is rows of cells, with or without a header. It is a matrix, or a
// vector if it has one column. It is not safe for concurrent use.
type Table struct {
	name   string
	header []string
	rows   []row
	width  int

	margin   int  // empty columns of a sheet, left of the table
	isMatrix bool // even with one column

	numeric []bool // whether each column has a number below the first row
	total   string // the label of a last row that adds up the others

	marks     []marks // that the cells of each column show
	shown     marks   // by any column
	only      marks   // that the user named
	delimiter byte

	array     *graph.Array
	positions *graph.Node // of the cells, row-major
	columns   map[int]Value
}

// Shape returns the shape that Array has.
func (t *Table) Shape() graph.Shape {
	if t.width == 1 && !t.isMatrix {
		return graph.Vector(len(t.rows))
	}
	return graph.Matrix(len(t.rows), t.width)
}

// Array returns all cells, which must be numbers.
func (t *Table) Array() (*graph.Array, error) {
	if t.array != nil {
		return t.array, nil
	}
	a, err := t.numbers(t.Shape(), func(i int) int { return i })
	if err != nil {
		return nil, err
	}
	t.array = a
	return a, nil
}

// Field returns the column with this header.
func (t *Table) Field(name string) (Value, error) {
	if t.header == nil {
		return nil, faultf("index it by number, or write header=true if its first row names the columns",
			"%s has no header, so no column named %q", t.name, name)
	}
	col, err := findName(t.name, "column", t.header, name)
	if err != nil {
		return nil, err
	}
	if t.columns == nil {
		t.columns = map[int]Value{}
	}
	if t.columns[col] == nil {
		t.columns[col] = t.line(len(t.rows), func(k int) int { return k*t.width + col })
	}
	return t.columns[col], nil
}

// Select indexes the table as [graph.Index] does an array. The other cells need not be numbers.
func (t *Table) Select(chosen ...graph.Selector) (Value, error) {
	if t.positions == nil {
		positions := make([]float64, t.Shape().Size())
		for i := range positions {
			positions[i] = float64(i)
		}
		t.positions = graph.Dense(t.Shape(), positions)
	}
	picked := graph.Index(t.positions, chosen...)
	if err := picked.Err(); err != nil {
		return nil, err
	}
	position := func(k int) int { return int(picked.Literal().At(k)) }
	switch shape := picked.Shape(); shape.Rank() {
	case 0:
		return t.item(position(0)), nil
	case 1:
		return t.line(shape.Size(), position), nil
	default:
		return t.numbers(shape, position)
	}
}

// line returns n cells as a vector, or as a list if some are not numbers.
func (t *Table) line(n int, position func(k int) int) Value {
	a, err := t.numbers(graph.Vector(n), position)
	if err == nil {
		return a
	}
	l := &List{place: t.name, items: make([]Value, n), fault: err}
	for k := range l.items {
		l.items[k] = t.item(position(k))
	}
	return l
}

// item returns one cell. Text is a string only in a column of text.
func (t *Table) item(position int) Value {
	r, col := position/t.width, position%t.width
	v, err := t.Number(r, col)
	switch cell, kind := t.Text(r, col), t.rows[r].kind(col); {
	case err == nil:
		return scalar(v)
	case !t.numeric[col] && (kind == typed || kind == date):
		return cell
	}
	return &Hole{err}
}

func (t *Table) numbers(shape graph.Shape, position func(k int) int) (*graph.Array, error) {
	values := make([]float64, shape.Size())
	for k := range values {
		var err error
		if values[k], err = t.Number(position(k)/t.width, position(k)%t.width); err != nil {
			return nil, err
		}
	}
	return graph.NewArray(shape, nil, values), t.checkTotal(len(values), position)
}

// checkTotal refuses to take a row of totals for one more row of data.
func (t *Table) checkTotal(n int, position func(k int) int) error {
	if t.total == "" {
		return nil
	}
	last, inLast := len(t.rows)-1, 0
	for k := range n {
		if position(k)/t.width == last {
			inLast++
		}
	}
	if inLast == 0 || inLast == n {
		return nil
	}
	return faultf(`remove the row, or leave it out with [:-1]; if it is data, label it otherwise`,
		"%s, row %d: the label %s says that this row adds up the others", t.name, t.rows[last].line, quote(t.total))
}

// Number returns a cell as a number, or an error that says where and why it is none.
func (t *Table) Number(r, col int) (float64, error) {
	cell := t.rows[r].cells[col]
	kind := t.rows[r].kind(col)
	if cause, fix := kind.explain(cell); cause != "" {
		return 0, faultf(fix, "%s: %s", t.Place(r, col), cause)
	}
	n := parseNumeral(cell)
	if kind == stored {
		n.valid &= point
	} else if t.only != 0 {
		n.valid &= t.only
	}
	switch {
	case cell == "":
		return 0, faultf("fill it in, or remove the row", "%s: the cell is empty", t.Place(r, col))
	case n.valid == 0:
		return 0, faultf(`write a plain number there, or leave out its column or row, as with D["name"], D[:, 1:] or D["name"][1:]`,
			"%s: %s is not a number", t.Place(r, col), quote(cell))
	case !n.ambiguous():
		return n.under(n.valid), nil
	}
	if mark := t.markFor(col, n); mark != 0 {
		return n.under(mark), nil
	}
	return 0, faultf(`write decimal="." or decimal="," in read`, "%s: %s could be %v or %v", t.Place(r, col), quote(cell), n.withPoint, n.withComma)
}

// markFor returns the decimal mark of an ambiguous cell, or 0 if nothing tells.
func (t *Table) markFor(col int, n numeral) marks {
	hasPoint := max(n.withPoint, -n.withPoint) < max(n.withComma, -n.withComma)
	switch own := t.marks[col]; {
	case own == point || own == comma:
		return own
	case hasPoint && (t.delimiter == ',' || t.delimiter != ';' && t.shown != comma):
		return point
	case t.shown == point || t.shown == comma:
		return t.shown
	}
	return 0
}

// Place names a cell. Rows count as the lines of the file do.
func (t *Table) Place(r, col int) string {
	place := fmt.Sprintf("%s, row %d, column %d", t.name, t.rows[r].line, t.margin+col+1)
	if t.header != nil && t.header[col] != "" {
		place += " (" + quote(t.header[col]) + ")"
	}
	return place
}

func scalar(v float64) *graph.Array { return graph.NewArray(graph.Shape{}, nil, []float64{v}) }
