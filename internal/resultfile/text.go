package resultfile

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

const (
	// A list of more than maxShown items shows only shownAtEachEnd at each end.
	maxShown, shownAtEachEnd = 8, 3
	// Significant digits. A solver's usual tolerance vouches for no more.
	objectiveDigits, valueDigits, violationDigits = 8, 6, 2
)

// WriteText writes the result for people. Unless the point is an answer it
// says so first, and gives neither duals nor reports.
func (r *Result) WriteText(w io.Writer) error {
	var p page
	part := r.Outcome.Part
	if part != nil {
		p.field("shard", fmt.Sprintf("%v, with %d of the %d runs; nlpx merge gives the best of all", part.Shard, len(r.Outcome.Runs), part.Rules.Total))
	}
	switch {
	case r.Outcome.IsEmptyPart():
	case r.Outcome.Status.OK():
		r.describeAnswer(&p)
	default:
		r.describeFailure(&p)
	}
	r.describeOptima(&p)
	r.describeRuns(&p)
	if p.abbreviated {
		p.WriteString("\n--json gives every entry.\n")
	}
	_, err := io.WriteString(w, p.String())
	return err
}

func (r *Result) describeAnswer(p *page) {
	o := r.Outcome
	kind := "a local optimum"
	switch {
	case r.Model.Objective == nil:
		kind = "a feasible point"
	case o.Global:
		kind = "a global optimum"
	}
	p.field("status", fmt.Sprintf("%s (%s)", o.Status, kind))
	p.field("message", o.Message)
	if r.Model.Objective != nil {
		p.field("objective", rounded(o.Objective, objectiveDigits))
	}
	r.describeRun(p)
	p.section("variables", r.variables())
	p.section("duals", r.duals(false))
	p.section("reports", r.reports())
}

func (r *Result) describeFailure(p *page) {
	p.field("status", fmt.Sprintf("NOT SOLVED (%s)", r.Outcome.Status))
	p.field("message", r.Outcome.Message)
	r.describeRun(p)
	p.causes(r.Outcome.Diagnosis)
	title := "last point, not an answer"
	if r.Model.Objective != nil {
		title += "; the objective there is " + rounded(r.Outcome.Objective, objectiveDigits)
	}
	p.section(title, r.variables())
}

func (r *Result) describeRun(p *page) {
	p.field("violation", rounded(r.Outcome.Violation, violationDigits))
	unit := "iterations"
	if r.Outcome.Iterations == 1 {
		unit = "iteration"
	}
	p.field("solver", fmt.Sprintf("%s, %d %s, %v", r.SolverName, r.Outcome.Iterations, unit, r.Total.Round(time.Millisecond)))
	p.field("runs", tally(r.Outcome.Runs))
}

// A page is the text being built.
type page struct {
	strings.Builder
	abbreviated bool
}

func (p *page) field(name, value string) {
	if value != "" {
		fmt.Fprintf(p, "%-10s %s\n", name, value)
	}
}

func (p *page) section(title string, entries []*entry) {
	if len(entries) == 0 {
		return
	}
	width := 0
	for _, e := range entries {
		width = max(width, utf8.RuneCountInString(e.name))
	}
	p.WriteString("\n" + title + "\n")
	for _, e := range entries {
		head := fmt.Sprintf("  %-*s = ", width, e.name)
		indent := strings.Repeat(" ", utf8.RuneCountInString(head))
		p.WriteString(head + strings.ReplaceAll(p.entry(e), "\n", "\n"+indent) + "\n")
	}
}

func (p *page) entry(e *entry) string {
	first := e.values[0]
	if e.isList {
		return p.list(len(e.values), first.Shape().Rank() > 0, func(i int) string { return p.array(e.values[i]) })
	}
	text := p.array(first)
	if slices.ContainsFunc(first.Shape().Dims(), func(n int) bool { return n > maxShown }) {
		text += "  shape " + first.Shape().String()
	}
	return text
}

func (p *page) array(a *graph.Array) string {
	row := func(first, length int) string {
		return p.list(length, false, func(j int) string { return rounded(a.At(first+j), valueDigits) })
	}
	switch dims := a.Shape().Dims(); len(dims) {
	case 0:
		return rounded(a.At(0), valueDigits)
	case 1:
		return row(0, dims[0])
	default:
		return p.list(dims[0], true, func(i int) string { return row(i*dims[1], dims[1]) })
	}
}

// list shows n items in brackets, side by side or stacked, without the middle of a long list.
func (p *page) list(n int, stacked bool, item func(i int) string) string {
	var items []string
	for i := 0; i < n; i++ {
		if n > maxShown && i == shownAtEachEnd {
			items, i, p.abbreviated = append(items, "..."), n-shownAtEachEnd, true
		}
		items = append(items, item(i))
	}
	if stacked {
		return "[" + strings.ReplaceAll(strings.Join(items, ",\n"), "\n", "\n ") + "]"
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func rounded(v float64, digits int) string {
	if math.IsNaN(v) {
		return "undefined"
	}
	return strconv.FormatFloat(withoutNegativeZero(v), 'g', digits, 64)
}
