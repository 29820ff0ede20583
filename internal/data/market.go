package data

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A market reads the Matrix Market exchange format.
type market struct {
	source // what is left
	line   int
	words  []string // of that line

	dense, pattern bool
	mirror         float64 // the factor from an entry to its mirror image, or 0

	height, width int
	rows, cols    []int
	values        []float64
	above, below  bool // whether entries were given on that side of the diagonal
}

func (s source) isMarket() bool {
	const mark = "%matrixmarket"
	text := strings.TrimPrefix(strings.TrimSpace(s.text), "%%")
	start := strings.ToLower(text[:min(len(text), len(mark))])
	return strings.HasPrefix(start, mark[1:]) || start == mark || s.hasExtension(".mtx")
}

func parseMarket(src source) (Value, error) {
	m := &market{source: src}
	if err := m.banner(); err != nil {
		return nil, err
	}
	count, err := m.size()
	if err != nil {
		return nil, err
	}
	i, j := m.firstRow(0), 0 // where a dense entry goes
	for k := range count {
		if !m.nextData() {
			return nil, damaged(m.name, fmt.Sprintf("it announces %d entries, but has %d", count, k))
		}
		if err := m.entry(i, j); err != nil {
			return nil, err
		}
		if i++; i == m.height {
			i, j = m.firstRow(j+1), j+1
		}
	}
	if m.nextData() {
		return nil, m.faultf("mend the line with the size", "the file goes on past the %d entries that it announces", count)
	}
	return m.result()
}

// next moves to the next line that is not empty.
func (m *market) next() bool {
	for m.words = m.words[:0]; len(m.words) == 0 && m.text != ""; m.firstLine++ {
		var line string
		line, m.text, _ = strings.Cut(m.text, "\n")
		m.line = m.firstLine
		for word := range strings.FieldsFuncSeq(line, isPadding) {
			const enough = 6 // to tell that any line is too long
			if m.words = append(m.words, word); len(m.words) == enough {
				break
			}
		}
	}
	return len(m.words) > 0
}

func (m *market) nextData() bool {
	for m.next() {
		if m.words[0][0] != '%' {
			return true
		}
	}
	return false
}

func (m *market) faultf(fix, format string, args ...any) error {
	return faultf(fix, "%s, line %d: %s", m.name, max(m.line, 1), fmt.Sprintf(format, args...))
}

func (m *market) banner() error {
	const fix = "start with a line such as %%MatrixMarket matrix coordinate real general"
	if !m.next() || len(m.words) != 5 {
		return m.faultf(fix, "this is not the first line of a Matrix Market file")
	}
	for k, known := range []string{"matrix", "coordinate array", "real double integer unsigned-integer pattern", "general symmetric skew-symmetric hermitian"} {
		word := strings.ToLower(m.words[k+1])
		if !slices.Contains(strings.Fields(known), word) {
			return m.faultf(fix, "%s is not one of: %s", quote(word), known)
		}
		m.words[k+1] = word
	}
	m.dense, m.pattern = m.words[2] == "array", m.words[3] == "pattern"
	m.mirror = map[string]float64{"symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[m.words[4]]
	if m.dense && m.pattern {
		return m.faultf(fix, "a pattern needs coordinates")
	}
	return nil
}

// size reads the line with the size, and returns the number of entries to come.
func (m *market) size() (int, error) {
	var n [3]int
	form, given := "rows columns entries", 3
	if m.dense {
		form, given = "rows columns", 2
	}
	if !m.nextData() || len(m.words) != given {
		return 0, m.faultf("give it as: "+form, "expected the size of the matrix")
	}
	for k, word := range m.words {
		v, err := strconv.ParseUint(word, 10, 31)
		if err != nil {
			return 0, m.faultf("give whole numbers from 0 to 2147483647", "%s is not a size", quote(word))
		}
		n[k] = int(v)
	}
	m.height, m.width = n[0], n[1]
	if m.mirror != 0 && m.height != m.width {
		return 0, m.faultf("write general in the first line", "a matrix of %d by %d has no symmetry", m.height, m.width)
	}
	count := float64(n[2])
	if m.dense {
		if count = float64(m.height) * float64(m.width); m.mirror != 0 {
			count = (count + m.mirror*float64(m.height)) / 2
		}
	}
	return int(count), within(limits.Entries, count*(1+m.mirror*m.mirror), m.name)
}

// firstRow returns where the stored part of a dense column starts.
func (m *market) firstRow(col int) int {
	switch m.mirror {
	case 1:
		return col
	case -1:
		return col + 1
	}
	return 0
}

// entry reads the present line, which belongs at (i, j) unless it has coordinates.
func (m *market) entry(i, j int) (err error) {
	form := "row column value"
	if m.dense {
		form = "value"
	} else if m.pattern {
		form = "row column"
	}
	if len(m.words) != strings.Count(form, " ")+1 {
		return m.faultf("give one entry a line, as: "+form, "the line is not one entry")
	}
	if !m.dense {
		if i, err = m.index("row", m.words[0], m.height); err != nil {
			return err
		}
		if j, err = m.index("column", m.words[1], m.width); err != nil {
			return err
		}
	}
	if m.pattern {
		return m.store(i, j, 1)
	}
	word := m.words[len(m.words)-1]
	n := parseNumeral(word)
	if n.valid&point == 0 || strings.Contains(word, ",") {
		return m.faultf("write a plain number there, with a decimal point", "%s is not a number", quote(word))
	}
	return m.store(i, j, n.withPoint)
}

func (m *market) index(axis, word string, length int) (int, error) {
	k, err := strconv.Atoi(word)
	if err != nil || k < 1 || k > length {
		return 0, m.faultf("indices in this format start at 1", "the %s %s is not from 1 to %d", axis, quote(word), length)
	}
	return k - 1, nil
}

func (m *market) store(i, j int, v float64) error {
	m.rows, m.cols, m.values = append(m.rows, i), append(m.cols, j), append(m.values, v)
	m.above, m.below = m.above || i < j, m.below || i > j
	switch {
	case m.mirror != 0 && m.above && m.below:
		return m.faultf("give one triangle, or write general in the first line", "the matrix has a symmetry, but entries on both sides of its diagonal")
	case m.mirror < 0 && i == j && v != 0:
		return m.faultf("remove the entry, or write general in the first line", "the diagonal of a skew-symmetric matrix must be zero")
	case m.mirror != 0 && i != j:
		m.rows, m.cols, m.values = append(m.rows, j), append(m.cols, i), append(m.values, m.mirror*v)
	}
	return nil
}

// result makes a vector of one column, which is how the format holds vectors.
func (m *market) result() (Value, error) {
	shape := graph.Matrix(m.height, m.width)
	if m.width == 1 {
		shape = graph.Vector(m.height)
	} else if !m.dense {
		matrix := graph.Sparse(shape, m.rows, m.cols, m.values)
		return matrix.Literal(), matrix.Err()
	}
	if err := within(limits.Entries, float64(shape.Size()), m.name); err != nil {
		return nil, err
	}
	values := make([]float64, shape.Size())
	for k, v := range m.values {
		values[m.rows[k]*m.width+m.cols[k]] += v
	}
	return graph.NewArray(shape, nil, values), nil
}
