package cli_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/cli"
)

// run is what one command left behind.
type run struct {
	exit           int
	stdout, stderr string
}

func execute(args ...string) run {
	var stdout, stderr strings.Builder
	exit := cli.Run(cli.Config{Args: args, Stdout: &stdout, Stderr: &stderr})
	return run{exit, stdout.String(), stderr.String()}
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(text), &value), text)
	return value
}

// eachSolver runs test under each name of each solver that comes with nlpx.
func eachSolver(t *testing.T, test func(t *testing.T, solver string)) {
	t.Helper()
	type listed struct{ Name string }
	t.Run("builtin", func(t *testing.T) { test(t, "builtin") })
	for _, s := range decode[[]listed](t, execute("solvers", "--json").stdout) {
		plugin, _, _ := strings.Cut(s.Name, "_")
		if _, err := os.Stat(filepath.Join("../../plugins", plugin)); err != nil {
			continue
		}
		t.Run(s.Name, func(t *testing.T) {
			t.Setenv("NLPX_PLUGIN_PATH", filepath.Dir(testenv.PluginFile(t, plugin)))
			if plugin == "knitro" { // not even CI has a licence
				if got := execute("solve", "testdata/ball-and-plane.nlpx", "--solver", s.Name); got.exit == 3 {
					t.Skip(got.stderr)
				}
			}
			testenv.Solver(t, plugin)
			test(t, s.Name)
		})
	}
}

// TestCases solves each model of testdata/cases with each solver that can run.
// Comments in a model say what to expect ("# expect:"), add flags ("# args:")
// and may keep it to one solver ("# only:").
func TestCases(t *testing.T) {
	paths, err := filepath.Glob("testdata/cases/*.nlpx")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	eachSolver(t, func(t *testing.T, solver string) {
		for _, path := range paths {
			name := strings.TrimSuffix(filepath.Base(path), ".nlpx")
			t.Run(name, func(t *testing.T) {
				got, expect := solveCase(t, path, solver)
				if mayEndUnsolved(solver, name) && (got.exit == 1 || got.exit == 3) {
					t.Skipf("documented as unsolved: %s%s", got.stdout, got.stderr)
				}
				checkRun(t, got, expect)
			})
		}
	})
}

// TestVerdicts solves the models of testdata/verdicts, whose units, poles or flat directions invite a false verdict.
// None may get one. A plugin's solver may leave a few without an answer.
func TestVerdicts(t *testing.T) {
	const mostUnanswered = 3
	paths, err := filepath.Glob("testdata/verdicts/*.nlpx")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	eachSolver(t, func(t *testing.T, solver string) {
		var unanswered []string
		for _, path := range paths {
			name := strings.TrimSuffix(filepath.Base(path), ".nlpx")
			t.Run(name, func(t *testing.T) {
				got, expect := solveCase(t, path, solver)
				if solver != "builtin" && !hasVerdict(t, got) {
					unanswered = append(unanswered, name)
					t.Skipf("no answer: %s%s", got.stdout, got.stderr)
				}
				// An acceptable point counts as an answer, so its values must be right.
				if solver != "builtin" {
					expect = strings.Replace(expect, `"status": "solved"`, `"status": ["solved", "acceptable"]`, 1)
				}
				checkRun(t, got, expect)
			})
		}
		assert.LessOrEqual(t, len(unanswered), mostUnanswered, "without an answer: %v", unanswered)
	})
}

// hasVerdict reports whether a run claims anything about the model.
func hasVerdict(t *testing.T, got run) bool {
	t.Helper()
	return got.stdout != "" &&
		slices.Contains([]string{"solved", "acceptable", "infeasible", "unbounded"}, decode[struct{ Status string }](t, got.stdout).Status)
}

func solveCase(t *testing.T, path, solver string) (got run, expect string) {
	t.Helper()
	header := readHeader(t, path)
	if only := header["only"]; only != "" && only != solver {
		t.Skipf("only for the solver %s", only)
	}
	args := append([]string{"solve", path, "--json", "--solver", solver}, strings.Fields(header["args"])...)
	return execute(args...), header["expect"]
}

func readHeader(t *testing.T, path string) map[string]string {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	header := map[string]string{}
	for _, match := range regexp.MustCompile(`(?m)^# (expect|args|only): (.*)$`).FindAllStringSubmatch(string(text), -1) {
		header[match[1]] = strings.TrimSpace(match[2])
	}
	return header
}

// expectation is the part of an "# expect:" line that is not a value of the result.
type expectation struct {
	Exit int
	// Says lists what standard error must hold.
	Says []string
	// Status is a status, or a list of those allowed.
	Status any
	// Tolerance is relative above 1, or everywhere if Relative is set.
	Tolerance float64
	Relative  bool
}

func checkRun(t *testing.T, got run, expect string) {
	t.Helper()
	want := decode[expectation](t, expect)
	for _, words := range want.Says {
		assert.Contains(t, got.stderr, words)
	}
	if want.Exit != 0 {
		assert.Equal(t, want.Exit, got.exit, got.stderr)
	}
	if want.Status == nil {
		require.NotZero(t, want.Exit, "the case expects nothing")
		assert.Empty(t, got.stdout)
		return
	}
	require.NotEmpty(t, got.stdout, got.stderr)
	result := decode[map[string]any](t, got.stdout)
	allowed, isList := want.Status.([]any)
	if !isList {
		allowed = []any{want.Status}
	}
	require.Contains(t, allowed, result["status"], got.stdout)
	if result["status"] != "solved" && result["status"] != "acceptable" {
		return
	}
	assert.Zero(t, got.exit, got.stderr)
	values, floor := decode[map[string]any](t, expect), 1.0
	if want.Relative {
		floor = 0
	}
	for key, tolerance := range map[string]float64{"objective": 1e-5, "global": 0, "variables": 1e-3, "duals": 1e-3, "reports": 1e-3} {
		if value, ok := values[key]; ok {
			assertClose(t, key, value, result[key], cmp.Or(want.Tolerance, tolerance), floor)
		}
	}
}

// assertClose compares decoded JSON. An object may have more keys than are wanted.
func assertClose(t *testing.T, place string, want, got any, tolerance, floor float64) {
	t.Helper()
	require.IsType(t, want, got, place)
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key, value := range want {
			assertClose(t, place+"."+key, value, object[key], tolerance, floor)
		}
	case []any:
		list, _ := got.([]any)
		require.Len(t, list, len(want), place)
		for i, value := range want {
			assertClose(t, fmt.Sprintf("%s[%d]", place, i), value, list[i], tolerance, floor)
		}
	case float64:
		assert.InDelta(t, want, got, tolerance*max(floor, math.Abs(want)), place)
	default:
		assert.Equal(t, want, got, place)
	}
}

// A ball and a half-space beyond it have no common point, whatever the size, the gap and the start.
func TestInfeasibleFamily(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver string) {
		for i := range 12 {
			settings := fmt.Sprintf("--set n=%d --set distance=%g --set first=%d", []int{2, 5}[i%2], []float64{1.1, 2, 7}[i/2%3], i/6*2)
			t.Run(settings, func(t *testing.T) {
				args := []string{"solve", "testdata/ball-and-plane.nlpx", "--json", "--max-iter", "200", "--solver", solver}
				checkRun(t, execute(append(args, strings.Fields(settings)...)...), `{"status": "infeasible", "exit": 1}`)
			})
		}
	})
}
