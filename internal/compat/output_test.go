package compat_test

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/compat"
)

const storedSweep = "sweep testdata/stored/model.nlpx --scenarios testdata/stored/scenarios.csv"

func TestPromisedOutput(t *testing.T) {
	t.Setenv("PATH", "") // so that no plugin is started
	t.Setenv("NLPX_PLUGIN_PATH", "")
	var lines []string
	for _, c := range []struct {
		status  int
		command string
	}{
		{0, "solve testdata/stored/model.nlpx --best-of 2 --json"},
		{0, "solve testdata/stored/model.nlpx --best-of 2 --shard 0/2 --json"},
		{1, "solve testdata/models/infeasible.nlpx --json"},
		{1, "solve testdata/models/unbounded.nlpx --json"},
		{1, "solve testdata/models/pole.nlpx --json"},
		{1, "solve testdata/models/invalid.nlpx --json"},
		{0, "check testdata/models/warned.nlpx --json"},
		{2, "check testdata/models/refused.nlpx --json"},
		{1, storedSweep + " --json"},
		{0, storedSweep + " --json --shard 1/2"},
		{0, "atoms --json"},
		{0, "solvers --json"},
		{0, "version --json"},
	} {
		var first any
		require.NoError(t, json.NewDecoder(strings.NewReader(nlpx(t, c.status, c.command))).Decode(&first))
		lines = append(lines, keys(strings.Fields(c.command)[0]+": ", first)...)
	}
	compat.Keep(t, "testdata/output.txt", append(lines, tableLines(t)...))
}

// tableLines lists the columns of both kinds of CSV file, and the names in a result's.
func tableLines(t *testing.T) (lines []string) {
	t.Helper()
	rows, result := filepath.Join(t.TempDir(), "sweep.csv"), filepath.Join(t.TempDir(), "result.csv")
	nlpx(t, 0, storedSweep+" --shard 1/2 --out", rows)
	for _, column := range readTable(t, rows)[0] {
		lines = append(lines, "sweep in CSV: column "+column)
	}
	nlpx(t, 0, "solve testdata/stored/model.nlpx --best-of 2 --out", result)
	table := readTable(t, result)
	for k, column := range table[0] {
		lines = append(lines, fmt.Sprintf("solve in CSV: column %d is %s", k, column))
	}
	for _, cells := range table[1:] {
		if cells[0] != "state" {
			lines = append(lines, "solve in CSV: "+cells[0]+" "+cells[1])
		}
	}
	return lines
}

// fixedValues matches the keys whose values scripts test, or that show a default.
var fixedValues = regexp.MustCompile(`\.(format|solver|kind|--seed)$`)

// keys lists the path and the kind of each value in decoded JSON. The form of a state may change.
func keys(path string, value any) (lines []string) {
	switch v := value.(type) {
	case nil:
	case map[string]any:
		for key, item := range v {
			if key != "state" {
				lines = append(lines, keys(path+"."+key, item)...)
			}
		}
	case []any:
		for _, item := range v {
			lines = append(lines, keys(path+"[]", item)...)
		}
	default:
		lines = []string{fmt.Sprintf("%s %T", path, v)}
		if fixedValues.MatchString(path) && !strings.Contains(path, ".seconds.") {
			lines = append(lines, fmt.Sprintf("%s can be %v", path, v))
		}
	}
	return lines
}
