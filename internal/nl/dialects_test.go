package nl

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/testenv"
)

// TestDialects reads the files of AMPL, Pyomo and JuMP, and reaches the optima that Ipopt found.
func TestDialects(t *testing.T) {
	data, err := os.ReadFile(testenv.Corpus(t, "nl-dialects", "reference.tsv"))
	require.NoError(t, err)
	lines := strings.Split(strings.TrimSpace(string(data)), "\n")
	require.Greater(t, len(lines), 1)
	for _, line := range lines[1:] {
		row := map[string]string{}
		for k, column := range strings.Split(lines[0], "\t") {
			row[column] = strings.Split(line, "\t")[k]
		}
		t.Run(row["name"], func(t *testing.T) { checkDialect(t, row) })
	}
}

func checkDialect(t *testing.T, row map[string]string) {
	f, err := Load(testenv.Corpus(t, "nl-dialects", row["name"]+".nl"), canon.Check)
	if unusual := row["unusual"]; unusual == "integer" || unusual == "complementarity" {
		assert.ErrorContains(t, err, ": "+unusual)
		return
	}
	require.NoError(t, err)
	assert.Equal(t, row["n"], strconv.Itoa(summary(t, f).Variables))
	assert.Equal(t, row["m"], strconv.Itoa(len(f.Model.Constraints)))
	assert.Equal(t, row["sense"] == "max", f.Model.Maximize)
	if row["status"] == "optimal" {
		want, err := strconv.ParseFloat(row["objective"], 64)
		require.NoError(t, err)
		result, _ := solve(t, f)
		assert.InDelta(t, want, result.Objective, 1e-6*max(1, math.Abs(want)))
	}
}
