package ldl

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// dealEntries gives each front the entries of its own rows, by their labels: the
// runs in its plan, and the others in the list that it returns for each front.
func (a *Analysis) dealEntries() func(front int) []entry {
	label, frontOf := inverse(a.order), make([]int32, len(a.order))
	for k := range a.fronts {
		for i := a.fronts[k].first; i < a.fronts[k].end; i++ {
			frontOf[a.order[i]] = int32(k)
		}
	}
	lists := [...][]entry{a.pattern.singles, a.dealRuns(label, frontOf)}
	// Counting two places ahead leaves the starts in place once the lists are filled.
	starts := make([]int32, len(a.fronts)+2)
	for _, list := range lists {
		for _, e := range list {
			starts[min(frontOf[e.row], frontOf[e.col])+2]++
		}
	}
	for k := 1; k < len(starts); k++ {
		starts[k] += starts[k-1]
	}
	dealt := make([]entry, starts[len(starts)-1])
	for _, list := range lists {
		for _, e := range list {
			i, j, next := label[e.row], label[e.col], &starts[min(frontOf[e.row], frontOf[e.col])+1]
			dealt[*next] = entry{max(i, j), min(i, j), e.source}
			*next++
		}
	}
	return func(front int) []entry { return dealt[starts[front]:starts[front+1]] }
}

// dealRuns cuts the runs into pieces that lie along one row or one column of a
// front's lower triangle. It returns the entries of those that are too short.
func (a *Analysis) dealRuns(label, frontOf []int32) (crumbs []entry) {
	for _, r := range a.pattern.runs {
		i, labels, fronts := label[r.row], label[r.col:][:r.length], frontOf[r.col:][:r.length]
		for k := int32(0); k < r.length; {
			start, front := k, min(frontOf[r.row], fronts[k])
			for k++; k < r.length && labels[k] == labels[k-1]+1 && labels[k] != i+1 && min(frontOf[r.row], fronts[k]) == front; {
				k++
			}
			if k-start >= shortestRun {
				f := &a.fronts[front]
				f.runs = append(f.runs, run{entry{i, labels[start], r.source + start}, k - start})
				continue
			}
			for ; start < k; start++ {
				crumbs = append(crumbs, entry{r.row, r.col + start, r.source + start})
			}
		}
	}
	return crumbs
}

// placeRows gives each front the rows of its own entries and those that its
// children pass on, about total in all, and finds the places of both.
func (a *Analysis) placeRows(entriesOf func(front int) []entry, total int) {
	set := rowSet{seenBy: filled(len(a.order), none), rows: make([]int32, 0, total)}
	place, inParent := make([]uint16, len(a.order)), make([]uint16, 0, total)
	count := 0
	for k := range a.fronts {
		count += len(entriesOf(k))
	}
	a.singles = make([]placedEntry, 0, count)
	var waiting []*frontPlan
	for k := range a.fronts {
		f, entries := &a.fronts[k], entriesOf(k)
		children := waiting[len(waiting)-int(f.children):]
		f.below = set.below(f, entries, children)
		for at, i := range f.below {
			place[i] = uint16(at)
		}
		for i := f.first; i < f.end; i++ {
			place[i] = uint16(len(f.below) + int(i-f.first))
		}
		f.singles = span{int32(len(a.singles)), int32(len(a.singles) + len(entries))}
		for _, e := range entries {
			a.singles = append(a.singles, placedEntry{place[e.row], place[e.col], e.source})
		}
		for at := range f.runs {
			r := &f.runs[at]
			r.row, r.col = int32(place[r.row]), int32(place[r.col])
		}
		for _, child := range children {
			for _, i := range child.below {
				inParent = append(inParent, place[i])
			}
			child.inParent = inParent[len(inParent)-len(child.below):]
			f.inherits = len(f.below) > kernel.TriangleOrder && slices.Equal(child.below, f.below)
		}
		waiting = append(waiting[:len(waiting)-len(children)], f)
	}
}

// A rowSet collects the rows below one front after another.
type rowSet struct{ seenBy, rows []int32 }

func (s *rowSet) below(f *frontPlan, entries []entry, children []*frontPlan) []int32 {
	start := len(s.rows)
	for _, child := range children {
		for _, i := range child.below {
			s.add(i, f.first)
		}
	}
	for _, e := range entries {
		s.add(e.col, f.first)
	}
	for _, r := range f.runs {
		s.add(r.row, f.first)
		for i := r.col; i < min(r.col+r.length, f.first); i++ {
			s.add(i, f.first)
		}
	}
	slices.Sort(s.rows[start:])
	return s.rows[start:]
}

func (s *rowSet) add(i, first int32) {
	if i < first && s.seenBy[i] != first {
		s.seenBy[i], s.rows = first, append(s.rows, i)
	}
}
