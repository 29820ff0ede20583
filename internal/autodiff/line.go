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
	// The line may open with a few stretches, whose columns need no stamps.
	stretches []stretch
}

// A stretch is the columns from low to high, in order from a place on.
type stretch struct{ low, high, place int32 }

const mostStretches = 4

// begin starts a line.
func (l *line) begin(list *[]int32) {
	l.first += l.length
	if checkSize(len(*list)); l.first > 1<<30 {
		clear(l.stamps)
		l.first = 1
	}
	l.list, l.start, l.length = list, int32(len(*list)), 0
	l.stretches = l.stretches[:0]
}

// place returns the index in the line of a column, which it adds if need be.
func (l *line) place(col int32) int32 {
	if k := l.stamps[col] - l.first; k >= 0 {
		return k
	}
	return l.placeUnstamped(col)
}

func (l *line) placeUnstamped(col int32) int32 {
	if s := l.stretchWithin(col, col); s != nil {
		return s.place + col - s.low
	}
	k := l.length
	l.stamps[col], l.length = l.first+k, k+1
	flat.Push(l.list, col)
	return k
}

// stretchWithin returns a stretch that has a column from low to high, or nil.
func (l *line) stretchWithin(low, high int32) *stretch {
	for i := range l.stretches {
		if s := &l.stretches[i]; s.low <= high && low <= s.high {
			return s
		}
	}
	return nil
}

// placeAscending is placeAll for columns in order. It need not read them if they are consecutive.
func (l *line) placeAscending(cols []int32) (first int32, inOrder bool) {
	own := stretch{cols[0], cols[len(cols)-1], l.length}
	if int(own.high-own.low) == len(cols)-1 {
		s := l.stretchWithin(own.low, own.high)
		if s != nil && s.low <= own.low && own.high <= s.high {
			return s.place + own.low - s.low, true
		}
		if s == nil && l.addStretch(own) {
			*l.list, l.length = append(flat.Grow(*l.list, len(cols)), cols...), l.length+int32(len(cols))
			return own.place, true
		}
	}
	return l.placeAll(cols)
}

// addStretch fails if the line has a stamp, which could be that of one of the columns.
func (l *line) addStretch(s stretch) bool {
	if l.length > 0 {
		if len(l.stretches) == 0 {
			return false
		}
		switch last := &l.stretches[len(l.stretches)-1]; {
		case last.place+last.high-last.low+1 != l.length:
			return false
		case last.high+1 == s.low:
			last.high = s.high
			return true
		case len(l.stretches) == mostStretches:
			return false
		}
	}
	l.stretches = append(l.stretches, s)
	return true
}

// placeAll places distinct columns. It returns the index of the first, and whether the others follow it in order.
func (l *line) placeAll(cols []int32) (first int32, inOrder bool) {
	// Mostly all are new.
	stamps, next, fresh := l.stamps, l.first+l.length, 0
	for _, col := range cols {
		if stamps[col] >= l.first || l.stretchWithin(col, col) != nil {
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
