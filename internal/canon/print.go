package canon

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Write prints the smooth problem for people, one scalar to a line. Auxiliary
// variables are _t0, _t1, …; expressions that are shared or long are named _e0, _e1, ….
func (run *Run) Write(w io.Writer) error {
	p := run.in.p
	pr := &printer{run: run, out: bufio.NewWriter(w), text: make([]string, len(p.Smooth.Nodes))}
	pr.variables()
	pr.definitions()
	note := ""
	if p.Model.Written.Maximize {
		note = "  # the negated objective"
	}
	pr.printf("minimize %s%s\n", pr.text[p.Smooth.Objective], note)
	for i, r := range p.rows {
		body := p.Smooth.Rows[i]
		about := "for " + describe(p.Smooth.DAG, body)
		if r.written >= 0 {
			about = p.Model.RowName(p.Model.Rows[r.written])
		}
		pr.printf("subject to %s  # %s\n", bounded(pr.text[body], run.RowLower[i], run.RowUpper[i]), about)
	}
	return pr.out.Flush()
}

type printer struct {
	run  *Run
	out  *bufio.Writer
	text []string // of each node
}

// printf leaves a failure for Flush to report.
func (pr *printer) printf(format string, args ...any) { _, _ = fmt.Fprintf(pr.out, format, args...) }

func number(v float64) string { return strconv.FormatFloat(v+0, 'g', -1, 64) }

func bounded(text string, lo, hi float64) string {
	switch {
	case lo == hi:
		return text + " == " + number(lo)
	case math.IsInf(lo, -1):
		return text + " <= " + number(hi)
	case math.IsInf(hi, 1):
		return text + " >= " + number(lo)
	}
	return number(lo) + " <= " + text + " <= " + number(hi)
}

func (pr *printer) variables() {
	p := pr.run.in.p
	for i, name := range p.VariableNames() {
		id, about := p.Smooth.Variables[i], ""
		if pr.text[id] = name; p.variables[i].unknown < 0 {
			about = "  # for " + describe(p.Smooth.DAG, id)
		}
		pr.printf("variable %s in %v, start %s%s\n", pr.text[id], graph.Interval{Lo: pr.run.Lower[i], Hi: pr.run.Upper[i]}, number(pr.run.Start[i]), about)
	}
}

// definitions finds the text of every node in use. Naming the long ones keeps the whole linear in size.
func (pr *printer) definitions() {
	const short, long = 12, 100
	smooth := pr.run.in.p.Smooth
	uses, inner := make([]int, len(smooth.Nodes)), make([]bool, len(smooth.Nodes))
	uses[smooth.Objective]++
	for _, id := range smooth.Rows {
		uses[id]++
	}
	for id := flat.ID(len(uses) - 1); id >= 0; id-- {
		if uses[id] > 0 && smooth.Nodes[id].Varies {
			for _, arg := range smooth.Args(id) {
				uses[arg]++
				inner[arg] = true
			}
		}
	}
	named := 0
	for i, n := range smooth.Nodes {
		if uses[i] == 0 || n.Op == flat.Variable {
			continue
		}
		text := pr.expression(flat.ID(i))
		if n.Varies && (uses[i] > 1 && len(text) > short || inner[i] && len(text) > long) {
			name := "_e" + strconv.Itoa(named)
			pr.printf("%s = %s\n", name, text)
			text, named = name, named+1
		}
		pr.text[i] = text
	}
}

func (pr *printer) expression(id flat.ID) string {
	smooth := pr.run.in.p.Smooth
	n, args := smooth.Nodes[id], smooth.Args(id)
	switch {
	case !n.Varies:
		return number(pr.run.Values[id])
	case n.Op == flat.Product:
		return pr.factor(args[0]) + " * " + pr.factor(args[1])
	case n.Op == flat.Call:
		texts := make([]string, len(args))
		for k, arg := range args {
			texts[k] = pr.text[arg]
		}
		return smooth.Atom(id).Name + "(" + strings.Join(texts, ", ") + ")"
	}
	var b strings.Builder
	signed := func(c float64, text string) {
		switch {
		case b.Len() > 0 && c < 0:
			b.WriteString(" - ")
		case b.Len() > 0:
			b.WriteString(" + ")
		case c < 0:
			b.WriteString("-")
		}
		b.WriteString(text)
	}
	for k, c := range smooth.Coefs(id) {
		if text := pr.factor(args[k]); math.Abs(c) == 1 {
			signed(c, text)
		} else {
			signed(c, number(math.Abs(c))+" * "+text)
		}
	}
	if offset := smooth.Offset(id); offset != 0 {
		signed(offset, number(math.Abs(offset)))
	}
	return b.String()
}

// factor returns the text of a node, in brackets if it is a sum that has no name.
func (pr *printer) factor(id flat.ID) string {
	text, op := pr.text[id], pr.run.in.p.Smooth.Nodes[id].Op
	if (op == flat.Linear || op == flat.Dense) && strings.Contains(text, " ") || strings.HasPrefix(text, "-") {
		return "(" + text + ")"
	}
	return text
}
