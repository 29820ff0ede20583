package cli_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/nlpx-go/nlpx/pkg/cli"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A byStart solver stays at its start, and lets the first entry of that decide how it ends.
type byStart func(x float64) (solver.Status, error)

func (f byStart) Solve(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
	status, err := f(p.Start[0])
	return solver.Result{Status: status, X: slices.Clone(p.Start)}, err
}

var startSolvers = map[string]solver.Solver{
	"content": byStart(func(float64) (solver.Status, error) { return solver.Solved, nil }),
	"lost":    byStart(func(float64) (solver.Status, error) { return solver.Failed, nil }),
	"panicky": byStart(func(x float64) (solver.Status, error) { panic(x) }),
	"moody": byStart(func(x float64) (solver.Status, error) {
		switch {
		case x < -1:
			panic(x)
		case x < 0:
			return solver.Failed, fmt.Errorf("%w: it crashed at %g", solver.ErrUnavailable, x)
		case x < 0.5:
			return solver.Failed, errors.New("it gave up")
		case x < 2:
			return solver.Limit, nil
		}
		return solver.Solved, nil
	}),
}

type ending struct {
	status         int
	stdout, stderr string
}

func runInProcess(args ...string) ending {
	var stdout, stderr bytes.Buffer
	status := cli.Run(cli.Config{Args: args, Solvers: startSolvers, Stdout: &stdout, Stderr: &stderr})
	return ending{status, stdout.String(), stderr.String()}
}

var timings = regexp.MustCompile(`"seconds": \{.*?\}|seconds\.\w+[, ]+[-+.e0-9]+|iterations?, \S+s\n`)

func withoutTimes(text string) string { return timings.ReplaceAllString(text, "") }

// savedResult returns the contents of a file of any form, or nothing if there is none.
func savedResult(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil || filepath.Ext(path) != ".xlsx" {
		return withoutTimes(string(content))
	}
	book, err := excelize.OpenReader(bytes.NewReader(content))
	require.NoError(t, err)
	text := ""
	for _, sheet := range book.GetSheetList() {
		rows, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
		require.NoError(t, err)
		text += fmt.Sprintln(sheet, rows)
	}
	return withoutTimes(text)
}

const wavy = "x = variable(sample=[-3, 3])\nminimize sin(5 * x) + x ** 2 / 10\nsubject to x >= -2.5\n"

// Each case names something that its unsharded output must show, lest it test nothing.
var multistarts = map[string]struct{ solver, model, shows string }{
	"minimize": {"builtin", wavy, "distinct optima"},
	"arrays": {"builtin", `λ = variable(2, sample=[-3, 3])
L = variable((2, 2), lower_triangular=true, sample=[0, 1])
none = variable((0, 3))
maximize sum(cos(4 * λ)) - sum_squares(λ - 1) / 9 - sum_squares(L - 1)
for i in range(1):
    subject to cap: λ[i] <= 1
    report each = λ
subject to L <= 0.5
subject to twice: λ[1] <= 2
subject to twice: λ >= -2
report odd = [log(-1 - λ[0] ** 2), exp(1000 + λ[0]), -exp(1000 + λ[0]), -0 * λ[0]]
`, "cap"},
	"ties":            {"content", "x = variable(sample=[-3, 3])\nsubject to x ** 2 <= 16\n", "a feasible point"},
	"nothing to draw": {"builtin", "x = variable(start=1)\nminimize (x - 2) ** 2\n", "one run only"},
	"infeasible": {"builtin", `x = variable(2, sample=[-3, 3], upper=3)
minimize sum(x)
subject to disc: sum_squares(x) <= 1
for i in range(2):
    subject to x[i] >= 2
`, "conflict"},
	"unbounded": {"builtin", "x = variable(2, sample=[1, 2])\nminimize x[0] - x[1]\n", "run away"},
	"overflow":  {"builtin", "x = variable(sample=[800, 900])\nminimize exp(x)\n", "not finite"},
	"violation": {"lost", "x = variable(sample=[-3, 3])\nmaximize x\nsubject to sin(x) >= 0.9\n", "NOT SOLVED"},
	"crashes":   {"moody", wavy, "failed"},
	"no point":  {"panicky", wavy, "panicked"},
}

func TestMergedShardsEqualTheWhole(t *testing.T) {
	for name, c := range multistarts {
		t.Run(name, func(t *testing.T) {
			random, shown := rand.New(rand.NewPCG(1, 2)), ""
			for _, size := range [][2]int{{1, 1}, {1, 3}, {2, 2}, {3, 5}, {4, 2}, {7, 3}, {6, 6}, {25, 4}} {
				dir := t.TempDir()
				model := filepath.Join(dir, "m.nlpx")
				require.NoError(t, os.WriteFile(model, []byte(c.model), 0o600))
				solve := []string{"solve", model, "--solver", c.solver, "--best-of", strconv.Itoa(size[0]), "--seed", strconv.Itoa(random.IntN(1000))}
				merge := []string{"merge"}
				for _, index := range random.Perm(size[1]) {
					merge = append(merge, filepath.Join(dir, fmt.Sprint(index, ".json")))
					runInProcess(append(solve, "--shard", fmt.Sprint(index, "/", size[1]), "--out", merge[len(merge)-1])...)
				}
				for _, flags := range [][]string{{"--json", "r.csv"}, {"--json=false", "r.xlsx"}} {
					wholePath, mergedPath := filepath.Join(dir, "whole-"+flags[1]), filepath.Join(dir, flags[1])
					whole := runInProcess(append(solve, flags[0], "--out", wholePath)...)
					merged := runInProcess(append(merge, flags[0], "--out", mergedPath)...)
					require.Equal(t, whole.status, merged.status, "%v: %s", solve, merged.stderr)
					require.Equal(t, withoutTimes(whole.stdout), withoutTimes(merged.stdout), solve)
					require.Equal(t, savedResult(t, wholePath), savedResult(t, mergedPath), solve)
					if whole.status > 1 {
						require.Equal(t, whole.stderr, merged.stderr, solve)
					}
					shown += whole.stdout + whole.stderr
				}
			}
			assert.Contains(t, shown, c.shows)
		})
	}
}

// No change to one value of a shard may crash the merge.
func TestMergeSurvivesDamage(t *testing.T) {
	for _, name := range []string{"arrays", "infeasible"} {
		dir := t.TempDir()
		model, path := filepath.Join(dir, "m.nlpx"), filepath.Join(dir, "0.json")
		require.NoError(t, os.WriteFile(model, []byte(multistarts[name].model), 0o600))
		var whole map[string]any
		require.NoError(t, json.Unmarshal([]byte(runInProcess("solve", model, "--best-of", "2", "--shard", "0/1").stdout), &whole))
		refusals := 0
		damage(whole["shard"], func() {
			content, err := json.Marshal(whole)
			require.NoError(t, err)
			require.NoError(t, os.WriteFile(path, content, 0o600))
			if merged := runInProcess("merge", path); merged.status == 2 {
				refusals++
				assert.Empty(t, merged.stdout)
			}
		})
		assert.Greater(t, refusals, 50)
	}
}

// damage calls try with each value in a tree of JSON replaced in turn.
func damage(tree any, try func()) {
	replace := func(old any, set func(any)) {
		for _, bad := range []any{nil, -1, 99, []any{}} {
			set(bad)
			try()
		}
		set(old)
		damage(old, try)
	}
	switch tree := tree.(type) {
	case map[string]any:
		for key, value := range tree {
			replace(value, func(v any) { tree[key] = v })
		}
	case []any:
		for i, value := range tree {
			replace(value, func(v any) { tree[i] = v })
		}
	}
}

// sameResult is the script command "same-result FILE FILE", which is cmp but for the times.
func sameResult(ts *testscript.TestScript, _ bool, args []string) {
	if a, b := withoutTimes(ts.ReadFile(args[0])), withoutTimes(ts.ReadFile(args[1])); a != b {
		ts.Fatalf("the results differ:\n%s\n%s", a, b)
	}
}
