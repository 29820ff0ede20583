package main

import (
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/bench/internal/families"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/nl"
)

// The test binary is its own worker, as the program is.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == workerCommand {
		main()
		return
	}
	os.Exit(m.Run())
}

func needLinux(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("measuring needs Linux")
	}
}

func TestSmallRunIsSavedAndRedrawn(t *testing.T) {
	needLinux(t)
	path := filepath.Join(t.TempDir(), "results.jsonl")
	var first, second strings.Builder
	require.NoError(t, run(t.Context(), []string{
		"-tools", self, "-sizes", "small", "-families", "circles", "-parts", "families,solvers,kernels", "-output", path,
	}, &first, io.Discard))
	r, err := readResults([]string{path})
	require.NoError(t, err)
	assert.Len(t, r.measurements, 7)
	for k, m := range r.measurements {
		assert.True(t, m.finished() && m.Wall > 0 && m.CPU > 0 && m.Peak > 1e6, "%v: %+v", k, m)
	}

	// Two circles lie on the diagonal of the square, unless the larger needs more room by itself.
	f, err := families.Named("circles")
	require.NoError(t, err)
	d, err := f.Data(families.Small)
	require.NoError(t, err)
	a, b := d["parameter"].Values[0], d["parameter"].Values[1]
	want := max(a, b, (a+b)*(1+1/math.Sqrt2)/2)
	assert.InDelta(t, want, r.get(familiesPart, "circles/small", self, solveStep).Objective, 1e-6)
	assert.InDelta(t, want, r.get(solversPart, "circles/small", self, solverStep).Objective, 1e-6)

	require.NoError(t, run(t.Context(), []string{"-draw", "-with", path}, &second, io.Discard))
	assert.Equal(t, first.String(), second.String())
	assert.Contains(t, first.String(), "from one run")
	assert.ErrorContains(t, run(t.Context(), []string{"-draw", "-publish", "-with", path + "," + path}, &second, io.Discard), "one run")
	assert.Contains(t, second.String(), "mixed from 2 runs")
}

// The model language and the Go API must state the same problems, or the peers on .nl files solve others.
func TestNLFilesHoldTheFamilies(t *testing.T) {
	r := &runner{progress: io.Discard, scratch: t.TempDir()}
	for _, f := range families.All() {
		r.families = append(r.families, f.Name)
	}
	for in := range r.instances([]string{"small"}) {
		f, err := families.Named(in.family)
		require.NoError(t, err)
		want, err := f.Problem(in.data).Solve(t.Context())
		require.NoError(t, err, in.name)
		file, err := nl.Load(r.writeNL(in), canon.Check)
		require.NoError(t, err)
		program, err := engine.Compile(file.Model)
		require.NoError(t, errors.Join(r.err, err), in.name)
		got, err := program.Solve(t.Context(), engine.Options{Solver: ipm.Solver{}})
		require.NoError(t, err, in.name)
		assert.InDelta(t, want.Objective, got.Objective, 1e-5*max(1, math.Abs(want.Objective)), in.name)
	}
	require.NoError(t, r.err)
}

func TestFirstMissingStepIsBlamed(t *testing.T) {
	needLinux(t)
	const built, spin = `echo '{"step": "build", "wall": 1}'; `, "while :; do :; done"
	for _, c := range []struct {
		script, status, note string
		timeout              time.Duration
		memory               float64
	}{
		{built + spin, stopped, "out of time", 200 * time.Millisecond, 1e9},
		{built + "echo broken >&2; exit 1", failed, "broken", time.Minute, 1e9},
		{built + "x=$(head -c 30000000 /dev/zero | tr '\\0' x); " + spin, stopped, "out of memory", time.Minute, 2e7},
	} {
		o, err := job{
			command: []string{"sh", "-c", c.script}, steps: []string{buildStep, evaluateStep, solveStep}, timeout: c.timeout, memory: c.memory,
		}.run(t.Context())
		require.NoError(t, err)
		require.Len(t, o.measurements, 2)
		last := o.measurements[1]
		assert.True(t, o.measurements[0].finished())
		assert.Equal(t, []string{evaluateStep, c.status, c.note}, []string{last.Step, last.Status, last.Note})
	}
}

func TestPublishReplacesOnlyTheTables(t *testing.T) {
	page, err := os.ReadFile("../docs/performance.md")
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "page.md")
	require.NoError(t, os.WriteFile(path, append(page, "after\n"...), 0o600))
	require.NoError(t, publish(path, "old tables\n"))
	require.NoError(t, publish(path, "new tables\n"))
	page, err = os.ReadFile(path)
	require.NoError(t, err)
	assert.Regexp(t, `(?s)^# Performance.*begin tables -->\n\nnew tables\n<!-- end tables -->.*after\n$`, string(page))
}
