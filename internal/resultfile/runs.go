package resultfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// maxTableRows is the length beyond which the text cuts a table short.
const maxTableRows = 20

func (e *encoder) runs(o *engine.Result) {
	last := len(o.Runs) - 1
	numbered := o.Part != nil || o.RunNumber(last) != last
	e.key("runs").list(func() {
		for i, run := range o.Runs {
			e.object(func() {
				if numbered {
					e.key("run").integer(o.RunNumber(i))
				}
				e.key("status").text(string(run.Status))
				e.key("message").text(run.Message)
				e.key("objective").number(run.Objective)
				e.key("violation").number(run.Violation)
				e.key("iterations").integer(run.Iterations)
			})
		}
	})
}

func (e *encoder) optima(o *engine.Result) {
	e.key("optima").list(func() {
		for _, optimum := range o.Optima {
			e.object(func() {
				e.key("objective").number(optimum.Objective)
				e.key("count").integer(optimum.Count)
				e.key("run").integer(o.RunNumber(optimum.Run))
			})
		}
	})
}

// tally counts the runs by status, the commonest first.
func tally(runs []engine.Run) string {
	counts := map[solver.Status]int{}
	for _, run := range runs {
		counts[run.Status]++
	}
	commonest := func(a, b solver.Status) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }
	var parts []string
	for _, status := range slices.SortedFunc(maps.Keys(counts), commonest) {
		parts = append(parts, fmt.Sprintf("%d %s", counts[status], status))
	}
	return strings.Join(parts, ", ")
}

func (r *Result) describeOptima(p *page) {
	if r.Model.Objective == nil {
		return
	}
	optima := r.Outcome.Optima
	p.table("distinct optima", "objective\truns\tbest run", len(optima), func(i int) string {
		return fmt.Sprintf("%s\t%d\t%d", rounded(optima[i].Objective, objectiveDigits), optima[i].Count, r.Outcome.RunNumber(optima[i].Run))
	})
}

func (r *Result) describeRuns(p *page) {
	p.table("runs", "run\tstatus\tobjective\tviolation\titerations", len(r.Outcome.Runs), func(i int) string {
		run := r.Outcome.Runs[i]
		return fmt.Sprintf("%d\t%s\t%s\t%s\t%d",
			r.Outcome.RunNumber(i), run.Status, rounded(run.Objective, objectiveDigits), rounded(run.Violation, violationDigits), run.Iterations)
	})
}

// table shows n rows, whose cells have tabs between them.
func (p *page) table(title, header string, n int, row func(i int) string) {
	if n == 0 {
		return
	}
	p.WriteString("\n" + title + "\n")
	w := tabwriter.NewWriter(p, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "  "+header)
	for i := range min(n, maxTableRows) {
		fmt.Fprintln(w, "  "+row(i))
	}
	_ = w.Flush() // a page takes any write
	if n > maxTableRows {
		fmt.Fprintf(p, "  ... and %d more\n", n-maxTableRows)
		p.abbreviated = true
	}
}
