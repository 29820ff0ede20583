package resultfile

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/nlpx-go/nlpx/internal/explain"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// diagnosis writes only the kind of cause that was found.
func (e *encoder) diagnosis(d *explain.Diagnosis) {
	e.object(func() {
		if len(d.Conflicts) > 0 {
			each(e.key("conflicts"), d.Conflicts, e.conflict)
			e.key("more_conflicts").integer(d.MoreConflicts)
		}
		if len(d.Runaways) > 0 {
			each(e.key("runaways"), d.Runaways, e.runaway)
			e.key("more_runaways").integer(d.MoreRunaways)
		}
		if d.Invalid != nil {
			e.key("invalid").invalid(d.Invalid)
		}
	})
}

func each[T any](e *encoder, items []T, write func(T)) {
	e.list(func() {
		for _, item := range items {
			write(item)
		}
	})
}

func (e *encoder) conflict(c explain.Conflict) {
	e.object(func() {
		each(e.key("members"), c.Members, e.member)
		e.key("more").integer(c.More)
		e.key("global").boolean(c.Global)
		e.key("minimal").boolean(c.Minimal)
	})
}

func (e *encoder) member(m explain.Member) {
	e.object(func() {
		e.key("kind").text(m.Kind)
		e.key("name").text(m.Name)
		e.lineAndIndex(m.Source, m.Index)
		if m.Pass >= 0 {
			e.key("pass").integer(m.Pass)
		}
		if m.Where != "" {
			e.key("where").text(m.Where)
		}
		e.key("violation").number(m.Violation)
	})
}

func (e *encoder) runaway(r explain.Runaway) {
	e.object(func() {
		e.key("name").text(r.Name)
		e.lineAndIndex(nil, r.Index)
		e.key("direction").integer(r.Direction)
		e.key("value").number(r.Value)
		e.key("limit").number(r.Limit)
	})
}

func (e *encoder) invalid(n *explain.InvalidNumber) {
	e.object(func() {
		e.key("atom").text(n.Atom)
		e.key("expression").text(n.Expression)
		e.lineAndIndex(n.Source, n.Index)
		each(e.key("arguments"), n.Arguments, e.number)
		e.key("derivative").integer(n.Derivative)
	})
}

func (e *encoder) lineAndIndex(source *graph.Source, index []int) {
	if source != nil && source.Line > 0 {
		e.key("line").integer(source.Line)
	}
	if source != nil && e.exact {
		e.key("source").object(func() {
			e.key("line").integer(source.Line)
			e.key("column").integer(source.Column)
			e.key("text").text(source.Text)
		})
	}
	each(e.key("index"), index, e.integer)
}

// causes lists a diagnosis, which may be nil.
func (p *page) causes(d *explain.Diagnosis) {
	for _, table := range d.Tables() {
		var widths [2]int
		for _, row := range table.Rows {
			for k := range widths {
				widths[k] = max(widths[k], utf8.RuneCountInString(row[k]))
			}
		}
		p.WriteString("\n" + table.Title + "\n")
		for _, row := range table.Rows {
			line := fmt.Sprintf("  %-*s  %-*s  %s", widths[0], row[0], widths[1], row[1], row[2])
			p.WriteString(strings.TrimRight(line, " ") + "\n")
		}
		if table.More > 0 {
			fmt.Fprintf(p, "  and %d more\n", table.More)
		}
	}
}
