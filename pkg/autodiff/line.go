package autodiff

import "github.com/nlpx-go/nlpx/internal/flat"

// A line is a row of a sparse matrix in the making, at the end of a list of columns.
type line struct {
	list  *[]int32
	start int32 // of the line in the list
	// A variable is in the line if its stamp is at least first, and the difference
	// is then its place. Stamps only grow, so they are never cleared.
	stamps []int32
	first  int32
	length int32
}

// begin starts a line.
func (l *line) begin(list *[]int32) {
	l.first += l.length
	if checkSize(len(*list)); l.first > 1<<30 {
		clear(l.stamps)
		l.first = 1
	}
	l.list, l.start, l.length = list, int32(len(*list)), 0
}

// place returns the index in the line of a column, which it adds if need be.
func (l *line) place(col int32) int32 {
	k := l.stamps[col] - l.first
	if k < 0 {
		k = l.length
		l.stamps[col], l.length = l.first+k, k+1
		flat.Push(l.list, col)
	}
	return k
}

// placeAll places distinct columns. It returns the index of the first, and whether the others follow it in order.
func (l *line) placeAll(cols []int32) (first int32, inOrder bool) {
	// Mostly all are new.
	stamps, next, fresh := l.stamps, l.first+l.length, 0
	for _, col := range cols {
		if stamps[col] >= l.first {
			break
		}
		stamps[col] = next + int32(fresh)
		fresh++
	}
	*l.list, l.length = append(flat.Grow(*l.list, fresh), cols[:fresh]...), l.length+int32(fresh)
	first, inOrder = l.place(cols[0]), true
	for k := fresh; k < len(cols); k++ {
		if l.place(cols[k]) != first+int32(k) {
			inOrder = false
		}
	}
	return first, inOrder
}

func (l *line) columns() []int32 { return (*l.list)[l.start:] }

// discard takes the line off its list.
func (l *line) discard() { *l.list = (*l.list)[:l.start] }

// repeat appends a row's number for each entry of the line.
func (l *line) repeat(rows []int32, row int32) []int32 {
	first := len(rows)
	rows = flat.Grow(rows, int(l.length))[:first+int(l.length)]
	setAll(rows[first:], row)
	return rows
}

func setAll(s []int32, v int32) {
	const short = 32
	for k := range s[:min(len(s), short)] {
		s[k] = v
	}
	for done := short; done < len(s); done *= 2 {
		copy(s[done:], s[:done])
	}
}
