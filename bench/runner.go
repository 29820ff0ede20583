package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// What bench/run installs, and where results go.
const (
	python        = ".tools/bench/env/bin/python"
	aslProgram    = ".tools/bench/asl"
	pounceProgram = ".tools/bench/env/lib/python3.12/site-packages/pounce/bin/pounce"
	ipoptLibrary  = ".tools/bench/env/lib/python3.12/site-packages/casadi/libipopt.so.3"
	resultsFolder = ".tools/bench/results"
)

// A runner makes the measurements of one run. After its first error it does nothing.
type runner struct {
	settings
	results
	ctx      context.Context
	program  string // this one
	scratch  string
	file     *json.Encoder
	progress io.Writer
	err      error
}

// measureAll returns the path of the results.
func measureAll(ctx context.Context, s settings, progress io.Writer) (path string, err error) {
	if runtime.GOOS != "linux" {
		return "", errors.New("measuring needs Linux")
	}
	r := &runner{settings: s, ctx: ctx, progress: progress}
	h, err := r.describe()
	if err != nil {
		return "", err
	}
	if r.program, err = os.Executable(); err != nil {
		return "", err
	}
	if r.scratch, err = os.MkdirTemp("", "nlpx-bench-"); err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(r.scratch)) }()
	path = cmp.Or(s.output, filepath.Join(resultsFolder, time.Now().UTC().Format("20060102-150405.000")+".jsonl"))
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return "", err
	}
	file, err := os.Create(path)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	defer fmt.Fprintln(progress, "The results are in", path)
	r.file = json.NewEncoder(file)
	r.err = r.file.Encode(h)
	parts := map[string]func(){
		familiesPart: r.measureFamilies, solversPart: r.measureSolvers, cutePart: r.measureCUTE,
		transportPart: r.measureTransport, kernelsPart: r.measureKernels, multistartPart: r.measureMultistart,
	}
	for _, part := range s.parts {
		parts[part]()
	}
	return path, r.err
}

func (r *runner) describe() (heading, error) {
	commit, _ := exec.CommandContext(r.ctx, "git", "describe", "--always", "--dirty").Output() // the source may be an archive
	h := heading{
		Date: time.Now().UTC().Format(time.DateOnly), Commit: cmp.Or(lastLine(string(commit)), "unknown"),
		Command: strings.Join(append([]string{"bench/run"}, r.arguments...), " "),
		Machine: fmt.Sprintf("%s, %d cores, %s, %s", procField("/proc/cpuinfo", "model name"), runtime.NumCPU(), vectors(), runtime.Version()),
	}
	if slices.Equal(r.tools, []string{self}) {
		return h, nil
	}
	cmd := exec.CommandContext(r.ctx, python, "bench/peers/run_openblas.py", "describe")
	cmd.Env, cmd.Stderr = oneThread(), r.progress
	peers, err := cmd.Output()
	if err != nil {
		return h, fmt.Errorf("the peers are not in order, and bench/run installs them: %w", err)
	}
	h.Peers = lastLine(string(peers))
	return h, nil
}

func vectors() string {
	switch flags := strings.Fields(procField("/proc/cpuinfo", "flags")); {
	case slices.Contains(flags, "avx512f"):
		return "AVX-512"
	case slices.Contains(flags, "avx2"):
		return "AVX2"
	}
	return runtime.GOARCH
}

// wants reports whether any of the tools is to be measured.
func (r *runner) wants(tools ...string) bool {
	return r.err == nil && slices.ContainsFunc(tools, func(tool string) bool { return slices.Contains(r.tools, tool) })
}

// start runs a job within the run's limits, unless it has a timeout of its own.
func (r *runner) start(j job) (o outcome) {
	if r.err != nil {
		return o
	}
	j.timeout, j.memory = cmp.Or(j.timeout, r.timeout), 1e9*r.memory
	o, r.err = j.run(r.ctx)
	return o
}

// measure runs a job of the tool that k names, and records its steps.
func (r *runner) measure(k key, j job) {
	if r.wants(k.Tool) {
		for _, m := range r.start(j).measurements {
			r.record(k, m)
		}
	}
}

func (r *runner) record(k key, m measurement) {
	if r.err != nil {
		return
	}
	k.Step = m.Step
	m.key = k
	r.add(m)
	r.err = r.file.Encode(m)
	fmt.Fprintf(r.progress, "%-10s %-18s %-9s %-9s %9s wall %9s CPU %s %s\n",
		k.Part, k.Problem, k.Tool, k.Step, duration(m.Wall), duration(m.CPU), m.Status, lastLine(m.Note))
}

// worker returns the command of a task of nlpx.
func (r *runner) worker(task string, arguments ...string) []string {
	return append([]string{r.program, workerCommand, task}, arguments...)
}

func (r *runner) skip(reason any) { fmt.Fprintln(r.progress, "Left out:", reason) }
