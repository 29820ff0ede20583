package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
)

// The parts of the benchmark.
const (
	familiesPart   = "families"
	solversPart    = "solvers"
	cutePart       = "cute"
	transportPart  = "transport"
	kernelsPart    = "kernels"
	multistartPart = "multistart"
)

// The tools.
const (
	self     = "nlpx"
	cvxpy    = "cvxpy"
	casadiSX = "casadi-sx"
	casadiMX = "casadi-mx"
	asl      = "asl"
	ipopt    = "ipopt"
	pounce   = "pounce"
	openBLAS = "openblas"
)

// The steps that workers report.
const (
	readyStep     = "ready" // no measurement: it only starts the timeout again
	buildStep     = "build"
	evaluateStep  = "evaluate"
	solveStep     = "solve"
	resolveStep   = "resolve"
	solverStep    = "solver"
	transportStep = "transport"
	kernelStep    = "kernel"
	oneCoreStep   = "one-core"
	twoCoresStep  = "two-cores"
)

// How a step ends, other than with a result.
const (
	stopped = "limit" // out of time or memory, so its figures are lower bounds
	failed  = "failed"
)

// A key names a measurement.
type key struct {
	Part    string `json:"part,omitempty"`
	Problem string `json:"problem,omitempty"`
	Tool    string `json:"tool,omitempty"`
	Step    string `json:"step"`
}

// A measurement is one line of a worker's output, and of a file of results.
type measurement struct {
	key
	Wall   float64 `json:"wall"` // in seconds
	CPU    float64 `json:"cpu"`
	Peak   float64 `json:"peak,omitempty"` // resident bytes
	Status string  `json:"status,omitempty"`
	Note   string  `json:"note,omitempty"`

	// Objective is the number on which tools must agree. For a kernel it is the norm of the result.
	Objective float64 `json:"objective,omitempty"`
	// Unique says that no other objective is right, as on a convex problem.
	Unique     bool `json:"unique,omitempty"`
	Iterations int  `json:"iterations,omitempty"`
	Variables  int  `json:"variables,omitempty"`
}

func (m measurement) present() bool  { return m.Step != "" }
func (m measurement) finished() bool { return m.present() && m.Status == "" }

// as returns m under the name of another step.
func (m measurement) as(step string) measurement {
	m.Step = step
	return m
}

// part returns a share of the times of m as another step.
func (m measurement) part(step string, share float64) measurement {
	m.Wall, m.CPU = share*m.Wall, share*m.CPU
	return m.as(step)
}

// A heading is the first line of a file of results.
type heading struct {
	Date    string `json:"date"`
	Commit  string `json:"commit"`
	Command string `json:"command"`
	Machine string `json:"machine"`
	Peers   string `json:"peers"`
}

// results hold the measurements of some runs. A later one replaces an earlier.
type results struct {
	runs         []heading
	measurements map[key]measurement
	problems     map[string][]string // of each part, in the order of their first measurement
}

func (r *results) add(m measurement) {
	if r.measurements == nil {
		r.measurements, r.problems = map[key]measurement{}, map[string][]string{}
	}
	r.measurements[m.key] = m
	if !slices.Contains(r.problems[m.Part], m.Problem) {
		r.problems[m.Part] = append(r.problems[m.Part], m.Problem)
	}
}

// get returns the zero measurement for one that was not made.
func (r *results) get(part, problem, tool, step string) measurement {
	return r.measurements[key{part, problem, tool, step}]
}

func readResults(paths []string) (*results, error) {
	r := &results{}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		lines := json.NewDecoder(bytes.NewReader(content))
		var h heading
		if err := lines.Decode(&h); err != nil || h.Date == "" {
			return nil, fmt.Errorf("%s holds no results of the benchmark", path)
		}
		r.runs = append(r.runs, h)
		for lines.More() {
			var m measurement
			if err := lines.Decode(&m); err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
			r.add(m)
		}
	}
	return r, nil
}
