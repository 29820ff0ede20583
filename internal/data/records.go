package data

import (
	"bytes"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"
)

// Records are the rows of a table with a header, which are read one at a time
// and as often as needed. Only a workbook or a pipe is held in memory.
type Records struct {
	layout Table // without rows, except in a workbook
	count  int
	scan   func(visit func(row) bool) error

	file    *os.File
	info    fs.FileInfo
	content *io.SectionReader
}

// OpenRecords goes through a file once, to count its rows and to settle their
// decimal marks. It is a text table, a workbook, or JSON objects in a list or one after another.
func OpenRecords(path string) (*Records, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	t := &Records{layout: Table{name: path}, file: file}
	if err := t.open(); err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

// Close releases the file.
func (t *Records) Close() { _ = t.file.Close() }

func (t *Records) open() (err error) {
	name := t.layout.name
	if t.info, err = t.file.Stat(); err != nil {
		return unreadable(name, err)
	}
	t.content = io.NewSectionReader(t.file, 0, t.info.Size())
	if !t.info.Mode().IsRegular() {
		content, err := readAll(t.file, name)
		if err != nil {
			return err
		}
		t.content = io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content)))
	}
	if err := t.findLayout(); err != nil {
		return err
	}
	t.layout.width = len(t.layout.header)
	t.layout.marks = make([]marks, t.layout.width)
	err = t.scan(func(r row) bool {
		if t.count++; t.fits(r) {
			t.layout.noteMarks(r)
		}
		return true
	})
	if err == nil && t.count == 0 {
		return faultf("add a row below the names of the columns", "%s has a header but no rows of data", name)
	}
	return err
}

func (t *Records) fromTop() io.Reader { return io.NewSectionReader(t.content, 0, t.content.Size()) }

func (t *Records) findLayout() error {
	name := t.layout.name
	mark := make([]byte, 32)
	_, _ = t.content.ReadAt(mark, 0) // a fault shows again at the next read
	if bytes.HasPrefix(mark, []byte("PK\x03\x04")) {
		return t.readWorkbook()
	}
	if err := checkFormat(name, mark); err != nil {
		return err
	}
	head, err := newBlocks(name, t.fromTop()).next(4 * blockSize)
	if err != nil {
		return err
	}
	src := source{name: name, text: head, firstLine: 1}
	if src.isJSON() {
		return t.findKeys()
	}
	return t.findHeader(src)
}

func (t *Records) readWorkbook() error {
	name := t.layout.name
	content, err := readAll(t.fromTop(), name)
	if err != nil {
		return err
	}
	v, err := Parse(name, content, Options{Header: new(true)})
	if err != nil {
		return err
	}
	table, ok := v.(*Table)
	if !ok {
		return faultf("save it as CSV or .xlsx", "%s is not a table", name)
	}
	t.layout = *table
	t.scan = func(visit func(row) bool) error {
		for _, r := range table.rows {
			if !visit(r) {
				break
			}
		}
		return nil
	}
	return nil
}

// findHeader looks at the top of a text table.
func (t *Records) findHeader(head source) error {
	const noDelimiter = 0
	s := newSplitter(head, Options{})
	rows, err := s.rows(math.MaxInt) // a quote may yet be closed
	rows, caption := withoutComments(rows, s.delimiter)
	if len(rows) == 0 && err != nil {
		return err
	} else if len(rows) == 0 {
		return faultf("write the names of the columns, and rows below them", "%s has no rows of data", head.name)
	}
	rows = withoutTitles(rows)
	header, firstLine := rows[0].cells, rows[0].line+1
	if !slices.ContainsFunc(header, isName) {
		if len(caption) != len(header) {
			return faultf("add a first row that names them", "%s, row %d: the columns have no names", head.name, rows[0].line)
		}
		header, firstLine = caption, rows[0].line
	}
	if s.delimiter == blanks && len(header) == 1 {
		s.delimiter = noDelimiter
	}
	t.layout.header, t.layout.delimiter = joinSubscripts(header), s.delimiter
	t.scan = func(visit func(row) bool) error {
		width := len(t.layout.header)
		return newBlocks(head.name, t.fromTop()).split(splitter{source{name: head.name, firstLine: 1}, s.delimiter}, func(r row) bool {
			isBlank := r.filled() == 0 && (!r.gap || width > 1)
			return r.line < firstLine || isBlank || r.isRemark(width, s.delimiter) || visit(r)
		})
	}
	return nil
}

// joinSubscripts mends names such as A[0,1] that were cut in two for want of quotes.
func joinSubscripts(cells []string) (names []string) {
	for _, cell := range cells {
		last := len(names) - 1
		if last >= 0 && strings.Count(names[last], "[") > strings.Count(names[last], "]") && strings.HasSuffix(cell, "]") && !strings.Contains(cell, "[") {
			names[last] = strings.TrimSuffix(names[last], ",") + "," + cell
		} else {
			names = append(names, cell)
		}
	}
	for len(names) > 1 && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	return names
}

func (t *Records) fits(r row) bool {
	return r.filled() <= t.layout.width && t.layout.width <= len(r.cells)
}

// Header returns the names of the columns.
func (t *Records) Header() []string { return t.layout.header }

// Len returns the number of rows below the header.
func (t *Records) Len() int { return t.count }

// Each visits the rows with their numbers from 0, until visit returns false. It stops if the file is written to.
func (t *Records) Each(visit func(k int, r Record) bool) error {
	k, changed := 0, false
	err := t.scan(func(r row) bool {
		k++
		changed = t.hasChanged()
		return !changed && visit(k-1, Record{t, r})
	})
	if changed || k < t.count && t.hasChanged() {
		return faultf("leave it as it is while it is in use", "%s changed while it was being read", t.layout.name)
	}
	return err
}

func (t *Records) hasChanged() bool {
	if !t.info.Mode().IsRegular() {
		return false
	}
	now, err := t.file.Stat()
	return err == nil && (now.Size() != t.info.Size() || !now.ModTime().Equal(t.info.ModTime()))
}

// A Record is one row. Goroutines may share it.
type Record struct {
	of  *Records
	row row
}

// Err says why the cells of the row cannot be matched to the columns, or is nil.
func (r Record) Err() error {
	if r.of.fits(r.row) {
		return nil
	}
	return faultf("give the row one cell for each column, with quotes around any that has the delimiter in it",
		"%s, row %d: the number of cells is %d, but the header has %d", r.of.layout.name, r.row.line, r.row.filled(), r.of.layout.width)
}

// Text returns a cell as it is written, without quotes and padding.
func (r Record) Text(col int) string {
	if col >= len(r.row.cells) {
		return ""
	}
	return r.row.cells[col]
}

// Number returns a cell as a number, or an error that says where and why it is none.
func (r Record) Number(col int) (float64, error) {
	if err := r.Err(); err != nil {
		return 0, err
	}
	t := r.table()
	return t.Number(0, col)
}

// Place names a cell.
func (r Record) Place(col int) string {
	t := r.table()
	return t.Place(0, col)
}

func (r Record) table() Table {
	t := r.of.layout
	t.rows = []row{r.row}
	return t
}
