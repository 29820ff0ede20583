package main

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/bench/internal/families"
	"github.com/nlpx-go/nlpx/internal/solvers"
)

// slowInIpopt lists what takes Ipopt seconds for an iteration. Leaving that out can only raise the share of transport.
var slowInIpopt = []string{"nmf/large", "logistic/large", "factor/large", "lasso/large", "phase/large"}

func (r *runner) measureTransport() {
	root, _ := os.Getwd() // without it, the next lines find no library
	library := filepath.Join(root, ipoptLibrary)
	if _, err := os.Stat(library); err != nil {
		r.skip("transport needs the Ipopt that bench/run installs")
		return
	}
	for in := range r.instances(r.sizes) {
		if !slices.Contains(slowInIpopt, in.name) {
			r.measure(key{Part: transportPart, Problem: in.name, Tool: self}, job{
				command: r.worker("transport", in.family, in.path), steps: []string{transportStep, solveStep},
				environment: []string{"NLPX_PLUGIN_PATH=" + filepath.Join(root, "bin"), "NLPX_IPOPT_LIBRARY=" + library},
			})
		}
	}
}

var ipoptOwnTime = regexp.MustCompile(`Total seconds in IPOPT \(w/o function evaluations\) *= *([0-9.]+)`)

// transport is the time of a solve through the plugin that is neither in the
// oracles nor, by Ipopt's own clock, in Ipopt. Both steps are in wall time.
func (w worker) transport(f families.Family, d families.Data) error {
	// A solve that is cut short spreads the sending of the problem over fewer iterations, so it flatters nothing.
	const enough, longest = time.Second, 3 * time.Second
	defer solvers.Close()
	compiled, err := f.Problem(d).Compile()
	if err != nil {
		return err
	}
	options := []nlpx.Option{
		nlpx.WithSolver("ipopt"), nlpx.WithTolerance(tolerance), nlpx.WithNative("max_cpu_time", longest.Seconds()),
		nlpx.WithNative("print_level", 3), nlpx.WithNative("timing_statistics", "yes"),
	}
	// The first solve starts the plugin, which later ones reuse.
	if _, err := nlpx.Minimize(nlpx.Square(nlpx.Var())).Solve(w.ctx, options...); err != nil {
		return err
	}
	var whole, outsideOracles time.Duration
	var log strings.Builder
	solves := 0.0
	for ; whole < enough; solves++ {
		result, err := compiled.Solve(w.ctx, append(options, nlpx.WithLog(&log))...)
		if err != nil && (result == nil || result.Status != nlpx.Limit) {
			return err
		}
		whole += result.Timings.Solver + result.Timings.Derivatives
		outsideOracles += result.Timings.Solver
	}
	if !ipoptOwnTime.MatchString(log.String()) {
		return errors.New("the log of Ipopt lacks its time")
	}
	seconds := whole.Seconds() / solves
	m := measurement{Wall: seconds, CPU: seconds, Variables: compiled.Summary().SmoothVariables}
	w.emit(m.part(transportStep, (outsideOracles.Seconds()-sumOf(ipoptOwnTime, log.String()))/whole.Seconds()))
	w.emit(m.as(solveStep))
	return nil
}
