package resultfile

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// maxGrids is how many matrices get a sheet of their own. More tabs would help nobody.
const maxGrids = 100

// gridPrefix starts the text that stands for a matrix, before the name of its sheet.
const gridPrefix = "sheet "

// WriteXLSX writes the result as a workbook, with a sheet for each section and for each dense matrix.
func (r *Result) WriteXLSX(w io.Writer) error { return r.writeXLSX(w, excelize.TotalRows) }

func (r *Result) writeXLSX(w io.Writer, maxRows int) error {
	b := &workbook{sheets: newSheetWriter(w), maxRows: maxRows}
	var listed []record // of a section that is a list of objects
	for c := range r.records(b.placeGrid) {
		if len(listed) > 0 && c.section != listed[0].section {
			b.writeList(listed)
			listed = nil
		}
		switch c.section {
		case resultSection:
			b.enter(c.section, "name", "value")
			b.writeRow(c.name, c.content())
		case variablesSection, "duals", "reports", shapesSection, stateSection:
			b.writeRecord(c)
		default:
			listed = append(listed, c)
		}
	}
	b.writeList(listed)
	for _, g := range b.grids {
		b.writeGrid(g)
	}
	return b.sheets.close()
}

// A workbook lays tables out on sheets.
type workbook struct {
	sheets  *sheetWriter
	maxRows int
	grids   []grid

	// A table that outgrows its sheet goes on in another part.
	table  string
	header []any
	part   int
}

type grid struct {
	sheet  string
	matrix *graph.Array
}

// content is the record's number, or else its text.
func (c record) content() any {
	if math.IsNaN(c.value) {
		return c.text
	}
	return c.value
}

func (b *workbook) writeRecord(c record) {
	index := func(i int) any {
		if i == absent {
			return nil
		}
		return i
	}
	var value any
	if !math.IsNaN(c.value) {
		value = c.value
	}
	b.enter(c.section, columns[1:]...)
	b.writeRow(c.name, index(c.item), index(c.row), index(c.column), value, c.text)
}

// writeList gives each item a row and each name a column, unless the lists or their items are nested.
func (b *workbook) writeList(records []record) {
	nested := func(c record) bool { return c.row != absent || c.name == "" || strings.Contains(c.name, ".") }
	if len(records) == 0 || slices.ContainsFunc(records, nested) {
		for _, c := range records {
			b.writeRecord(c)
		}
		return
	}
	header := []string{"item"}
	for _, c := range records {
		if !slices.Contains(header[1:], c.name) {
			header = append(header, c.name)
		}
	}
	b.enter(records[0].section, header...)
	cells := make([]any, len(header))
	for i, c := range records {
		cells[0], cells[1+slices.Index(header[1:], c.name)] = c.item, c.content()
		if i+1 == len(records) || records[i+1].item != c.item {
			b.writeRow(cells...)
			clear(cells)
		}
	}
}

// placeGrid reserves a sheet for a dense matrix that fits on one, beside its indices.
func (b *workbook) placeGrid(name string, a *graph.Array) string {
	dims := a.Shape().Dims()
	if len(dims) != 2 || a.IsSparse() || a.Shape().Size() == 0 ||
		dims[0] >= b.maxRows || dims[1] >= excelize.MaxColumns || len(b.grids) == maxGrids {
		return ""
	}
	// Names of sheets are short, bar some signs and ignore case. The number keeps them apart.
	const longestName = 24
	letters := []rune(strings.Map(func(c rune) rune {
		if c <= 0xffff && (unicode.IsLetter(c) || unicode.IsDigit(c)) {
			return c
		}
		return '_'
	}, name))
	sheet := fmt.Sprintf("%d %s", len(b.grids)+1, string(letters[:min(len(letters), longestName)]))
	b.grids = append(b.grids, grid{sheet, a})
	return gridPrefix + sheet
}

func (b *workbook) writeGrid(g grid) {
	dims := g.matrix.Shape().Dims()
	cells := make([]any, 1+dims[1])
	cells[0] = "row"
	for j := range dims[1] {
		cells[1+j] = j
	}
	b.table, b.header, b.part = g.sheet, slices.Clone(cells), 0
	b.beginSheet()
	for i := range dims[0] {
		cells[0] = i
		for j := range dims[1] {
			cells[1+j] = newRecord("", "").with(g.matrix.At(i*dims[1] + j)).content()
		}
		b.writeRow(cells...)
	}
}

// enter begins a table, unless it is the present one.
func (b *workbook) enter(table string, header ...string) {
	if table == b.table {
		return
	}
	b.table, b.header, b.part = table, nil, 0
	for _, name := range header {
		b.header = append(b.header, name)
	}
	b.beginSheet()
}

// sheetName names a part of a table, from 1.
func sheetName(table string, part int) string {
	if part == 1 {
		return table
	}
	return fmt.Sprintf("%s %d", table, part)
}

func (b *workbook) beginSheet() {
	b.part++
	b.sheets.beginSheet(sheetName(b.table, b.part))
	b.sheets.writeRow(b.header)
}

func (b *workbook) writeRow(cells ...any) {
	if b.sheets.rows == b.maxRows {
		b.beginSheet()
	}
	b.sheets.writeRow(cells)
}
