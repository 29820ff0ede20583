package data

import (
	"math"
	"slices"
	"strings"
)

// parseTable finds the delimiter, the header and the rows of a table.
func parseTable(src source, opts Options) (*Table, error) {
	s := newSplitter(src, opts)
	rows, err := s.rows(math.MaxInt)
	if err != nil {
		return nil, err
	}
	rows, caption := withoutComments(rows, s.delimiter)
	if !slices.ContainsFunc(rows, func(r row) bool { return !r.gap }) || usualWidth(rows) > 1 {
		rows = slices.DeleteFunc(rows, func(r row) bool { return r.gap })
	}
	if len(rows) == 0 {
		return nil, noRows(src.name)
	}
	t := &Table{name: src.name, delimiter: s.delimiter, rows: rows}
	if opts.Header == nil || *opts.Header {
		t.rows = withoutTitles(rows)
		joinLoneName(t.rows, s.delimiter)
	}
	return t, t.settle(opts, caption)
}

func noRows(name string) error {
	return faultf("check the file, and skip= if it is given", "%s has no rows of data", name)
}

// settle finds the width, the header and the decimal marks of the rows.
func (t *Table) settle(opts Options, caption []string) error {
	if err := t.measure(); err != nil {
		return err
	}
	t.findNumericColumns()
	if err := t.findHeader(opts.Header, caption); err != nil {
		return err
	}
	if len(t.rows) == 0 {
		return faultf("add rows of data, or write header=false", "%s has a header but no rows of data", t.name)
	}
	t.findMarks(opts.Decimal)
	t.findTotal()
	return nil
}

// newSplitter heeds the line sep=; that Excel knows.
func newSplitter(src source, opts Options) splitter {
	first, rest, _ := strings.Cut(src.text, "\n")
	if named, ok := strings.CutPrefix(first, "sep="); ok && len(named) == 1 {
		return splitter{source{src.name, rest, src.firstLine + 1}, named[0]}
	}
	return splitter{src, findDelimiter(src, opts.Decimal == ",")}
}

// withoutComments drops the lines that start with #, but keeps a full row whose
// first cell is like #12 or #N/A. The caption is the last comment above the table.
func withoutComments(rows []row, delimiter byte) (kept []row, caption []string) {
	width := usualWidth(slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.comment }))
	for _, r := range rows {
		switch text := strings.TrimLeft(r.cells[0], "#"); {
		case !r.isRemark(width, delimiter):
			kept = append(kept, r)
		case kept != nil:
		case text == "" && len(r.cells) > width:
			caption = r.cells[1:]
		default:
			caption = append([]string{strings.TrimSpace(text)}, r.cells[1:]...)
		}
	}
	return kept, caption
}

func (r row) isRemark(width int, delimiter byte) bool {
	text := strings.TrimLeft(r.cells[0], "#")
	isCell := len(r.cells) == width && (isGap(r.cells[0]) || delimiter != blanks && width > 1 && text != "" && text[0] != ' ')
	return r.comment && !isCell
}

// withoutTitles drops the text above the header, which is the fullest row of
// the table's width above the first number.
func withoutTitles(rows []row) []row {
	rows = withoutNumberedTitles(rows)
	first := slices.IndexFunc(rows, row.hasNumber)
	if first < 0 {
		return rows
	}
	width, header, mostNames := usualWidth(rows[first:]), 0, 0
	for k, r := range rows[:first] {
		names := len(slices.DeleteFunc(slices.Clone(r.cells), func(cell string) bool { return cell == "" || isGap(cell) }))
		if r.filled() <= width && len(r.cells) >= rows[first].filled() && names > mostNames {
			header, mostNames = k, names
		}
	}
	return rows[header:]
}

func (r row) hasNumber() bool { return slices.ContainsFunc(r.cells, isNumber) }

func isName(cell string) bool { return cell != "" && !isNumber(cell) && !isGap(cell) }

// withoutNumberedTitles drops lines such as "Trial 7" or "Samples;100". They
// could be data, so the first row of the table's width must be all names, with numbers just below.
func withoutNumberedTitles(rows []row) []row {
	width := usualWidth(rows)
	header := slices.IndexFunc(rows, func(r row) bool { return r.filled() == width })
	if width < 2 || header < 0 || header == len(rows)-1 || !rows[header+1].hasNumber() ||
		slices.ContainsFunc(rows[header].cells[:width], func(cell string) bool { return !isName(cell) }) {
		return rows
	}
	titles := rows[:header]
	if !slices.ContainsFunc(titles, row.hasNumber) || slices.ContainsFunc(titles, func(r row) bool { return !isName(r.cells[0]) }) {
		return rows
	}
	return rows[header:]
}

// joinLoneName puts together the words of a name that heads a single column.
func joinLoneName(rows []row, delimiter byte) {
	if words := rows[0].cells; delimiter == blanks && usualWidth(rows[1:]) == 1 && !slices.ContainsFunc(words, isNumber) {
		rows[0].cells = []string{strings.Join(words, " ")}
	}
}

// measure sets the width, less the empty cells that a spreadsheet leaves at the ends of rows.
func (t *Table) measure() error {
	first := t.rows[0]
	for _, r := range t.rows {
		if r.filled() > len(first.cells) {
			return t.ragged(r, r.filled(), first)
		}
		t.width = max(t.width, r.filled())
	}
	for _, r := range t.rows {
		if len(r.cells) < t.width {
			return t.ragged(r, len(r.cells), first)
		}
	}
	return nil
}

func (t *Table) ragged(r row, cells int, first row) error {
	return faultf(`give each row one cell for each column; skip=k drops k lines above the table, and decimal="," reads 1,5 as one number`,
		"%s, row %d: the number of cells is %d, but in row %d it is %d", t.name, r.line, cells, first.line, len(first.cells))
}

func (t *Table) findNumericColumns() {
	t.numeric = make([]bool, t.width)
	for col := range t.numeric {
		t.numeric[col] = slices.ContainsFunc(t.rows[1:], func(r row) bool { return isNumber(r.cells[col]) })
	}
}

func isTotalLabel(cell string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "grand totals", "sum", "summe", "gesamt"},
		strings.ToLower(strings.TrimSuffix(cell, ":")))
}

func (t *Table) findTotal() {
	last := t.rows[len(t.rows)-1].cells
	if col := slices.IndexFunc(last, isTotalLabel); col >= 0 {
		t.total = last[col]
	}
}

// findMarks settles how each column reads a cell such as 1,234 or 1.234: by
// its other cells, or else by those of the other columns.
func (t *Table) findMarks(decimal string) {
	t.marks = make([]marks, t.width)
	if decimal != "" {
		t.only = map[string]marks{".": point, ",": comma}[decimal]
		return
	}
	for _, r := range t.rows {
		t.noteMarks(r)
	}
}

func (t *Table) noteMarks(r row) {
	for col := range t.marks {
		if r.kind(col) == typed && strings.ContainsAny(r.cells[col], ".,") {
			t.marks[col] |= parseNumeral(r.cells[col]).shows()
			t.shown |= t.marks[col]
		}
	}
}
