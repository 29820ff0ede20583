package explain

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A message names at most maxShown items of a list, and a table maxRows.
const maxShown, maxRows = 6, 20

// An item of a list comes from some statement of the model.
type item interface{ statement() any }

func (m Member) statement() any  { return statementOf(m.Name, m.Source) }
func (r Runaway) statement() any { return r.Name }

func subscript(index []int) string {
	if len(index) == 0 {
		return ""
	}
	return strings.ReplaceAll(fmt.Sprint(index), " ", ", ")
}

// entry names one entry of an expression.
func entry(index []int, of string) string {
	if len(index) == 0 {
		return of
	}
	return "entry " + subscript(index) + " of " + of
}

func onLine(source *graph.Source) string {
	if source == nil || source.Line == 0 {
		return ""
	}
	return " on line " + strconv.Itoa(source.Line)
}

// sentence joins the head of a list, of which more items were left out before.
func sentence[T item](list []T, more int, word func(T) string) string {
	head, rest := spread(list, maxShown, T.statement)
	var words []string
	for _, next := range head {
		words = append(words, word(next))
	}
	if more += rest; more > 0 {
		words = append(words, strconv.Itoa(more)+" more")
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

func (m Member) String() string {
	name := m.Name + subscript(m.Index)
	switch {
	case m.Kind == domain:
		name = "the domain of " + entry(m.Index, m.Name)
	case m.Kind != constraint:
		name = "the " + m.Kind + " of " + name
	case m.Name == "":
		name = entry(m.Index, "the constraint")
	}
	switch name += onLine(m.Source); {
	case m.Where != "":
		name += " where " + m.Where
	case m.Pass >= 0:
		name += " in pass " + strconv.Itoa(m.Pass) + " counting from 0"
	}
	return name
}

func (m Member) violated() string {
	if m.Violation > 0 {
		return fmt.Sprintf("violated by %.3g", m.Violation)
	}
	return ""
}

func (c Conflict) String() string {
	text := sentence(c.Members, c.More, func(m Member) string {
		if by := m.violated(); by != "" {
			return m.String() + " (" + by + ")"
		}
		return m.String()
	})
	if len(c.Members) == 1 {
		text += " cannot hold"
	} else {
		text += " cannot hold together"
	}
	if !c.Global {
		text += " near the last point (this is a local verdict: another start may succeed)"
	}
	return text
}

func (r Runaway) limit() string {
	return strings.ToLower(strconv.FormatFloat(r.Limit, 'g', 6, 64))
}

func (n *InvalidNumber) String() string {
	arguments := make([]string, len(n.Arguments))
	for k, v := range n.Arguments {
		arguments[k] = strconv.FormatFloat(v, 'g', 6, 64)
	}
	operation := n.Atom + "(" + strings.Join(arguments, ", ") + ")"
	switch n.Atom {
	case "*":
		operation = strings.Join(arguments, " * ")
	case "+":
		operation = "a weighted sum of numbers up to " + arguments[0]
	}
	return fmt.Sprintf("in %s%s, %s%s is not finite", entry(n.Index, cmp.Or(n.Expression, "the model")), onLine(n.Source),
		[...]string{"", "the derivative of ", "the second derivative of "}[n.Derivative], operation)
}

// Others tells of the conflicts after the first, or is empty.
func (d *Diagnosis) Others() string {
	switch others := len(d.Conflicts) - 1 + d.MoreConflicts; {
	case others < 1:
		return ""
	case others == 1 && len(d.Conflicts) == 2:
		return "; also, " + d.Conflicts[1].String()
	default:
		return fmt.Sprintf("; there are at least %d conflicts in all", others+1)
	}
}

// String says the diagnosis in one line, which is empty if nothing was found.
func (d *Diagnosis) String() string {
	switch {
	case len(d.Conflicts) > 0:
		return d.Conflicts[0].String() + d.Others()
	case len(d.Runaways) > 0:
		return "the objective keeps improving as " + sentence(d.Runaways, d.MoreRunaways, func(r Runaway) string {
			return r.Name + subscript(r.Index) + " goes to " + r.limit()
		}) + "; a bound or a constraint may be missing"
	case d.Invalid != nil:
		return d.Invalid.String()
	}
	return ""
}

// A Table lists a part of a diagnosis for people.
type Table struct {
	Title string
	Rows  [][3]string
	// More counts the rows that are left out.
	More int
}

// Tables returns the conflicts and the runaways. The diagnosis may be nil.
func (d *Diagnosis) Tables() (tables []Table) {
	if d == nil {
		return nil
	}
	for k, c := range d.Conflicts {
		title := "conflict"
		if total := len(d.Conflicts) + d.MoreConflicts; total > 1 {
			title += fmt.Sprintf(" %d of %d", k+1, total)
		}
		if !c.Global {
			title += ", near the last point only"
		}
		if !c.Minimal {
			title += ", perhaps not the smallest"
		}
		tables = append(tables, table(title, c.Members, c.More, func(m Member) [3]string {
			text := ""
			if m.Source != nil && m.Kind == constraint {
				text, _, _ = strings.Cut(m.Source.Text, "\n")
			}
			return [3]string{m.String(), m.violated(), text}
		}))
	}
	if len(d.Runaways) > 0 {
		tables = append(tables, table("variables that run away", d.Runaways, d.MoreRunaways, func(r Runaway) [3]string {
			return [3]string{r.Name + subscript(r.Index), "to " + r.limit(), fmt.Sprintf("last at %.3g", r.Value)}
		}))
	}
	return tables
}

func table[T item](title string, list []T, more int, row func(T) [3]string) Table {
	head, rest := spread(list, maxRows, T.statement)
	t := Table{Title: title, More: more + rest}
	for _, next := range head {
		t.Rows = append(t.Rows, row(next))
	}
	return t
}
