// Package nl reads AMPL's .nl files, in text and in binary, into models.
//
// The format is that of Gay, "Writing .nl Files", Sandia report SAND2005-7907P.
package nl

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A File is what a .nl file and the name files beside it hold.
type File struct {
	// Model declares one vector x in the file's order. Its constraint i is row
	// i, with the body on the left, and its objective is the file's first.
	Model *graph.Model
	// Options are those of the header, without their count. A .sol file echoes
	// them, and BoundTolerance too if the second one is 3.
	Options        []int
	BoundTolerance float64
	Binary         bool

	Variables, Constraints, Objectives int
	// Duals has a start for each constraint, or is nil.
	Duals    []float64
	Suffixes []Suffix
	// The names come from the .col and .row files, or else are x[j] and c[i].
	VariableNames, ConstraintNames []string
	Warnings                       []*graph.Diagnostic
}

// A Suffix attaches Values[k] to the item Indices[k], and zero to the others.
type Suffix struct {
	Name    string
	On      Items
	Indices []int
	Values  []float64
}

// Items says what a suffix is attached to.
type Items int

// The items, numbered as in the file.
const (
	OnVariables Items = iota
	OnConstraints
	OnObjectives
	OnProblem
)

// Rules returns the first violation of the rules in a model, as canon.Check does.
type Rules func(*graph.Model) error

// Load reads a .nl file. The rules decide how its nonsmooth operations are
// stated. An error is a [*graph.Diagnostic].
func Load(path string, rules Rules) (*File, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, unreadable(path, err, "give the path of a .nl file")
	}
	return load(path, data, rules)
}

func unreadable(path string, err error, fix string) *graph.Diagnostic {
	if r, ok := errors.AsType[*limits.Refusal](err); ok {
		err, fix = errors.New(r.Cause), r.Fix
	}
	if onPath := (*fs.PathError)(nil); errors.As(err, &onPath) {
		err = onPath.Err
	}
	return &graph.Diagnostic{Source: &graph.Source{File: path}, Cause: "cannot read the file: " + err.Error(), Fix: fix}
}

func load(path string, data []byte, rules Rules) (*File, error) {
	p, err := parse(path, asWritten(data))
	if err != nil {
		return nil, err
	}
	f := &File{
		Options: p.options, BoundTolerance: p.boundTolerance, Binary: p.where.order != nil,
		Variables: len(p.start), Constraints: len(p.rows), Objectives: len(p.objectives),
		Duals: p.duals, Suffixes: p.suffixes,
	}
	stub := path
	if extension := filepath.Ext(path); strings.EqualFold(extension, ".nl") {
		stub = strings.TrimSuffix(path, extension)
	}
	f.VariableNames = f.names(stub+".col", "x", f.Variables)
	f.ConstraintNames = f.names(stub+".row", "c", f.Constraints)
	if f.Objectives > 1 {
		f.Warnings = append(f.Warnings, p.where.diagnostic(p.objectives[1].place,
			fmt.Sprintf("the file has %d objectives, and only the first is used", f.Objectives),
			"drop the others, or combine them into one"))
	}
	nominals, err := f.nominals(p)
	if err != nil {
		return nil, err
	}
	if err := f.build(p, rules); err != nil {
		return nil, err
	}
	backstage.SetNominals(f.Model, nominals)
	return f, nil
}

// build makes the model from standard atoms if the rules allow that, and otherwise from piecewise ones.
func (f *File) build(p *problem, rules Rules) (err error) {
	b := newBuilder(p, false)
	if f.Model, err = b.model(f.ConstraintNames); err != nil {
		return err
	}
	breach := b.jump
	if breach == nil && b.kinked {
		errors.As(rules(f.Model), &breach)
	}
	if breach == nil {
		return nil
	}
	f.Warnings = append(f.Warnings, &graph.Diagnostic{
		Source: breach.Source,
		Cause:  breach.Cause + "; the model is differentiated piece by piece, so the solver may stall where two pieces meet",
		Fix:    breach.Fix,
	})
	if b.kinked {
		f.Model, err = newBuilder(p, true).model(f.ConstraintNames)
	}
	return err
}
