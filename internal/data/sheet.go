package data

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A cellKind is what a workbook knows of a cell beyond its text.
type cellKind uint8

const (
	typed  cellKind = iota // text, as all cells of a text file are
	stored                 // a number, which has a decimal point whatever the locale
	date
	bareFormula // with no value
	failedFormula
	covered // by the first cell of a merged area
)

// explain says why a cell of this kind is no number, if the kind is why.
func (k cellKind) explain(text string) (cause, fix string) {
	switch k {
	case date:
		return quote(text) + " is a date or a time, not a number", "format the cell as a number to use its count of days, or leave out its column"
	case bareFormula:
		return "the formula has not been calculated", "open the workbook in a spreadsheet program, recalculate it and save it"
	case failedFormula:
		return "the cell holds the error " + quote(text), "mend its formula, or remove the row"
	case covered:
		return "the cell is merged into another", "unmerge the cells, and fill in each"
	}
	return "", ""
}

// A sheet is the cells of a worksheet that are not empty.
type sheet struct {
	name   string
	rows   []sheetRow
	merged []area
}

type sheetRow struct {
	line  int
	cells []sheetCell
}

type sheetCell struct {
	text string
	col  int32
	kind cellKind
}

// An area counts from 1, and includes its edges.
type area struct{ top, left, bottom, right int }

func (s *sheet) add(line int, c sheetCell) error {
	switch last := len(s.rows) - 1; {
	case line < 1 || c.col < 0 || c.col >= excelize.MaxColumns:
		return fmt.Errorf("row %d, column %d is outside the sheet", line, c.col+1)
	case last < 0 || line > s.rows[last].line:
		s.rows = append(s.rows, sheetRow{line, []sheetCell{c}})
	case line == s.rows[last].line && int(c.col) >= s.rows[last].end():
		s.rows[last].cells = append(s.rows[last].cells, c)
	default:
		return fmt.Errorf("row %d, column %d is out of order", line, c.col+1)
	}
	return nil
}

// hasNumbers counts formulas too, whatever they came to.
func (s *sheet) hasNumbers() bool {
	return slices.ContainsFunc(s.rows, func(r sheetRow) bool {
		return slices.ContainsFunc(r.cells, func(c sheetCell) bool {
			return c.kind == bareFormula || c.kind == failedFormula || isNumber(c.text)
		})
	})
}

func (r sheetRow) end() int { return int(r.cells[len(r.cells)-1].col) + 1 }

func (r sheetRow) isComment() bool {
	first := r.cells[0]
	return len(r.cells) == 1 && first.kind == typed && strings.HasPrefix(first.text, "#") && !isGap(first.text)
}

func (s *sheet) table(opts Options) (*Table, error) {
	s.rows = slices.DeleteFunc(s.rows, func(r sheetRow) bool { return r.line <= opts.Skip || r.isComment() })
	if len(s.rows) == 0 {
		return nil, noRows(s.name)
	}
	rows, err := s.grid()
	if err != nil {
		return nil, err
	}
	if opts.Header == nil || *opts.Header {
		rows = withoutTitles(rows)
	}
	// A sheet, like semicolons, says nothing of the decimal mark in its text.
	t := &Table{name: s.name, delimiter: ';', rows: rows, margin: excelize.MaxColumns}
	for _, r := range rows {
		t.margin = min(t.margin, slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" }))
	}
	for k, r := range rows {
		rows[k].cells, rows[k].kinds = r.cells[t.margin:], r.kinds[t.margin:]
	}
	return t, t.settle(opts, nil)
}

// grid fills the gaps between the cells.
func (s *sheet) grid() ([]row, error) {
	widest, filled := slices.MaxFunc(s.rows, func(a, b sheetRow) int { return a.end() - b.end() }), 0
	for _, r := range s.rows {
		filled += len(r.cells)
	}
	const smallGrid, mostGapsPerCell = 1e7, 100
	width := widest.end()
	size := float64(len(s.rows)) * float64(width)
	if size > max(smallGrid, mostGapsPerCell*float64(filled)) {
		return nil, faultf("remove the cells far from the table",
			"%s, row %d, column %d: this cell makes a table of %.0f cells, nearly all empty", s.name, widest.line, width, size)
	}
	if err := (&budget{name: s.name}).add(size, float64(len(s.rows))); err != nil {
		return nil, err
	}
	rows := make([]row, len(s.rows))
	for k, r := range s.rows {
		rows[k] = row{line: r.line, cells: make([]string, width), kinds: make([]cellKind, width)}
		for _, c := range r.cells {
			rows[k].cells[c.col], rows[k].kinds[c.col] = c.text, c.kind
		}
	}
	return rows, s.markMerged(rows, width)
}

func (s *sheet) markMerged(rows []row, width int) error {
	for _, a := range s.merged {
		k, _ := slices.BinarySearchFunc(rows, a.top, func(r row, line int) int { return cmp.Compare(r.line, line) })
		for ; k < len(rows) && rows[k].line <= a.bottom && a.left <= min(a.right, width); k++ {
			for col := a.left; col <= min(a.right, width); col++ {
				if rows[k].line == a.top && col == a.left {
					continue
				}
				if rows[k].kinds[col-1] == covered {
					return damaged(s.name, "merged cells overlap")
				}
				rows[k].kinds[col-1] = covered
			}
		}
	}
	return nil
}
