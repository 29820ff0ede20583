// Package advice finds what is allowed in a model but likely a mistake: unused
// variables, starts outside bounds, redundant equalities and badly scaled
// rows. It serves checks only, so a solve pays nothing for it.
package advice

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// maxWarnings is the most of one kind that are spelt out, and maxNames the most names in one.
const maxWarnings, maxNames = 10, 4

// A review is a compiled model under examination, at its parameters' own values.
type review struct {
	problem  *canon.Problem
	instance *canon.Instance
	places   []canon.Place
	probes   []probe
}

// Warnings returns those of the rules, and then its own. Its result depends on the program alone.
func Warnings(program *engine.Program) []*graph.Diagnostic {
	warnings := slices.Clone(program.Summary().Warnings)
	problem, run, err := program.Smooth()
	if err != nil {
		return warnings // a solve tells of that
	}
	r := &review{problem: problem, places: problem.Places()}
	if r.instance, err = problem.Bind(nil); err != nil {
		return warnings
	}
	r.probes = r.probe(program, run)
	for _, check := range []func() *findings{r.unused, r.strayStarts, r.redundant, r.badlyScaled} {
		warnings = append(warnings, check().warnings()...)
	}
	return warnings
}

// findings holds the faults of one kind. Those of one statement make one warning, however often a loop ran it.
type findings struct {
	// what names several of them, such as "badly scaled rows".
	what     string
	list     []*finding
	byPlace  map[any]*finding
	unlisted int
	// rest is the place of the first that is not listed.
	rest *graph.Source
}

type finding struct {
	graph.Diagnostic
	others int
}

// add counts a fault, and has it described only if it is to be shown.
func (f *findings) add(source *graph.Source, describe func() (cause, fix string)) {
	var place any = new(int) // a place of its own
	if source != nil && source.Line > 0 {
		place = graph.Source{File: source.File, Line: source.Line, Column: source.Column}
	}
	switch known := f.byPlace[place]; {
	case known != nil:
		known.others++
	case len(f.list) == maxWarnings:
		if f.unlisted++; f.unlisted == 1 {
			f.rest = source
		}
	default:
		if f.byPlace == nil {
			f.byPlace = map[any]*finding{}
		}
		found := &finding{Diagnostic: graph.Diagnostic{Source: source}}
		found.Cause, found.Fix = describe()
		f.list, f.byPlace[place] = append(f.list, found), found
	}
}

func (f *findings) warnings() (warnings []*graph.Diagnostic) {
	for _, found := range f.list {
		if found.others > 0 {
			found.Cause += fmt.Sprintf(" (and %d more from this statement)", found.others)
		}
		warnings = append(warnings, &found.Diagnostic)
	}
	if f.unlisted > 0 {
		warnings = append(warnings, &graph.Diagnostic{Source: f.rest, Cause: fmt.Sprintf("%s: %d more, from here on", f.what, f.unlisted)})
	}
	return warnings
}

// enumerate lists n names in prose, and only counts the end of a long list.
func enumerate(n int, name func(i int) string) string {
	var names []string
	for i := range min(n, maxNames) {
		names = append(names, name(i))
	}
	if n > maxNames {
		names[maxNames-1] = fmt.Sprintf("%d more", n-maxNames+1)
	}
	last := len(names) - 1
	if last < 1 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

// constraint returns the one that a row of the model is an entry of.
func (r *review) constraint(row int) *graph.Constraint {
	m := r.problem.Model
	return &m.Written.Constraints[m.Rows[row].Constraint]
}

func (r *review) rowName(row int) string { return r.problem.Model.RowName(r.problem.Model.Rows[row]) }
