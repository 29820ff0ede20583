package sweep

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A Tally counts results.
type Tally struct {
	Done, Total int

	byStatus map[solver.Status]int
	unsolved numberList
}

// Unsolved counts those of Done that have no answer.
func (t Tally) Unsolved() int { return t.unsolved.count }

// Failed counts those that have the status failed.
func (t Tally) Failed() int { return t.byStatus[solver.Failed] }

func (t *Tally) add(scenario int, status solver.Status) {
	if t.byStatus == nil {
		t.byStatus = map[solver.Status]int{}
	}
	t.Done++
	t.byStatus[status]++
	if !status.OK() {
		t.unsolved.add(scenario)
	}
}

// String reads as "5 scenarios: 3 solved, 2 failed; not solved: 0, 4".
func (t Tally) String() string {
	text := strconv.Itoa(t.Total) + " scenario"
	if t.Total != 1 {
		text += "s"
	}
	if t.Done < t.Total {
		text = fmt.Sprintf("%d of %s", t.Done, text)
	}
	commonest := func(a, b solver.Status) int { return cmp.Or(t.byStatus[b]-t.byStatus[a], cmp.Compare(b, a)) }
	separator := ": "
	for _, status := range slices.SortedFunc(maps.Keys(t.byStatus), commonest) {
		text, separator = fmt.Sprintf("%s%s%d %s", text, separator, t.byStatus[status], status), ", "
	}
	if t.Unsolved() > 0 {
		text += "; not solved: " + t.unsolved.String()
	}
	return text
}

// mostListed is the length beyond which a message cuts a list short.
const mostListed = 10

// A numberList counts scenarios, and remembers as many as a message names.
type numberList struct {
	count int
	first []string
}

func (l *numberList) add(scenario int) {
	if l.count++; l.count <= mostListed {
		l.first = append(l.first, strconv.Itoa(scenario))
	}
}

func (l numberList) String() string { return listed(l.first, l.count) }

// listed writes the first items of a list that has count of them.
func listed(items []string, count int) string {
	items = items[:min(len(items), mostListed)]
	text := strings.Join(items, ", ")
	if count > len(items) {
		text += fmt.Sprintf(" and %d more", count-len(items))
	}
	return text
}
