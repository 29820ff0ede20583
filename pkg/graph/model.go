package graph

import (
	"github.com/nlpx-go/nlpx/internal/backstage/hook"
	"github.com/nlpx-go/nlpx/internal/grow"
)

// A Model is an optimization problem as its author wrote it.
type Model struct {
	// Objective is nil in a feasibility problem.
	Objective *Node
	Maximize  bool
	// Source is where the objective was stated.
	Source      *Source
	Constraints []Constraint
	// Declared lists variables and parameters that belong to the model, in
	// this order, even if nothing uses them. Those in use need not be listed.
	Declared []*Node

	reports, figures any           // see backstage.Reports and backstage.Figures
	nominals         hook.Nominals // see backstage.NominalsOf
}

// Relation compares the sides of a constraint.
type Relation uint8

// The relations of a constraint.
const (
	LessEqual Relation = iota
	GreaterEqual
	Equal
)

func (r Relation) String() string { return nameOf(r, "<=", ">=", "==") }

// A Constraint relates two sides, entry by entry with broadcasting.
type Constraint struct {
	_ grow.Struct

	Left     *Node
	Relation Relation
	Right    *Node
	// Floor, if set, makes the chain Floor <= Left <= Right, and Relation must
	// be LessEqual. The dual is that of moving Floor and Right together.
	Floor *Node
	// Label may be empty, and constraints may share one.
	Label  string
	Source *Source

	loop hook.Loop
}

// Shape returns the shape that the sides broadcast to, or the fault in c.
func (c *Constraint) Shape() (Shape, error) {
	if c.Relation > Equal || c.Floor != nil && c.Relation != LessEqual {
		return Shape{}, &Diagnostic{
			Source: c.Source, Cause: "a constraint cannot have the relation " + c.Relation.String(),
			Fix: "give LessEqual, or without a Floor also GreaterEqual or Equal",
		}
	}
	sides := c.sides()
	if f := firstFault(sides...); f != nil {
		return Shape{}, WithSource(f, c.Source).Err()
	}
	shape, f := commonShape(c.Relation.String(), sides)
	if f != nil {
		return Shape{}, WithSource(f, c.Source).Err()
	}
	return shape, nil
}

func (c *Constraint) sides() []*Node {
	if c.Floor != nil {
		return []*Node{c.Left, c.Right, c.Floor}
	}
	return []*Node{c.Left, c.Right}
}
