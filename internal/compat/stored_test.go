package compat_test

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/cli"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// nlpx runs the command, checks its exit status, and returns its standard output.
func nlpx(t *testing.T, status int, command string, paths ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	got := cli.Run(cli.Config{Args: append(strings.Fields(command), paths...), Stdout: &stdout, Stderr: &stderr})
	require.Equal(t, status, got, "nlpx %s\n%s", command, &stderr)
	return stdout.String()
}

// enterCopy makes a copy of the stored files the working folder.
func enterCopy(t *testing.T) {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata/stored")))
	t.Chdir(dir)
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

func readTable(t *testing.T, path string) [][]string {
	t.Helper()
	table, err := csv.NewReader(strings.NewReader(read(t, path))).ReadAll()
	require.NoError(t, err)
	return table
}

// A result has the keys that these tests look at.
type result struct {
	Scenario  int
	Status    string
	Objective float64
	Variables struct{ X []float64 }
	Runs      []struct{}

	Certificate map[string]float64
}

func decode(t *testing.T, text string) (r result) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(text), &r))
	return r
}

func TestStoredResultsStillStartASolve(t *testing.T) {
	enterCopy(t)
	for _, file := range []string{"result.json", "result.csv", "result.xlsx"} {
		// This solver stays where it is started.
		var stdout, stderr strings.Builder
		cli.Run(cli.Config{
			Args:    []string{"solve", "model.nlpx", "--json", "--solver", "idle", "--start", file},
			Solvers: map[string]solver.Solver{"idle": idle{}}, Stdout: &stdout, Stderr: &stderr,
		})
		require.NotEmpty(t, stdout.String(), stderr.String())
		assert.InDeltaSlice(t, []float64{3, 3}, decode(t, stdout.String()).Variables.X, 1e-6, file)
	}
}

type idle struct{}

func (idle) Solve(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
	return solver.Result{Status: solver.Limit, X: p.Start}, nil
}

func TestStoredShardsOfAMultistartStillMerge(t *testing.T) {
	enterCopy(t)
	merged := decode(t, nlpx(t, 0, "merge best-0.json best-1.json --json"))
	assert.InDelta(t, 2, merged.Objective, 1e-6)
	assert.InDeltaSlice(t, []float64{3, 3}, merged.Variables.X, 1e-6)
	assert.Len(t, merged.Runs, 3)
	assert.Nil(t, merged.Certificate, "these shards have none")
}

const sweep = "sweep model.nlpx --scenarios "

// optima are those of each table's rows, NaN if infeasible. The first table
// compiles again and names data files; the second sets only a parameter.
var optima = map[string][]float64{
	"scenarios.csv": {2, 18, math.NaN(), 24, 7.75},
	"caps.csv":      {2, 18, math.NaN(), 8, 0},
}

func checkSweep(t *testing.T, path, table string) {
	t.Helper()
	rows := rowsOf(t, path)
	require.Len(t, rows, len(optima[table]))
	for k, objective := range optima[table] {
		assert.Equal(t, k, rows[k].Scenario)
		if math.IsNaN(objective) {
			assert.Equal(t, "infeasible", rows[k].Status)
		} else {
			assert.InDelta(t, objective, rows[k].Objective, 1e-5, "scenario %d", k)
		}
	}
}

func rowsOf(t *testing.T, path string) (rows []result) {
	t.Helper()
	if filepath.Ext(path) == ".jsonl" {
		for line := range strings.Lines(read(t, path)) {
			rows = append(rows, decode(t, line))
		}
		return rows
	}
	table := readTable(t, path)
	for _, cells := range table[1:] {
		cell := func(name string) string { return cells[slices.Index(table[0], name)] }
		scenario, err := strconv.Atoi(cell("scenario"))
		require.NoError(t, err)
		objective, _ := strconv.ParseFloat(cell("objective"), 64) // a row without an answer may have none
		rows = append(rows, result{Scenario: scenario, Status: cell("status"), Objective: objective})
	}
	return rows
}

func TestStoredSweepsStillResume(t *testing.T) {
	enterCopy(t)
	for file, table := range map[string]string{
		"sweep.jsonl": "scenarios.csv", "sweep.csv": "scenarios.csv", "caps-sweep.jsonl": "caps.csv", "caps-sweep.csv": "caps.csv",
	} {
		// A kill has left three lines and a part of the next.
		lines := slices.Collect(strings.Lines(read(t, file)))
		kept := strings.Join(lines[:3], "")
		require.NoError(t, os.WriteFile(file, []byte(kept+lines[3][:20]), 0o644))

		nlpx(t, 1, sweep+table+" --out "+file)
		assert.True(t, strings.HasPrefix(read(t, file), kept), "the stored rows of %s were not kept", file)
		checkSweep(t, file, table)
	}
}

func TestStoredShardsOfASweepStillMerge(t *testing.T) {
	enterCopy(t)
	for _, extension := range []string{".jsonl", ".csv"} {
		nlpx(t, 1, fmt.Sprintf("merge shard-0%s shard-1%[1]s --out old%[1]s", extension))
		checkSweep(t, "old"+extension, "scenarios.csv")

		// A cluster may be upgraded between two shards.
		nlpx(t, 0, sweep+"scenarios.csv --shard 1/2 --out new"+extension)
		nlpx(t, 1, fmt.Sprintf("merge shard-0%s new%[1]s --out mixed%[1]s", extension))
		checkSweep(t, "mixed"+extension, "scenarios.csv")
	}
}
