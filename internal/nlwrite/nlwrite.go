// Package nlwrite writes a smooth problem as an .nl file, which any AMPL solver
// reads. The format is that of Gay, "Writing .nl Files".
//
// Each row and the objective is split into a linear part and nonlinear terms.
// A subexpression that those share becomes a defined variable, so the file
// grows only with the DAG and the Jacobian's pattern.
package nlwrite

import (
	"fmt"
	"io"
	"strings"

	"github.com/nlpx-go/nlpx/internal/atomicfile"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A File is a smooth problem that is ready to be written.
type File struct {
	*layout
	run      *canon.Run
	maximize bool
	// The names are in the file's order. That of the objective follows the rows'.
	variableNames, rowNames []string
}

// New lays out a problem with the numbers of a run. If the format cannot hold
// it, the error is a [*graph.Diagnostic].
func New(p *canon.Problem, run *canon.Run) (*File, error) {
	written := p.Model.Written
	switch {
	case run.Infeasible != "":
		// The smooth problem may lack the constraint that is false.
		return nil, &graph.Diagnostic{Cause: "no point is feasible, so there is no problem to write: " + run.Infeasible, Fix: "correct that bound or constraint"}
	case len(p.Smooth.Variables) == 0:
		return nil, &graph.Diagnostic{
			Source: written.Source, Cause: "the smooth problem has no variable, and an .nl file needs one",
			Fix: "solve the model with nlpx solve",
		}
	}
	sense := 1.0
	if written.Maximize {
		sense = -1 // undoes the negation that made it a minimization
	}
	l, err := newLayout(p.Smooth, run.Values, sense)
	if err != nil {
		return nil, err
	}
	f := &File{layout: l, run: run, maximize: written.Maximize}
	variableNames, rowNames := p.VariableNames(), p.RowNames()
	for _, id := range l.variables {
		f.variableNames = append(f.variableNames, variableNames[l.Nodes[id].Index])
	}
	for _, row := range l.rowOrder {
		f.rowNames = append(f.rowNames, rowNames[row])
	}
	f.rowNames = append(f.rowNames, "_objective")
	return f, nil
}

// Paths returns those of the .nl, .col and .row files of a stub, which may end in .nl.
func Paths(stub string) [3]string {
	stub = strings.TrimSuffix(stub, ".nl")
	return [...]string{stub + ".nl", stub + ".col", stub + ".row"}
}

// Save writes the files of [Paths]. Each is replaced in one step, and none unless all can be.
func (f *File) Save(stub string) error {
	paths := Paths(stub)
	for _, path := range paths {
		if err := atomicfile.Check(path); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
	}
	for i, fill := range [...]func(io.Writer) error{f.WriteNL, lines(f.variableNames), lines(f.rowNames)} {
		if err := atomicfile.Write(paths[i], fill); err != nil {
			return fmt.Errorf("cannot write %s: %w", paths[i], err)
		}
	}
	return nil
}

func lines(names []string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, strings.Join(names, "\n")+"\n")
		return err
	}
}
