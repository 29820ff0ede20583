package main

import (
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nlpx-go/nlpx/bench/internal/families"
)

// An instance is a family at one size, with its data saved for the workers.
type instance struct {
	name, family, path string
	data               families.Data
}

// instances yields the chosen families at some sizes. Only power flow has numbers for sizes.
func (r *runner) instances(sizes []string) iter.Seq[instance] {
	return func(yield func(instance) bool) {
		for _, size := range sizes {
			for _, f := range families.All() {
				_, notNumber := strconv.Atoi(size)
				if r.err != nil || !slices.Contains(r.families, f.Name) || notNumber == nil && f.Name != "power-flow" {
					continue
				}
				in := instance{name: f.Name + "/" + size, family: f.Name, path: filepath.Join(r.scratch, "data")}
				if in.data, r.err = f.Data(families.Size(size)); errors.Is(r.err, families.ErrNoCorpus) {
					r.skip(r.err)
					r.err = nil
				} else if r.err == nil {
					if r.err = in.data.Save(in.path); !yield(in) {
						return
					}
				}
			}
		}
	}
}

// hopeless lists what is not tried. A graph of scalars cannot hold a large dense
// product, and CasADi advises against MX for scalars.
var hopeless = map[string][]string{
	casadiSX: {"nmf/usual", "nmf/large", "logistic/usual", "logistic/large", "factor/usual", "factor/large", "lasso/usual", "lasso/large", "phase/usual", "phase/large"},
	casadiMX: {"scalar/large"},
	asl:      {"nmf/large", "logistic/large", "factor/large"},
}

func (r *runner) measureFamilies() {
	for in := range r.instances(r.sizes) {
		commands := func(task string) map[string][]string {
			return map[string][]string{
				self:     r.worker(task, in.family, in.path),
				cvxpy:    {"env", "LD_PRELOAD=" + ipoptLibrary, python, "bench/peers/run_cvxpy.py", task, in.family, in.path},
				casadiSX: {python, "bench/peers/run_casadi.py", "SX", task, in.family, in.path},
				casadiMX: {python, "bench/peers/run_casadi.py", "MX", task, in.family, in.path},
			}
		}
		hopeless := func(tool string) bool { return slices.Contains(hopeless[tool], in.name) }
		tools := slices.DeleteFunc([]string{self, cvxpy, casadiSX, casadiMX}, hopeless)
		of := func(tool string) key { return key{Part: familiesPart, Problem: in.name, Tool: tool} }
		for _, tool := range tools {
			r.measure(of(tool), job{command: commands("oracles")[tool], steps: []string{buildStep, evaluateStep}})
		}
		if r.wants(asl) && !hopeless(asl) {
			r.measure(of(asl), job{command: aslCommand("oracles", r.writeNL(in), usualBudget, r.timeout), steps: []string{evaluateStep}})
		}
		for _, tool := range tools {
			switch build := r.get(familiesPart, in.name, tool, buildStep); {
			case r.outdone(in.name, tool):
			case build.Status == stopped: // a solve starts with a build
				r.record(of(tool), build.as(solveStep))
			default:
				r.measure(of(tool), job{command: commands("solve")[tool], steps: []string{solveStep, resolveStep}, enough: r.timeout / 3})
			}
		}
	}
}

// outdone reports whether a tool is a form of CasADi that the other beats in both building and evaluating.
func (r *runner) outdone(problem, tool string) bool {
	other := map[string]string{casadiSX: casadiMX, casadiMX: casadiSX}[tool]
	beaten := func(step string) bool {
		own, rival := r.get(familiesPart, problem, tool, step), r.get(familiesPart, problem, other, step)
		return rival.finished() && (!own.finished() || rival.CPU < own.CPU)
	}
	return beaten(buildStep) && beaten(evaluateStep)
}

func aslCommand(task, path string, budget, limit time.Duration) []string {
	return []string{aslProgram, task, path, fmt.Sprint(budget.Seconds()), fmt.Sprint(limit.Seconds())}
}

// measureSolvers gives the solvers the same .nl files: power flow at each size
// and at 2,869 buses, and the families that the AMPL solver library evaluates quickly.
func (r *runner) measureSolvers() {
	sizes := slices.Clone(r.sizes)
	if large := slices.Index(sizes, string(families.Large)); large >= 0 {
		sizes = slices.Insert(sizes, large, "2869")
	}
	for in := range r.instances(sizes) {
		limit := r.timeout
		if in.family == "power-flow" {
			limit *= 3 // the library's oracles take a good part of it
		} else if !slices.Contains([]string{"control", "circles", "scalar"}, in.family) {
			continue
		}
		r.measureSolversOn(key{Part: solversPart, Problem: in.name}, r.writeNL(in), usualBudget, limit)
	}
}

// measureSolversOn lets each solver keep the limit itself, so that it can still tell its own time from that of the oracles.
func (r *runner) measureSolversOn(k key, path string, budget, limit time.Duration) {
	j := job{steps: []string{solverStep}, timeout: 2*limit + time.Second}
	k.Tool, j.command = self, r.worker("nl-solver", path, budget.String(), limit.String())
	r.measure(k, j)
	k.Tool, j.command = ipopt, aslCommand("solver", path, budget, limit)
	if r.wants(ipopt) {
		for _, m := range r.start(j).measurements {
			if m.Peak > 0 { // it was killed, and how much of the time was the solver's is unknown
				m.Status = failed
			}
			r.record(k, m)
		}
	}
	if k.Tool = pounce; r.wants(pounce) {
		r.record(k, r.runPOUNCE(path, limit))
	}
}

func (r *runner) measureCUTE() {
	corpus := os.Getenv("NLPX_CORPUS")
	paths, err := filepath.Glob(filepath.Join(corpus, "nl", "*.nl"))
	if err != nil || corpus == "" || len(paths) == 0 {
		r.skip("CUTE needs its problems in $NLPX_CORPUS/nl")
		return
	}
	sample := 1
	if slices.Equal(r.sizes, []string{string(families.Small)}) {
		sample = 50
	}
	limit := r.timeout / 8
	for i := 0; i < len(paths); i += sample {
		path := paths[i]
		k := key{Part: cutePart, Problem: strings.TrimSuffix(filepath.Base(path), ".nl")}
		j := job{steps: []string{evaluateStep}, timeout: limit}
		k.Tool, j.command = self, r.worker("nl-oracles", path)
		r.measure(k, j)
		k.Tool, j.command = asl, aslCommand("oracles", path, cuteBudget, limit)
		r.measure(k, j)
		r.measureSolversOn(k, path, cuteBudget, limit)
	}
}
