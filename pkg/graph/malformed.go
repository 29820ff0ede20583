package graph

import (
	"errors"
	"fmt"
)

// malformed says why no model could compute with a, or returns nil.
func (a *Atom) malformed() error {
	ways, arity := 0, 0
	if a.Unary != nil {
		ways, arity = ways+1, 1
	}
	if a.Binary != nil {
		ways, arity = ways+1, 2
	}
	if a.Value != nil {
		ways++
	}
	switch {
	case a.Class > NonsmoothConcave:
		return errors.New("its Class is unknown; use Smooth, NonsmoothConvex or NonsmoothConcave")
	case len(a.Args) == 0:
		return errors.New("it has no Args; declare at least one")
	case a.Reduces < 0 || a.Reduces > len(a.Args):
		return fmt.Errorf("it Reduces %d of %d arguments; count only the leading ones that it reduces", a.Reduces, len(a.Args))
	case a.IgnoresZeros && a.Reduces != 1:
		return errors.New("only a reduction of one argument can set IgnoresZeros")
	case (a.Value == nil) != (a.Rewrite == nil):
		return errors.New("it has only one of Value and Rewrite; give both")
	case ways == 0 && a.Expand == nil:
		return errors.New("nothing computes it; give Eval to Elementwise, or set Unary, Binary, Value with Rewrite, or Expand")
	case a.Batch != nil && a.Unary == nil:
		return errors.New("it has Batch without Unary; give both, or leave Batch out")
	case ways > 1:
		return errors.New("it is computed in several ways; keep one of Unary, Binary and Value")
	case arity > 0 && (len(a.Args) != arity || a.Variadic || a.Reduces > 0):
		return errors.New("its Args do not fit; Unary takes one and Binary two, and neither reduces or is variadic")
	case arity > 0 && a.Class != Smooth:
		return errors.New("a nonsmooth atom has no derivatives; give it Value, and its epigraph or hypograph as Rewrite")
	}
	return nil
}
