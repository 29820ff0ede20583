package slurm

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnOptionBecomesOneArgument(t *testing.T) {
	for text, want := range map[string]string{
		"--time=5": "--time=5", "--time 5": "--time=5", "-p debug": "-pdebug", "-p=debug": "-pdebug", "-c4": "-c4",
		"--exclusive": "--exclusive", "--wait-all-nodes=1": "--wait-all-nodes=1", "--export=NONE": "--export=NONE",
		"--comment=it's\n\"$a\" --wrap": "--comment=it's\n\"$a\" --wrap", "-Aaero": "-Aaero", "-H": "-H", "--comment=": "--comment=",
		"--array=%10": "--array=%10", "-a %2": "-a%2",
	} {
		got, err := ParseOption(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got)
	}
}

func TestOptionsThatWouldBreakARunAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"--array=1-3": "--shards", "--arr 1": "--array", "-a1-3": "--array", "-vHa 1": "--array", "--wrap=ls": "--wrap",
		"-o x": "--output", "--wait": "--wait", "-W": "--wait", "-Mother": "SLURM_CLUSTERS", "--test-only": "submits nothing",
		"-J a,b": "comma", "": "one option", "job.sh": "one option", "--": "one option", ":": "one option", "time=5": "one option",
		"--array=0-9%2": "--array=%10", "--array=%0": "--array=%10", "--output=%1": "--output",
	} {
		_, err := ParseOption(text)
		assert.ErrorContains(t, err, want, text)
	}
}

func TestTheLastJobNameCounts(t *testing.T) {
	assert.Empty(t, jobName.lastIn([]string{"--time=5"}))
	assert.Equal(t, "b", jobName.lastIn([]string{"--job-name=a", "-Jb", "-c2"}))
}

func TestRanges(t *testing.T) {
	assert.Equal(t, "0-2,4,6-7", ranges([]int{0, 1, 2, 4, 6, 7}))
}
