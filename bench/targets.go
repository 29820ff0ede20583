package main

import (
	"fmt"
	"math"
	"path"
	"slices"
	"strings"
)

// A target bounds the geometric mean of some ratios, and perhaps each of them.
type target struct {
	what, against, goal string
	ratios              []ratio
	// Without a ceiling, the floor holds.
	ceiling, ceilingOfEach, floor float64
	// remark tells of a further condition, and unmet that it does not hold.
	remark string
	unmet  bool
}

func (t target) misses(r ratio, ceiling float64) bool {
	return r.value < t.floor || ceiling > 0 && r.value > ceiling
}

// verdict is "met" only if no problem could change that. It is "open" if a longer timeout could.
func (t target) verdict() string {
	m, n := mean(t.ratios)
	missed, open := t.unmet, false
	judge := func(r ratio, beyond bool) {
		missed = missed || beyond && r.standing != atMost
		open = open || beyond
	}
	for _, r := range t.ratios {
		missed = missed || r.standing == lost
		open = open || r.standing == undecided || r.standing == atLeast
		judge(r, r.counts() && t.ceilingOfEach > 0 && r.value > t.ceilingOfEach)
	}
	judge(m, n > 0 && t.misses(m, t.ceiling))
	switch {
	case missed:
		return "**missed**"
	case open:
		return "open"
	case n == 0:
		return "not measured"
	}
	return "met"
}

// details names the worst problem, and those that the mean leaves out.
func (t target) details() string {
	var notes []string
	worst := ratio{value: math.NaN()}
	for _, r := range t.ratios {
		if r.counts() && (!worst.counts() || (r.value > worst.value) == (t.ceiling > 0)) {
			worst = r
		} else if r.standing == lost || r.standing == undecided {
			notes = append(notes, fmt.Sprint(r.problem, " ", r))
		}
	}
	if len(t.ratios) > 1 && worst.counts() {
		notes = slices.Insert(notes, 0, fmt.Sprintf("worst %s, %v", worst.problem, worst))
	}
	if same := slices.DeleteFunc(slices.Clone(t.ratios), func(r ratio) bool { return r.elsewhere }); len(same) < len(t.ratios) {
		if m, n := mean(same); n > 0 {
			notes = append(notes, fmt.Sprint(m, " without †"))
		}
	}
	if t.remark != "" {
		notes = append(notes, t.remark)
	}
	return strings.Join(notes, "; ")
}

var (
	modellers  = []string{cvxpy, casadiSX, casadiMX}
	casadi     = []string{casadiSX, casadiMX}
	evaluators = []string{cvxpy, casadiSX, casadiMX, asl}
)

// ratios compares a step of nlpx with the best of some tools, on each problem of a part.
func (r report) ratios(part, step string, q quantity, tools ...string) []ratio {
	var ratios []ratio
	for _, problem := range r.problems[part] {
		ratios = append(ratios, compare(q, r.get(part, problem, self, step), r.each(part, problem, step, tools)...))
	}
	return ratios
}

func (r report) each(part, problem, step string, tools []string) []measurement {
	var all []measurement
	for _, tool := range tools {
		all = append(all, r.get(part, problem, tool, step))
	}
	return all
}

// overCUTE returns the mean over the corpus as the ratio of one problem.
func overCUTE(ratios []ratio) ratio {
	m, _ := mean(ratios)
	if m.problem = "CUTE"; m.standing == atLeast {
		m.standing = exact // what a solver leaves unsolved is judged by the counts
	}
	return m
}

func (r report) solved(tool string) (n int) {
	for _, problem := range r.problems[cutePart] {
		if r.get(cutePart, problem, tool, solverStep).finished() {
			n++
		}
	}
	return n
}

// shares returns the ratios of two steps of nlpx, in wall time.
func (r report) shares(part, step, other string) []ratio {
	var ratios []ratio
	for _, problem := range r.problems[part] {
		ratios = append(ratios, compare(wallTime, r.get(part, problem, self, step), r.get(part, problem, self, other)))
	}
	return ratios
}

// rates returns the speed of each kernel as a share of that of OpenBLAS.
func (r report) rates() []ratio {
	ratios := r.ratios(kernelsPart, kernelStep, r.clock(), openBLAS)
	for k := range ratios {
		ratios[k].value = 1 / ratios[k].value
	}
	return ratios
}

// from keeps the problems on which a step of nlpx has at least so many variables, or failed.
func (r report) from(variables int, part, step string, ratios []ratio) []ratio {
	return slices.DeleteFunc(ratios, func(x ratio) bool {
		m := r.get(part, x.problem, self, step)
		return m.finished() && m.Variables < variables
	})
}

// keepsProduct lists the families with a constant AᵀA in their Hessian, which nlpx computes once and its peers each time.
var keepsProduct = []string{"lasso", "factor"}

func (r report) evaluationTarget() target {
	t := target{
		what: "One evaluation of all oracles", against: "the fastest peer", goal: "≤ 0.5, none above 1.2", ceiling: 0.5, ceilingOfEach: 1.2,
		ratios: append(r.ratios(familiesPart, evaluateStep, r.clock(), evaluators...), overCUTE(r.ratios(cutePart, evaluateStep, r.clock(), asl))),
	}
	others := slices.DeleteFunc(slices.Clone(t.ratios), func(x ratio) bool { return slices.Contains(keepsProduct, path.Dir(x.problem)) })
	if m, n := mean(others); n > 0 && len(others) < len(t.ratios) {
		t.remark = fmt.Sprint(m, " without ", strings.Join(keepsProduct, " and "))
	}
	return t
}

func (r report) targets() []target {
	// PGLib's cases from 500 buses have more variables than this, and the smaller ones fewer.
	const variablesOf500Buses = 3000
	clock := r.clock()
	grids := slices.DeleteFunc(r.from(variablesOf500Buses, solversPart, solverStep, r.ratios(solversPart, solverStep, clock, ipopt)),
		func(x ratio) bool { return !strings.HasPrefix(x.problem, "power-flow/") })
	corpus := target{
		what: "builtin's solver time, CUTE", against: "Ipopt with MUMPS", goal: "≤ 0.25, with no fewer solved", ceiling: 0.25,
		ratios: []ratio{overCUTE(r.ratios(cutePart, solverStep, clock, ipopt))},
	}
	if corpus.ratios[0].counts() {
		corpus.remark, corpus.unmet = fmt.Sprintf("%d solved against %d", r.solved(self), r.solved(ipopt)), r.solved(self) < r.solved(ipopt)
	}
	return []target{
		r.evaluationTarget(),
		{
			what: "Build and compile", against: "the faster of CVXPY and CasADi", goal: "≤ 0.2", ceiling: 0.2,
			ratios: r.ratios(familiesPart, buildStep, clock, modellers...),
		},
		{
			what: "Whole solve with builtin", against: "the faster of CVXPY and CasADi", goal: "≤ 0.33, none above 1", ceiling: 0.33, ceilingOfEach: 1,
			ratios: r.ratios(familiesPart, solveStep, clock, modellers...),
		},
		{what: "builtin's solver time, power flow from 500 buses", against: "Ipopt with MUMPS", goal: "≤ 0.4", ceiling: 0.4, ratios: grids},
		corpus,
		{
			what: "Plugin transport, from 1,000 variables", against: "the whole Ipopt solve", goal: "≤ 0.05", ceiling: 0.05,
			ratios: r.from(1000, transportPart, transportStep, r.shares(transportPart, transportStep, solveStep)),
		},
		{
			what: "Rate of the matrix product and AᵀDA, n ≥ 256", against: "OpenBLAS", goal: "≥ 0.7", floor: 0.7,
			ratios: r.from(256, kernelsPart, kernelStep, r.rates()),
		},
		{
			what: "Speed of multistart on two cores", against: "one core", goal: "≥ 1.8", floor: 1.8,
			ratios: r.shares(multistartPart, oneCoreStep, twoCoresStep),
		},
		{what: "Peak memory", against: "CasADi", goal: "≤ 1", ceiling: 1, ratios: r.peaks()},
	}
}

// peaks compares memory, for which it does not matter where a solve ended.
func (r report) peaks() []ratio {
	ratios := r.ratios(familiesPart, solveStep, memory, casadi...)
	for k := range ratios {
		ratios[k].elsewhere = false
	}
	return ratios
}
