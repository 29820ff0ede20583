package rules

import (
	"fmt"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Check returns a [*graph.Diagnostic] for the first statement that breaks the rules, or nil.
func (a *Analysis) Check() error {
	if a.classes == nil {
		return nil
	}
	m := a.model
	if need := a.neededOfObjective(); a.classes[m.Objective]&need == 0 {
		rule := "an objective to minimize must be L-convex"
		if m.Written.Maximize {
			rule = "an objective to maximize must be L-concave"
		}
		return a.explain(statement{m.OriginsIn(-1), m.Written.Source, rule, "change the sense or the sign of the objective"}, m.Objective, need)
	}
	for _, row := range m.Rows {
		if need := needed(row); a.classes[row.Body]&need != need {
			d := a.explain(a.statementOf(row), row.Body, need)
			if label := m.Written.Constraints[row.Constraint].Label; label != "" {
				d.Cause += " (in the constraint " + label + ")"
			}
			return d
		}
	}
	return nil
}

// A statement is an objective or a constraint that breaks a rule.
type statement struct {
	dag       *flat.DAG // with the origins in this statement
	source    *graph.Source
	rule, fix string
}

func (a *Analysis) statementOf(row flat.Row) statement {
	c := &a.model.Written.Constraints[row.Constraint]
	s := statement{dag: a.model.OriginsIn(int(row.Constraint)), source: c.Source}
	switch {
	case c.Relation == graph.Equal:
		s.rule, s.fix = "both sides of an equality must be smooth", "if a bound is enough, write an inequality"
	case needed(row) == smooth:
		s.rule, s.fix = "an expression that is bounded on both sides must be smooth", "drop the bound that is not needed"
	default:
		s.rule = "the smaller side of an inequality must be L-convex, and the larger side L-concave"
		s.fix = "bound a nonsmooth convex atom only from above, and a nonsmooth concave one only from below"
	}
	return s
}

// explain walks down from a node that lacks a needed class to the smallest expression that is to blame.
func (a *Analysis) explain(s statement, id flat.ID, need class) *graph.Diagnostic {
	in := flat.Interpreter{DAG: a.model.DAG}
	for {
		if own := a.ownClass(id); own&need != need {
			return a.misplaced(s, id)
		}
		arg, moves := a.offendingArg(&in, id, need)
		if moves == 0 {
			return a.notMonotone(s, id, arg)
		}
		id, need = arg, through(need, moves)
	}
}

// offendingArg returns the first argument that costs a node the needed class, and how the node moves with it.
func (a *Analysis) offendingArg(in *flat.Interpreter, id flat.ID, need class) (flat.ID, graph.Monotonicity) {
	m := a.model
	ranges := a.argRanges(in, id)
	for k, arg := range m.Args(id) {
		if moves := a.movesWith(id, k, ranges); through(a.classes[arg], moves)&need != need {
			return arg, moves
		}
	}
	panic("rules: a node lacks a class that all its arguments allow")
}

// misplaced blames a nonsmooth atom that bends the wrong way for where it stands.
func (a *Analysis) misplaced(s statement, id flat.ID) *graph.Diagnostic {
	atom := a.model.Atom(id)
	return &graph.Diagnostic{
		Source: s.placeOf(id),
		Cause:  fmt.Sprintf("%s is %v, which breaks the DNLP rule that %s", textOf(s.dag, id), atom.Class, s.rule),
		Fix:    withInstead(s.fix, s.dag, id),
	}
}

// notMonotone blames an operation that is not monotone in a nonsmooth argument.
func (a *Analysis) notMonotone(s statement, id, arg flat.ID) *graph.Diagnostic {
	atom := a.nonsmoothBelow(arg)
	operation, fix := "the product", "give the other factor a known sign, with bounds on its variables"
	if a.model.Nodes[id].Op == flat.Call {
		operation = nameOf(s.dag, id)
		fix = fmt.Sprintf("bound the variables so that %s is monotone where its argument can lie", operation)
	}
	return &graph.Diagnostic{
		Source: s.placeOf(id),
		Cause: fmt.Sprintf("%s breaks the DNLP rule that a function must be monotone in each nonsmooth argument: "+
			"%s is not smooth, and %s is not known to rise or to fall with an argument in %v",
			textOf(s.dag, id), textOf(s.dag, atom), operation, a.ranges[arg]),
		Fix: withInstead(fix, s.dag, atom),
	}
}

// nonsmoothBelow returns an outermost nonsmooth atom of an expression that is not smooth.
func (a *Analysis) nonsmoothBelow(id flat.ID) flat.ID {
	for a.ownClass(id) == smooth {
		for _, arg := range a.model.Args(id) {
			if a.classes[arg] != smooth {
				id = arg
				break
			}
		}
	}
	return id
}

func (s statement) placeOf(id flat.ID) *graph.Source {
	if source := s.dag.SourceOf(id); source != nil {
		return source
	}
	return s.source
}

// writtenAtom returns the atom of a call as the user wrote it, which may be one that expands to it.
func writtenAtom(d *flat.DAG, id flat.ID) *graph.Atom {
	if origin := d.OriginOf(id); origin != nil && origin.Atom() != nil {
		return origin.Atom()
	}
	return d.Atom(id)
}

func nameOf(d *flat.DAG, id flat.ID) string { return writtenAtom(d, id).Name }

func textOf(d *flat.DAG, id flat.ID) string { return d.OriginOf(id).String() }

// withInstead puts an atom's own advice, if it has any, before a general fix.
func withInstead(fix string, d *flat.DAG, id flat.ID) string {
	for _, atom := range []*graph.Atom{writtenAtom(d, id), d.Atom(id)} {
		if atom.Instead != "" {
			return atom.Instead + "; or " + fix
		}
	}
	return fix
}
