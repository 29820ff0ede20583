package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"text/tabwriter"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A rescaledFile states a problem in other units.
type rescaledFile struct {
	path string
	units
}

// apply returns the problems in random units, with their files in dir.
func (r rescaling) apply(problems []problem, dir string) ([]problem, error) {
	rescaled := slices.Clone(problems)
	for i, p := range problems {
		data, err := os.ReadFile(p.path)
		if err != nil {
			return nil, err
		}
		file := &rescaledFile{filepath.Join(dir, p.name+".nl"), r.draw(p)}
		text, err := file.restate(string(data))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.path, err)
		}
		if err := os.WriteFile(file.path, []byte(text), 0o600); err != nil {
			return nil, err
		}
		rescaled[i].rescaled = file
	}
	return rescaled, nil
}

// A change is what other units did to the outcome of a problem.
type change string

const (
	reachedAgain    change = "reached again"
	noAnswer        change = "no answer"
	betterObjective change = "better objective"
	worseObjective  change = "WORSE OBJECTIVE"
	infeasiblePoint change = "INFEASIBLE POINT"
	falseVerdict    change = "FALSE VERDICT"
	onlyRescaled    change = "only rescaled"
	neither         change = "neither"
)

// answered reports whether the outcome is a feasible point that is called solved.
func (o outcome) answered() bool { return o.status.OK() && !o.infeasible() }

func compare(written, rescaled outcome) change {
	excess := (rescaled.objective - written.objective) / max(1, math.Abs(written.objective))
	if written.reference.maximize {
		excess = -excess
	}
	switch {
	case rescaled.infeasible():
		return infeasiblePoint
	case !written.answered() && rescaled.answered():
		return onlyRescaled
	case !written.answered():
		return neither
	case rescaled.status == solver.Infeasible || rescaled.status == solver.Unbounded:
		return falseVerdict
	case !rescaled.answered():
		return noAnswer
	case math.Abs(excess) <= objectiveTolerance:
		return reachedAgain
	case excess < 0:
		return betterObjective
	}
	return worseObjective
}

// changeTable counts the changes, and then shows the problems whose outcome changed, or all.
func changeTable(written, rescaled []outcome, all bool) string {
	var list bytes.Buffer
	var answers, sameIterations int
	var before, after []int
	counts, w := map[change]int{}, tabwriter.NewWriter(&list, 0, 0, 2, ' ', 0)
	heading := "\nproblem\tchange\tn\tm\tas written\titer\tobjective\trescaled\titer\tobjective\tviolation\tmessage\n"
	for i, a := range written {
		p, b := a.reference, rescaled[i]
		c := compare(a, b)
		if counts[c]++; a.answered() {
			answers++
		}
		if c == reachedAgain {
			if before, after = append(before, a.iterations), append(after, b.iterations); a.iterations == b.iterations {
				sameIterations++
			}
		}
		if all || c != reachedAgain && c != neither {
			fmt.Fprintf(w, "%s%s\t%s\t%d\t%d\t%s\t%d\t%.8g\t%s\t%d\t%.8g\t%.1e\t%.70s\n", heading, p.name, c, p.variables, p.constraints,
				a.status, a.iterations, a.objective, b.status, b.iterations, b.objective, b.relative, b.shortMessage())
			heading = ""
		}
	}
	_ = w.Flush() // a buffer takes everything

	var out bytes.Buffer
	fmt.Fprintf(&out, "answers as written %d of %d\n", answers, len(written))
	fmt.Fprintf(&out, "reached again      %d, %d of them in the same number of iterations\n", counts[reachedAgain], sameIterations)
	fmt.Fprintf(&out, "median iterations  %g (as written: %g)\n", median(after), median(before))
	fmt.Fprintf(&out, "no answer          %d\n", counts[noAnswer])
	fmt.Fprintf(&out, "other objective    %d worse, %d better\n", counts[worseObjective], counts[betterObjective])
	fmt.Fprintf(&out, "infeasible point   %d\n", counts[infeasiblePoint])
	fmt.Fprintf(&out, "false verdict      %d\n", counts[falseVerdict])
	fmt.Fprintf(&out, "only rescaled      %d\n", counts[onlyRescaled])
	return out.String() + list.String()
}
