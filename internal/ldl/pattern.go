package ldl

// A pattern lists the entries of a matrix. Those of dense blocks form runs,
// which take no room and suit vector instructions.
type pattern struct {
	singles []entry
	runs    []run
}

// An entry has the value at index source.
type entry struct{ row, col, source int32 }

// A run is an entry and those that follow it, both in its row and among the values.
type run struct {
	entry
	length int32
}

const shortestRun = 8

func newPattern(rows, cols []int32) pattern {
	var p pattern
	singles := len(rows)
	for k := 0; k+shortestRun <= len(rows); k++ {
		fixed, moving := rows, cols
		if rows[k+1] != rows[k] {
			fixed, moving = cols, rows
		}
		end := k + 1
		for end < len(rows) && fixed[end] == fixed[k] && moving[end] == moving[end-1]+1 {
			end++
		}
		if end-k >= shortestRun {
			p.runs = append(p.runs, run{entry{fixed[k], moving[k], int32(k)}, int32(end - k)})
			singles, k = singles-(end-k), end-1
		}
	}
	p.singles = make([]entry, 0, singles)
	for k, runs := int32(0), p.runs; int(k) < len(rows); {
		if len(runs) > 0 && runs[0].source == k {
			k, runs = k+runs[0].length, runs[1:]
		} else {
			p.singles = append(p.singles, entry{rows[k], cols[k], k})
			k++
		}
	}
	return p
}

// all yields every entry.
func (p *pattern) all(yield func(entry) bool) {
	for _, e := range p.singles {
		if !yield(e) {
			return
		}
	}
	for _, r := range p.runs {
		for k := range r.length {
			if !yield(entry{r.row, r.col + k, r.source + k}) {
				return
			}
		}
	}
}
