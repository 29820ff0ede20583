package data

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/nlpx-go/nlpx/internal/limits"
)

// blanks is the delimiter of a whitespace table.
const blanks = ' '

var (
	errUnclosedQuote = errors.New("the quote is never closed")
	errAfterQuote    = errors.New("text follows the closing quote")
)

// A row is the cells of one record, trimmed and unquoted.
type row struct {
	line  int
	cells []string
	kinds []cellKind // nil in a text file
	// comment is set if the line starts with #.
	comment bool
	// gap is set if the line is "", which is how an empty cell in a single column is saved.
	gap bool
}

func (r row) kind(col int) cellKind {
	if r.kinds == nil {
		return typed
	}
	return r.kinds[col]
}

// filled returns the number of cells up to the last that is not empty.
func (r row) filled() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

// A splitter cuts text into rows. Unlike encoding/csv it takes padding around
// quotes, a quote within a bare cell, and runs of blanks as a delimiter.
type splitter struct {
	source    // what is left
	delimiter byte
}

// rows returns up to limit rows that are not empty.
func (s splitter) rows(limit int) ([]row, error) {
	var all []row
	spent, width := &budget{name: s.name}, 1
	for s.text != "" && len(all) < limit {
		r, err := s.row(width)
		kept := r.filled() > 0 || r.gap && len(all) > 0
		if width = len(r.cells); err == nil && kept {
			err = spent.add(float64(width), 1)
		}
		if err != nil {
			return all, err
		}
		if kept {
			all = append(all, r)
		}
	}
	return all, nil
}

func (s *splitter) row(likelyWidth int) (row, error) {
	r := row{line: s.firstLine, cells: make([]string, 0, likelyWidth)}
	s.skipPadding()
	r.comment = strings.HasPrefix(s.text, "#")
	r.gap = s.text == `""` || strings.HasPrefix(s.text, `""`+"\n")
	for {
		cell, err := s.cell(r.comment)
		if err != nil {
			return r, faultf("close the quote, and write a quote within a quoted cell twice",
				"%s, row %d, column %d: %v", s.name, r.line, len(r.cells)+1, err)
		}
		r.cells = append(r.cells, cell)
		if err := within(limits.Entries, float64(len(r.cells)), s.name); err != nil {
			return r, err
		}
		if s.skipPadding(); s.delimiter == blanks && strings.HasPrefix(s.text, "# ") {
			comment, _, _ := strings.Cut(s.text, "\n")
			s.text = s.text[len(comment):]
		}
		if s.text == "" || s.text[0] == '\n' {
			s.text, s.firstLine = strings.TrimPrefix(s.text, "\n"), s.firstLine+1
			return r, nil
		}
		if s.delimiter != blanks {
			s.text = s.text[1:]
			s.skipPadding()
		}
	}
}

// isPadding includes the invisible marks that come with pasted text, but not the soft hyphen, which may have been a minus.
func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r > '\u00ad' && unicode.Is(unicode.Cf, r)
}

func (s *splitter) skipPadding() {
	s.text = strings.TrimLeftFunc(s.text, func(r rune) bool {
		return r == ' ' || r != '\n' && r != rune(s.delimiter) && isPadding(r)
	})
}

func (s *splitter) cell(inComment bool) (string, error) {
	if strings.HasPrefix(s.text, `"`) && !inComment {
		return s.quoted()
	}
	n := 0
	for n < len(s.text) && !s.endsCell(s.text[n]) {
		n++
	}
	cell := s.text[:n]
	s.text = s.text[n:]
	return strings.TrimFunc(cell, isPadding), nil
}

func (s *splitter) endsCell(c byte) bool {
	return c == s.delimiter || c == '\n' || c == '\t' && s.delimiter == blanks
}

func (s *splitter) quoted() (string, error) {
	end := 1
	for {
		n := strings.IndexByte(s.text[end:], '"')
		if n < 0 {
			return "", errUnclosedQuote
		}
		if end += n + 1; !strings.HasPrefix(s.text[end:], `"`) {
			break
		}
		end++
	}
	cell := s.text[1 : end-1]
	s.text, s.firstLine = s.text[end:], s.firstLine+strings.Count(cell, "\n")
	if s.delimiter != blanks {
		s.skipPadding()
	}
	if s.text != "" && !s.endsCell(s.text[0]) {
		return "", errAfterQuote
	}
	return strings.TrimFunc(strings.ReplaceAll(cell, `""`, `"`), isPadding), nil
}

// usualWidth returns the most common number of cells in a row; at a tie, the one that comes first.
func usualWidth(rows []row) int {
	counts, usual := map[int]int{}, 0
	for _, r := range rows {
		counts[len(r.cells)]++
	}
	for _, r := range rows {
		if counts[len(r.cells)] > counts[usual] {
			usual = len(r.cells)
		}
	}
	return usual
}

// findDelimiter returns the delimiter that cuts the top of the file into the
// largest share of numbers in rows of one width.
func findDelimiter(src source, decimalComma bool) byte {
	best, bestShare := byte(blanks), -1.0
	for _, delimiter := range []byte{'\t', ';', '|', ',', blanks} {
		const sampledRows = 200
		rows, _ := splitter{src, delimiter}.rows(sampledRows) // the rows before a fault are sample enough
		rows = slices.DeleteFunc(rows, func(r row) bool { return r.comment || r.gap })
		if len(rows) == 0 {
			continue
		}
		width := usualWidth(rows)
		share := shareOfNumbers(rows, width)
		switch {
		case delimiter == blanks && best == ',' && (decimalComma || width > 1 && share > bestShare) &&
			shareOfNumbers(rows[len(rows)-1:], width) == 1:
			return blanks
		case width == 1 && len(rows[0].cells) == 1:
		case delimiter == blanks && (width == 1 || src.hasExtension(".csv", ".tsv")):
		case share > bestShare:
			best, bestShare = delimiter, share
		}
	}
	return best
}

func shareOfNumbers(rows []row, width int) float64 {
	numbers, cells := 0, 0
	for _, r := range rows {
		cells += r.filled()
		for _, cell := range r.cells {
			if len(r.cells) == width && isNumber(cell) {
				numbers++
			}
		}
	}
	return float64(numbers) / float64(cells)
}
