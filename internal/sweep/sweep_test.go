package sweep

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/shard"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

const wavy = "p = parameter(1)\nx = variable(3, sample=[-3, 3])\nminimize sum_squares(x - p) + 3 * sum(sin(4 * x))\nsubject to cap: sum_squares(x) <= 4\n"

// enter moves to a folder with a model, and scenarios of which every fifth is bad.
func enter(t *testing.T, rows int) Config {
	t.Helper()
	t.Chdir(t.TempDir())
	var table strings.Builder
	table.WriteString("note,p\n")
	for k := range rows {
		fmt.Fprintf(&table, "\"é,\n\"\"%d\",%v%s\n", k, float64(k%40)/8, strings.Repeat("?", k%5/4))
	}
	put(t, "m.nlpx", wavy)
	put(t, "s.csv", table.String())
	return Config{Model: "m.nlpx", Scenarios: "s.csv", Solver: "builtin"}
}

func put(t *testing.T, path, content string) {
	t.Helper()
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
}

func get(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

func prepared(t *testing.T, config Config) *Sweep {
	t.Helper()
	s, err := New(t.Context(), config)
	require.NoError(t, err)
	t.Cleanup(s.Close)
	return s
}

func runInto(t *testing.T, s *Sweep, path string) Tally {
	t.Helper()
	out, err := s.Resume(path)
	require.NoError(t, err)
	require.NoError(t, s.Run(t.Context(), out, func() {}))
	require.NoError(t, out.Close())
	return out.Tally
}

var times = regexp.MustCompile(`"seconds": \{.*?\}|builtin,[\d.]+`)

func timeless(text string) string { return times.ReplaceAllString(text, "") }

func inBothForms(t *testing.T, rows int, test func(*testing.T, Config)) {
	for _, asJSON := range []bool{false, true} {
		t.Run(fmt.Sprint("JSON=", asJSON), func(t *testing.T) {
			config := enter(t, rows)
			config.JSON = asJSON
			test(t, config)
		})
	}
}

func TestAFileCutAnywhereResumesToTheSameRows(t *testing.T) {
	inBothForms(t, 5, func(t *testing.T, config Config) {
		s := prepared(t, config)
		tally := runInto(t, s, "whole")
		require.Equal(t, "5 scenarios: 4 solved, 1 failed; not solved: 4", tally.String())
		whole := get(t, "whole")
		for cut := range len(whole) + 1 {
			if atLineEnd := strings.Contains(whole[max(0, cut-2):min(len(whole), cut+1)], "\n"); cut > 3 && cut%61 != 0 && !atLineEnd {
				continue
			}
			put(t, "cut", whole[:cut]+strings.Repeat("\x00", cut%2*9))
			done, _, err := Inspect("cut")
			require.NoError(t, err, cut)
			require.Equal(t, len(regexp.MustCompile(`(?m)^[{\d].*\n`).FindAllString(whole[:cut], -1)), done)
			require.Equal(t, tally, runInto(t, s, "cut"))
			resumed := get(t, "cut")
			require.Equal(t, timeless(whole), timeless(resumed))
			require.True(t, strings.HasPrefix(resumed, whole[:strings.LastIndex(whole[:cut], "\n")+1]), "whole lines are not solved again")
		}
	})
}

func TestWhatIsRefusedIsLeftAsItIs(t *testing.T) {
	inBothForms(t, 4, func(t *testing.T, config Config) {
		s := prepared(t, config)
		runInto(t, s, "whole")
		whole := get(t, "whole")
		lines := strings.SplitAfter(whole, "\n")
		last := len(lines) - 2
		for content, want := range map[string]string{
			"my notes":                                    "will not overwrite",
			"scenario,status\n0,good\n":                   "will not overwrite",
			`{"scenario": 0}` + "\n":                      "will not overwrite",
			strings.ReplaceAll(whole, "\n", "\r"):         "will not overwrite",
			strings.Replace(whole, "solved", "SOLVED", 1): "not a row",
			whole + "my notes":                            "damaged",
			whole + lines[last]:                           "scenario 3 where 4 is due",
			strings.Replace(whole, lines[last-1], "", 1):  "scenario 3 where 2 is due",
			strings.Replace(whole, lines[last-1], lines[last-1][:50]+"\n", 1):         "not a row",
			regexp.MustCompile(`("format": |,,)1,`).ReplaceAllString(whole, "${1}2,"): "needs a newer nlpx",
		} {
			put(t, "out", content)
			_, err := s.Resume("out")
			assert.ErrorContains(t, err, want)
			assert.Equal(t, content, get(t, "out"))
		}
	})
}

func TestMergedShardsEqualTheWholeWhateverTheJobs(t *testing.T) {
	inBothForms(t, 11, func(t *testing.T, config Config) {
		config.Options.BestOf, config.Options.Jobs = 3, 1
		want := runInto(t, prepared(t, config), "whole")
		for _, count := range []int{1, 3, 13} {
			var paths []string
			for index := range count {
				config.Options.Shard, config.Options.Jobs = shard.Shard{Index: index, Count: count}, 2+index
				paths = append([]string{fmt.Sprint(index, "of", count)}, paths...)
				runInto(t, prepared(t, config), paths[0])
				done, total, err := Inspect(paths[0])
				require.NoError(t, err)
				assert.Equal(t, [2]int{config.Options.Shard.Size(11), config.Options.Shard.Size(11)}, [2]int{done, total})
				assert.True(t, Recognize(paths[0]))
			}
			set, err := OpenSet(paths)
			require.NoError(t, err)
			var merged bytes.Buffer
			tally, err := set.Merge(&merged)
			set.Close()
			require.NoError(t, err)
			assert.Equal(t, want, tally)
			assert.Equal(t, timeless(get(t, "whole")), timeless(merged.String()))
		}
		assert.False(t, Recognize("s.csv"))

		part := get(t, "1of3")
		put(t, "torn", part[:len(part)-5])
		config.Options.Shard, config.Options.Seed = shard.Shard{Index: 1, Count: 3}, 1
		runInto(t, prepared(t, config), "seeded")
		for paths, want := range map[string]string{
			"1of3":                "shards 0/3, 2/3 are missing",
			"0of3 torn":           "shard 2/3 is missing\nshard 1/3 is incomplete: torn has 3 of its 4 rows, and lacks those from scenario 10 on",
			"0of3 1of3 2of3 torn": "shard 1/3 is given twice, as 1of3 and as torn",
			"0of3 seeded 2of3":    "they differ in the options",
			"0of3 1of13":          "0of3 is shard 0/3, but 1of13 is shard 1/13",
			"0of3 s.csv":          "s.csv: it does not hold the results of a sweep",
			"12of13":              "there are no rows in 12of13",
		} {
			_, err := OpenSet(strings.Fields(paths))
			assert.ErrorContains(t, err, want)
		}
	})
}

// Files of the first release have these fingerprints, so no later one may compute others.
func TestFingerprintsNeverChange(t *testing.T) {
	config := enter(t, 1)
	put(t, "m.nlpx", "p = parameter([1, 2])\nn = 1\nfile = \"a.csv\"\nx = variable(2)\nminimize n * sum_squares(x - p - read(file) - read(\"b.csv\"))\n")
	put(t, "a.csv", "1\n2\n")
	put(t, "b.csv", "3\n4\n")
	put(t, "start.json", `{"variables": {"x": 1}}`)
	flagged := config
	flagged.Start, flagged.Labels, flagged.Set = "start.json", []string{"year"}, []lang.Setting{{Name: "n", Value: "2"}, {Name: "file", Value: "b.csv"}}
	flagged.Solver, flagged.Solvers = "still", map[string]solver.Solver{"still": still{}}
	flagged.Options = engine.Options{BestOf: 3, Seed: 7, Options: solver.Options{
		Tolerance: 1e-7, MaxIterations: 50, TimeLimit: time.Minute, Native: map[string]string{"b": "1", "a": "yes"},
	}}
	for _, c := range []struct {
		config          Config
		scenarios, want string
	}{
		{config, "p,p[1]\n1.50,1\n\"[1, 2]\",-0\nb.csv,1e3\nabsent.csv,oops\n1\n", "38ef257952-525f796b25-21b867f8f6-97aa8fa6aa"},
		{config, ",file\n0,b.csv\n1,b.csv\n2,absent.csv\n3,a.csv\n", "38ef257952-f3a2480679-d5f9087ae8-97aa8fa6aa"},
		{config, "n,file\n1,absent.csv\n2*2,a.csv\n3,b.csv\n,b.csv\n", "38ef257952-cc1b48e1ed-5f51e1fd08-97aa8fa6aa"},
		{flagged, "year,p\n2020.0,1\n", "38ef257952-0ccab140b1-e4af30d941-3f84f2a902"},
	} {
		put(t, "s.csv", c.scenarios)
		assert.Equal(t, c.want, prepared(t, c.config).Fingerprint(), c.scenarios)
	}
}

func TestAFullDiskEndsTheSweepWithTheWayOn(t *testing.T) {
	s := prepared(t, enter(t, 2))
	out, err := s.Resume("out")
	require.NoError(t, err)
	out.w = fullDisk{}
	err = s.Run(t.Context(), out, func() {})
	assert.EqualError(t, err, "cannot write out: no space\n\tfix: make room, and run the same command to go on")
	require.NoError(t, out.Close())
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) {
	return 0, &os.PathError{Op: "write", Path: "out", Err: errors.New("no space")}
}

// still is a solver that stays at its start, or panics if that is 1.
type still struct{}

func (still) Solve(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
	if p.Start[0] == 1 {
		panic("oops")
	}
	return solver.Result{Status: solver.Solved, X: p.Start}, nil
}

func stillConfig(t *testing.T, scenarios string) Config {
	t.Helper()
	config := enter(t, 1)
	put(t, "m.nlpx", "p = parameter(0)\nx = variable(start=p, nominal=1)\nminimize (x - p) ** 2\n")
	put(t, "s.csv", scenarios)
	config.Solver, config.Solvers = "still", map[string]solver.Solver{"still": still{}}
	return config
}

func TestAPanicFailsOnlyItsRow(t *testing.T) {
	tally := runInto(t, prepared(t, stillConfig(t, "p\n0\n1\n2\n")), "out")
	assert.Equal(t, "3 scenarios: 2 solved, 1 failed; not solved: 1", tally.String())
	assert.Contains(t, get(t, "out"), "panicked: oops")
}

func TestMemoryDoesNotGrowWithTheRows(t *testing.T) {
	const rows, rowBytes = 30_000, 400
	config := stillConfig(t, "note,p\n"+strings.Repeat(strings.Repeat("n", rowBytes)+",2\n", rows))
	config.Options.Jobs = 2
	live := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	before := live()
	s := prepared(t, config)
	out := s.Stream(io.Discard)
	require.NoError(t, s.Run(t.Context(), out, func() {
		if out.Tally.Done%(rows/4) == 1 {
			assert.Less(t, live()-before, rows*rowBytes/8)
		}
	}))
	assert.Equal(t, rows, out.Tally.Done)
}
