// Package resultfile is the result of a solve as a command gives it: JSON, CSV
// and workbooks, which can be read back as a start, and a short text for people.
package resultfile

import (
	"strconv"
	"time"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// format is the version of the stored forms. It rises only when a key is removed
// or changes its meaning.
const format = 1

// FormatVersion returns the "format" of the results that this program writes, the newest that it reads.
func FormatVersion() int { return format }

// Result is the outcome of a solve, with what only the caller knows about it.
type Result struct {
	Model      *graph.Model
	Outcome    *engine.Result
	SolverName string
	// Read and Compile are the times before the solve, and Total that of everything.
	Read, Compile, Total time.Duration
	// Origin is written only with the result of a shard.
	Origin Origin
}

// An entry holds the values that share a name. Unless it is a list, there is one.
type entry struct {
	name   string
	values []*graph.Array
	isList bool
}

// A section holds entries in the order in which their names first came.
type section struct {
	entries []*entry
	byName  map[string]*entry
}

func (s *section) add(name string, value *graph.Array, inLoop bool) {
	if e, ok := s.byName[name]; ok {
		e.values, e.isList = append(e.values, value), true
		return
	}
	if s.byName == nil {
		s.byName = map[string]*entry{}
	}
	e := &entry{name, []*graph.Array{value}, inLoop}
	s.entries, s.byName[name] = append(s.entries, e), e
}

func (r *Result) variables() []*entry {
	var s section
	for _, v := range r.Outcome.Variables {
		s.add(v.Variable.Name, v.Value, false)
	}
	return s.entries
}

func (r *Result) reports() []*entry {
	var s section
	for i, value := range r.Outcome.Reports {
		report := backstage.Reports(r.Model)[i]
		s.add(report.Name, value, report.InLoop)
	}
	return s.entries
}

// duals keys each constraint by its label. The others are keyed by their line, or else left out.
func (r *Result) duals(unlabelledToo bool) []*entry {
	var s section
	for i, value := range r.Outcome.Duals {
		c := &r.Model.Constraints[i]
		key := c.Label
		if key == "" && unlabelledToo && c.Source != nil {
			key = strconv.Itoa(c.Source.Line)
		}
		if key != "" {
			s.add(key, value, backstage.LoopOf(c).InLoop)
		}
	}
	return s.entries
}

// withoutNegativeZero spares readers a sign that means nothing.
func withoutNegativeZero(v float64) float64 {
	if v == 0 {
		return 0
	}
	return v
}
