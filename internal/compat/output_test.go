package compat_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/compat"
	"github.com/nlpx-go/nlpx/pkg/atoms"
)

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
		{1, "solve testdata/models/invalid.nlpx --json"},
		{0, "check testdata/models/warned.nlpx --json"},
		{2, "check testdata/models/refused.nlpx --json"},
		{1, "sweep testdata/stored/model.nlpx --scenarios testdata/stored/scenarios.csv --json"},
		{0, "atoms --json"},
		{0, "solvers --json"},
		{0, "version --json"},
	} {
		var first any
		require.NoError(t, json.NewDecoder(strings.NewReader(nlpx(t, c.status, c.command))).Decode(&first))
		lines = append(lines, keys(strings.Fields(c.command)[0]+": ", first)...)
	}
	for _, atom := range atoms.Standard().All() {
		lines = append(lines, "atom "+atom.Name)
	}
	compat.Keep(t, "testdata/output.txt", lines)
}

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
	}
	return lines
}
