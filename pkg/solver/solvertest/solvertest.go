// Package solvertest checks that a [solver.Solver] keeps its contract.
//
// The problems are small, with derivatives written by hand. An answer is judged
// by its known optimum and by KKT residuals computed afresh, never by the
// solver's word. A check has a name of the form "group/case", and the groups are
// optima, multipliers, statuses, undefined, limits, options, warm, stop and concurrent.
package solvertest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nlpx-go/nlpx/internal/grow"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// patience bounds one check, for a solver that heeds its context.
const patience = time.Minute

// A Weakness excuses a check that a solver is documented to fail. The check
// still runs, and calling a wrong answer solved is never excused.
type Weakness struct {
	_ grow.Struct

	// Check is the name of a check, such as "statuses/unbounded", or of a group, such as "statuses".
	Check string
	// Reason is reported with the skip.
	Reason string
}

func (w Weakness) covers(c check) bool {
	return c.name == w.Check || strings.HasPrefix(c.name, w.Check+"/")
}

// Run puts s through every check, each as a subtest. It skips, and says why, a
// check that a weakness excuses, and one whose problem s refuses with
// [solver.ErrUnsupported]. A solver that reaches no optimum at all fails.
func Run(t *testing.T, s solver.Solver, weaknesses ...Weakness) {
	t.Helper()
	if err := validate(weaknesses); err != nil {
		t.Fatal(err)
	}
	optima, reached := 0, 0
	for _, c := range checks() {
		t.Run(c.name, func(t *testing.T) {
			skip, err := c.judge(t.Context(), s, weaknesses)
			if strings.HasPrefix(c.name, "optima/") {
				if optima++; skip == "" {
					reached++
				}
			}
			if err != nil {
				t.Fatal(err)
			}
			if skip != "" {
				t.Skip(skip)
			}
		})
	}
	if optima == len(optimaChecks()) && reached == 0 { // with -run, only some have run
		t.Error("every check of an optimum was skipped")
	}
}

func validate(weaknesses []Weakness) error {
	for _, w := range weaknesses {
		if !slices.ContainsFunc(checks(), w.covers) {
			return fmt.Errorf("a weakness names %q, which is no check or group; go test -v lists the checks", w.Check)
		}
		if w.Reason == "" {
			return fmt.Errorf("the weakness %q needs a Reason", w.Check)
		}
	}
	return nil
}

type check struct {
	name string
	run  func(trial) error
}

func checks() []check {
	return slices.Concat(optimaChecks(), multiplierChecks(), statusChecks(), undefinedChecks(), controlChecks(), warmChecks())
}

// judge returns why the check does not count for s, or else how s fails it, if it does.
func (c check) judge(ctx context.Context, s solver.Solver, weaknesses []Weakness) (skip string, err error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err = c.run(trial{ctx: ctx, solver: s})
	if err == nil || errors.Is(err, errWrong) {
		return "", err
	}
	if errors.Is(err, solver.ErrUnsupported) {
		return err.Error(), nil
	}
	for _, w := range weaknesses {
		if w.covers(c) {
			return fmt.Sprintf("known weakness: %s (%v)", w.Reason, err), nil
		}
	}
	return "", err
}
