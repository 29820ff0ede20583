package main

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/bench/internal/families"
)

const starts = 32

// sampled lists the instances whose starts are drawn at random, and which take seconds at most for all of them.
var sampled = []string{"circles/small", "circles/usual", "circles/large", "phase/usual"}

func (r *runner) measureMultistart() {
	if runtime.NumCPU() < 2 {
		r.skip("multistart needs two cores")
		return
	}
	for in := range r.instances(r.sizes) {
		if slices.Contains(sampled, in.name) {
			r.measure(key{Part: multistartPart, Problem: in.name, Tool: self},
				job{command: r.worker("multistart", in.family, in.path), steps: []string{oneCoreStep, twoCoresStep}})
		}
	}
}

func (w worker) multistart(f families.Family, d families.Data) error {
	compiled, err := f.Problem(d).Compile()
	if err != nil {
		return err
	}
	// Turns alternate, since the speed of a machine drifts.
	const turns = 5
	steps := []string{oneCoreStep, twoCoresStep}
	measured := make([][]measurement, len(steps))
	for turn := range turns * len(steps) {
		k := turn % len(steps)
		runtime.GOMAXPROCS(k + 1)
		w.ready()
		measured[k] = append(measured[k], timedSolve(steps[k], usualBudget, func() (*nlpx.Result, error) {
			return compiled.Solve(w.ctx, nlpx.WithTolerance(tolerance), nlpx.WithBestOf(starts), nlpx.WithJobs(k+1))
		}))
	}
	for _, own := range measured {
		slices.SortFunc(own, func(a, b measurement) int { return cmp.Compare(a.Wall, b.Wall) })
		m := own[turns/2]
		m.Unique = true // the number of cores must not change the answer
		w.emit(m)
	}
	return nil
}
