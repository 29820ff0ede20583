// Package atomtest checks numerically that an atom's declaration is true. The
// rules and the solvers trust declarations, so a false one gives wrong answers silently.
package atomtest

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A check looks for one kind of false claim, in so many random trials.
type check struct {
	name   string
	trials int
	run    func(*trial) error
}

var checks = []check{
	{"domain", 600, checkDomain},
	{"range", 600, checkRange},
	{"monotonicity", 600, checkMonotone},
	{"curvature", 600, checkCurvature},
	{"class", 300, checkClass},
	{"derivatives", 300, checkDerivatives},
	{"batch", 100, checkBatch},
	{"zeros", 50, checkZeros},
	{"expansion", 200, checkExpansion},
	{"rewrite", 24, checkRewrite},
}

// Check tests every claim of an atom, and of the atoms that it is written in
// terms of, over random ranges of its arguments. It returns a counterexample
// for each kind of claim that fails, joined into one error. It is seeded, so
// it always gives the same result, and it needs no solver.
//
// Passing is evidence and not proof: arguments are of moderate size, and an
// epigraph is searched locally. A smooth atom may jump by exactly 2π, as an angle does.
func Check(atom *graph.Atom) error {
	if _, err := (atoms.Registry{}).With(atom); err != nil {
		return err
	}
	var errs []error
	queue := []*graph.Atom{atom}
	uses := func(other *graph.Atom) {
		if !slices.Contains(queue, other) {
			queue = append(queue, other)
		}
	}
	// A rewrite may make new atoms as it goes, without end.
	const mostAtoms = 32
	for i := 0; i < min(len(queue), mostAtoms); i++ {
		name := fmt.Sprintf("atom %q", atom.Name)
		if i > 0 {
			name += fmt.Sprintf(" uses %q", queue[i].Name)
		}
		for _, c := range checks {
			if err := c.search(queue[i], uses); err != nil {
				errs = append(errs, fmt.Errorf("%s: %s: %w", name, c.name, err))
			}
		}
	}
	return errors.Join(errs...)
}

// search returns the first counterexample that it finds.
func (c check) search(atom *graph.Atom, uses func(*graph.Atom)) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("the atom panics: %v", p)
		}
	}()
	const attempts = 20 // for each trial that is wanted
	s, done := newSampler(), 0
	for i := 0; done < c.trials && i < attempts*c.trials; i++ {
		if t := newTrial(atom, s, uses); t != nil {
			if err := c.run(t); err != nil {
				return err
			}
			done++
		}
	}
	if done == 0 {
		return errors.New("not checked, since the atom accepts none of the arguments that were tried")
	}
	return nil
}
