package nl

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/canon"
)

// withSuffixes has them from line 11 on. Its kink breaks the rules, so its model is built twice.
func withSuffixes(objectives int, suffixes string) sample {
	records := suffixes + ", C0, o2, v0, v1, C1, v1, O0 1, o15, v0, r, 1 1., 1 2., b, 3, 3"
	if objectives > 1 {
		records += ", O1 0, v1"
	}
	return sample{variables: 2, rows: 2, objectives: objectives, records: records}
}

func TestScalingFactorsBecomeNominalSizes(t *testing.T) {
	type sizes = map[int]float64
	for suffixes, want := range map[string]backstage.Nominals{
		"S4 1 scaling_factor, 1 0.25, S5 1 scaling_factor, 0 0.5, S6 2 scaling_factor, 0 0.125, 1 3.": {
			Unknowns: sizes{1: 4}, Constraints: sizes{0: 2}, Objective: 8,
		},
		"S0 2 scaling_factor, 0 9, 0 4, S1 1 scaling_factor, 1 2, S2 1 scaling_factor, 1 8": {
			Unknowns: sizes{0: 0.25}, Constraints: sizes{1: 0.5},
		},
		"S4 1 scale, 0 -1., S7 1 scaling_factor, 0 -1., S4 0 scaling_factor": {},
	} {
		for name, data := range withSuffixes(2, suffixes).encodings() {
			assert.Equal(t, want, backstage.NominalsOf(mustLoad(t, data).Model), "%s: %s", name, suffixes)
		}
	}
}

func TestBadScalingFactors(t *testing.T) {
	for suffix, want := range map[string]string{
		"S4 1 scaling_factor, 1 0.":      "the variable x[1] is 0, and must be positive and finite",
		"S1 1 scaling_factor, 1 -2":      "the constraint c[1] is -2, and must be positive and finite",
		"S6 1 scaling_factor, 0 -1.":     "the objective is -1, and must be positive and finite",
		"S4 1 scaling_factor, 0 1.e-320": "the variable x[0] is 1e-320, so small that its reciprocal is infinite",
	} {
		for name, data := range withSuffixes(1, suffix).encodings() {
			place := `^m.nl: at byte \d+: `
			if name == "text" {
				place = `^m.nl:12: `
			}
			message := refusal(t, data)
			assert.Regexp(t, place, message)
			assert.Contains(t, message, "the scaling_factor of "+want)
		}
	}
	for suffix, want := range map[string]string{
		"S4 1 scaling_factor, 1 inf": "the scaling_factor of the variable x[1] is +Inf, and must be",
		"S5 1 scaling_factor, 0 NaN": "the scaling_factor of the constraint c[0] is NaN, and must be",
		"S2 1 scaling_factor, 1 0":   "the scaling_factor of objective 1 is 0",
		"S4 1 scaling_factor, 2 1":   "the item of a suffix is 2",
		"S4 1 other, 1 NaN":          "the value of a suffix is NaN",
	} {
		assert.Contains(t, refusal(t, withSuffixes(2, suffix).text()), "m.nl:12: "+want)
	}
}

func TestABadScalingFactorUsesTheNameFiles(t *testing.T) {
	stub := filepath.Join(t.TempDir(), "m")
	require.NoError(t, os.WriteFile(stub+".col", []byte("flow\npressure\n"), 0o600))
	_, err := load(stub+".nl", withSuffixes(1, "S0 1 scaling_factor, 1 0").text(), canon.Check)
	assert.ErrorContains(t, err, "the scaling_factor of the variable pressure is 0")
}
