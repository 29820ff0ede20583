package atoms

import (
	"errors"
	"fmt"
	"regexp"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

var identifier = regexp.MustCompile(`^[\pL_][\pL\p{Nd}_]*$`)

// validate checks that a declaration is well formed. Whether it is true is for atomtest to find.
func validate(a *graph.Atom) error {
	if a == nil {
		return errors.New("an atom is nil")
	}
	for _, check := range []func(*graph.Atom) error{validateHeading, validateArgs, backstage.Malformed} {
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
	}
	return nil
}

func validateArgs(a *graph.Atom) error {
	taken, optional := map[string]bool{"axis": true, "keepdims": true}, false
	for _, arg := range a.Args {
		switch {
		case !identifier.MatchString(arg.Name) || taken[arg.Name]:
			return fmt.Errorf("an argument is named %q; give each its own identifier, other than axis and keepdims", arg.Name)
		case arg.Default != nil && arg.Default.Literal() == nil:
			return fmt.Errorf("the Default of %s is not a literal constant; give a graph.Number", arg.Name)
		case arg.Default == nil && optional:
			return fmt.Errorf("the required argument %s follows an optional one; put the optional ones last", arg.Name)
		}
		taken[arg.Name], optional = true, arg.Default != nil
	}
	return nil
}
