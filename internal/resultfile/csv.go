package resultfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// columns is the header of the CSV form. In a workbook the sheet stands for the first.
var columns = []string{"section", "name", "item", "row", "column", "value", "text"}

// WriteCSV writes the result as one table, with a line for each number or text.
func (r *Result) WriteCSV(w io.Writer) error {
	if !r.isASCII() { // Excel needs the mark to read UTF-8, and some other readers trip on it
		if _, err := io.WriteString(w, "\ufeff"); err != nil {
			return err
		}
	}
	out := csv.NewWriter(w)
	if err := out.Write(columns); err != nil {
		return err
	}
	index := func(i int) string {
		if i == absent {
			return ""
		}
		return strconv.Itoa(i)
	}
	for c := range r.records(nil) {
		value := ""
		if !math.IsNaN(c.value) {
			value = strconv.FormatFloat(c.value, 'g', -1, 64)
		}
		line := []string{c.section, Guarded(c.name), index(c.item), index(c.row), index(c.column), value, Guarded(c.text)}
		if err := out.Write(line); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func (r *Result) isASCII() bool {
	beyond := func(c rune) bool { return c > unicode.MaxASCII }
	for c := range r.records(nil) {
		if strings.ContainsFunc(c.name, beyond) || strings.ContainsFunc(c.text, beyond) {
			return false
		}
	}
	return true
}

// Guarded puts an apostrophe before what a spreadsheet would compute. Text
// that starts with one gets another, so that taking one off is always right.
func Guarded(text string) string {
	if looksLikeFormula(text) || strings.HasPrefix(text, "'") {
		return "'" + text
	}
	return text
}

// csvSeparator returns what follows the first word of the header, if text is the CSV form.
// A spreadsheet may have saved it with another separator than the comma.
func csvSeparator(text string) (rune, bool) {
	rest, ok := strings.CutPrefix(strings.TrimPrefix(text, `"`), columns[0])
	if rest = strings.TrimPrefix(rest, `"`); !ok || rest == "" {
		return 0, false
	}
	return rune(rest[0]), strings.ContainsRune(",;\t", rune(rest[0]))
}

func readCSV(text string, separator rune) (*stored, error) {
	in := csv.NewReader(strings.NewReader(text))
	in.Comma, in.FieldsPerRecord = separator, -1
	header, err := in.Read()
	if err != nil {
		return nil, err
	}
	var table tableReader
	for {
		cells, err := in.Read()
		if errors.Is(err, io.EOF) {
			return table.finish()
		} else if err != nil {
			return nil, err
		}
		for i := range cells {
			cells[i] = strings.TrimPrefix(cells[i], "'")
		}
		if i := slices.Index(header, "value"); separator == ';' && 0 <= i && i < len(cells) {
			cells[i] = strings.Replace(cells[i], ",", ".", 1)
		}
		if err := table.add(cells[0], header, cells); err != nil {
			line, _ := in.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
}
