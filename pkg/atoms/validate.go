package atoms

import (
	"errors"
	"fmt"
	"regexp"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

var identifier = regexp.MustCompile(`^[\pL_][\pL\p{Nd}_]*$`)

// validate checks that a declaration is well formed. Whether it is true is for atomtest to find.
func validate(a *graph.Atom) error {
	if a == nil {
		return errors.New("an atom is nil")
	}
	for _, check := range []func(*graph.Atom) error{validateHeading, validateArgs, validateComputation} {
		if err := check(a); err != nil {
			return fmt.Errorf("atom %q: %w", a.Name, err)
		}
	}
	return nil
}

func validateHeading(a *graph.Atom) error {
	switch {
	case !identifier.MatchString(a.Name):
		return errors.New("models cannot call this name; use letters, digits and _, and start with a letter")
	case a.Doc == "":
		return errors.New("it has no Doc; say in a line what it computes")
	case a.Class > graph.NonsmoothConcave:
		return errors.New("its Class is unknown; use Smooth, NonsmoothConvex or NonsmoothConcave")
	}
	return nil
}

func validateArgs(a *graph.Atom) error {
	switch {
	case len(a.Args) == 0:
		return errors.New("it has no Args; declare at least one")
	case a.Reduces < 0 || a.Reduces > len(a.Args):
		return fmt.Errorf("it Reduces %d of %d arguments; count only the leading ones that it reduces", a.Reduces, len(a.Args))
	case a.IgnoresZeros && a.Reduces != 1:
		return errors.New("only a reduction of one argument can set IgnoresZeros")
	}
	taken, optional := map[string]bool{"axis": true}, false
	for _, arg := range a.Args {
		switch {
		case !identifier.MatchString(arg.Name) || taken[arg.Name]:
			return fmt.Errorf("an argument is named %q; give each its own identifier, other than axis", arg.Name)
		case arg.Default != nil && arg.Default.Literal() == nil:
			return fmt.Errorf("the Default of %s is not a literal constant; give a graph.Number", arg.Name)
		case arg.Default == nil && optional:
			return fmt.Errorf("the required argument %s follows an optional one; put the optional ones last", arg.Name)
		}
		taken[arg.Name], optional = true, arg.Default != nil
	}
	return nil
}

func validateComputation(a *graph.Atom) error {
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
	case arity > 0 && a.Class != graph.Smooth:
		return errors.New("a nonsmooth atom has no derivatives; give it Value, and its epigraph or hypograph as Rewrite")
	}
	return nil
}
