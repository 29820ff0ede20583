package nlwrite_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/nl"
	"github.com/nlpx-go/nlpx/internal/nlwrite"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// judge returns what the model as read makes of a point.
func judge(t *testing.T, model *graph.Model, x []float64) canon.Verdict {
	t.Helper()
	problem, err := canon.New(model)
	require.NoError(t, err)
	instance, err := problem.Bind(nil)
	require.NoError(t, err)
	return instance.Start(x).Judge(x, canon.Tolerance)
}

func TestOurReaderGetsTheSameFunctionsBack(t *testing.T) {
	for name, text := range models() {
		t.Run(name, func(t *testing.T) {
			s := fromText(t, text)
			file, err := nl.Load(s.save(t)[0], canon.Check)
			require.NoError(t, err)
			cols, rows := orderOf(t, file.VariableNames, s.VariableNames()), orderOf(t, file.ConstraintNames, s.RowNames())
			want, x := s.oracles(t, s.run.Start, 1, make([]float64, len(rows))), cols.pick(s.run.Start)

			assert.Equal(t, s.Model.Written.Maximize, file.Model.Maximize)
			assertClose(t, "objective", []float64{want.Objective}, []float64{judge(t, file.Model, x).Objective})
			lower, upper := rows.pick(slacks(s.run.RowLower, want.Rows)), rows.pick(slacks(s.run.RowUpper, want.Rows))
			for i, c := range file.Model.Constraints {
				slack := upper[i]
				if c.Relation == graph.GreaterEqual {
					slack = lower[i]
				}
				if !math.IsInf(slack, 0) {
					gap := &graph.Model{Declared: file.Model.Declared, Objective: graph.Sub(c.Right, c.Left)}
					assertClose(t, c.Label, []float64{slack}, []float64{judge(t, gap, x).Objective})
				}
			}
		})
	}
}

func TestASmallFileLineByLine(t *testing.T) {
	paths := fromText(t, `z = variable(lower=0, start=2)
x = variable(2, start=1, upper=3)
maximize 3 * z + x[0] * x[1] + 5
for i in range(2):
    subject to cap: z + x[i] + 1 <= 5
subject to exp(x[1]) - z == 0
`).save(t)
	var got []string
	for _, line := range readLines(t, paths[0]) {
		line, _, _ = strings.Cut(line, "\t#")
		got = append(got, strings.TrimSpace(line))
	}
	assert.Equal(t, "g3 1 1 0,3 3 1 0 1,1 1,0 0,1 2 1,0 0 0 1,0 0 0 0 0,6 3,10 4,0 0 0 0 0,"+
		"C0,o44,v0,C1,n0,C2,n0,O0 1,o0,o2,v1,v0,n5,x3,0 1,1 1,2 2,r,4 0,1 4,1 4,b,1 3,1 3,2 0,k2,2,3,"+
		"J0 2,0 0,2 -1,J1 2,1 1,2 1,J2 2,0 1,2 1,G0 3,0 0,1 0,2 3", strings.Join(got, ","))
	assert.Equal(t, []string{"x[1]", "x[0]", "z"}, readLines(t, paths[1]))
	assert.Equal(t, []string{"_line6", "cap", "cap.2", "_objective"}, readLines(t, paths[2]))
}

func TestTheFileIsLinearInTheDAG(t *testing.T) {
	for name, model := range map[string]func(n int) string{
		"recurrence":  recurrence,
		"running sum": func(n int) string { return runningSum(n, 0.3) },
		"centring": func(n int) string {
			return "x = variable(" + strconv.Itoa(n) + ")\nminimize sum(exp(x - mean(x)))\n"
		},
	} {
		lines := func(n int) float64 { return float64(len(readLines(t, fromText(t, model(n)).save(t)[0]))) }
		assert.Less(t, lines(2000)/lines(1000), 2.1, name)
	}
}

func TestADeepChainIsCutIntoShallowExpressions(t *testing.T) {
	const depth = 100_000
	x := graph.NewVariable(graph.Variable{Name: "x"})
	for range depth {
		x = graph.Apply(atoms.Sin, graph.Whole, x)
	}
	total, run, longest := 0, 0, 0
	for _, line := range readLines(t, fromModel(t, &graph.Model{Objective: x}).save(t)[0]) {
		if run++; line == "o41" {
			total, longest = total+1, max(longest, run)
		} else {
			run = 0
		}
	}
	assert.Equal(t, depth, total)
	assert.LessOrEqual(t, longest, 32)
}

func TestRefusals(t *testing.T) {
	registry, err := atoms.Standard().With(atoms.Elementwise{
		Name: "cube", Doc: "a namesake of the atom that x ** 3 calls", Eval: func(x float64) (f, df, d2f float64) { return -x * x, -2 * x, -2 },
	}.Atom())
	require.NoError(t, err)
	cases := map[string]string{
		"x = variable()\nminimize x * x\nsubject to x >= 2\nsubject to x <= 1\n": "no point is feasible",
		"x = variable(lower=0)\n": "has no variable",
	}
	for _, name := range append(slices.Clone(inexpressible), "cube") {
		cases["x = variable()\nminimize x + "+name+"(2 * x)\n"] = "m.nlpx:2:14: the atom " + name + " has no smooth form in the .nl format"
	}
	for text, want := range cases {
		model, err := lang.Load("m.nlpx", []byte(text), lang.Options{Atoms: registry})
		require.NoError(t, err)
		s := fromModel(t, model)
		_, err = nlwrite.New(s.Problem, s.run)
		assert.ErrorContains(t, err, want)
	}
}

func TestAnAtomOfConstantsIsOnlyANumber(t *testing.T) {
	paths := fromText(t, "p = parameter(0)\nx = variable()\nminimize sin(x) + normcdf(p)\n").save(t)
	assert.Contains(t, readLines(t, paths[0]), "n0.5")
}

func TestSaveWritesNothingUnlessItCanWriteAll(t *testing.T) {
	s, stub := fromText(t, "x = variable()\nminimize x * x\n"), filepath.Join(t.TempDir(), "m")
	file, err := nlwrite.New(s.Problem, s.run)
	require.NoError(t, err)
	require.NoError(t, os.Mkdir(stub+".row", 0o755))
	require.ErrorContains(t, file.Save(stub+".nl"), "m.row: it is a folder")
	assert.NoFileExists(t, stub+".nl")
}
