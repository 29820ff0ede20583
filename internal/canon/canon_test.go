package canon_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/pkg/atoms"
)

// problemOf takes a model with ";" between its lines.
func problemOf(t *testing.T, model string) *canon.Problem {
	t.Helper()
	m, err := lang.Load("m.nlpx", []byte(strings.ReplaceAll(model, "; ", "\n")), lang.Options{Atoms: atoms.Standard()})
	require.NoError(t, err)
	problem, err := canon.New(m)
	require.NoError(t, err)
	return problem
}

func start(t *testing.T, model string) *canon.Run {
	t.Helper()
	instance, err := problemOf(t, model).Bind(nil)
	require.NoError(t, err)
	starts, err := instance.Starts(nil)
	require.NoError(t, err)
	return instance.Start(starts)
}

func TestSizeOfTheSmoothProblem(t *testing.T) {
	for model, want := range map[string][2]int{
		"x = variable(); minimize log(x)":                                             {1, 0},
		"x = variable(); minimize log(1 + exp(x)) + sqrt(1 + x ** 2)":                 {1, 0},
		"x = variable(2, lower=0); minimize log(sum(x)) + sqrt(x[0] * x[1])":          {2, 0},
		"x = variable(2); minimize log(sum(x)); subject to x >= 1":                    {2, 0},
		"x = variable(2); minimize log(sum(x)) + sqrt(x[1] + x[0])":                   {3, 1},
		"x = variable(2); minimize sqrt(sum_squares(x))":                              {3, 1},
		"x = variable(); p = parameter(2); minimize x / p; subject to 2 * x - p <= 1": {1, 0},
		"x = variable(lower=1); p = parameter(2); minimize log(x + p)":                {2, 1},
		"x = variable(9); minimize x[0] ** 2":                                         {1, 0},
		"x = variable(2); subject to 0 <= sum(x) <= 1; subject to sum(x) <= inf":      {2, 1},
	} {
		run := start(t, model)
		assert.Equal(t, want, [2]int{len(run.Start), len(run.RowLower)}, model)
	}
}

func TestEqualSubexpressionsShareTheirAuxiliaries(t *testing.T) {
	once := start(t, "x = variable(3); minimize abs(sum(x))")
	thrice := start(t, "x = variable(3); minimize abs(sum(x)) + exp(abs(x[2] + x[0] + x[1])) + abs([1, 1, 1] @ x)")
	assert.Len(t, thrice.Start, len(once.Start))
	assert.Len(t, thrice.RowLower, len(once.RowLower))
}

func TestAModelThatNeedsNoRewritingIsStoredOnce(t *testing.T) {
	p := problemOf(t, "x = variable((9, 2)); y = variable((2, 9)); minimize sum_squares(1 - x @ y); subject to x[:, 0] + 1 <= 2 * sin(y[0])")
	assert.Len(t, p.Smooth.Nodes, len(p.Model.Nodes))
	assert.Same(t, &p.Model.Nodes[0], &p.Smooth.Nodes[0])
}

func TestALongSumThatIsWrittenAgainAndAgainIsStoredOnce(t *testing.T) {
	const n = 50
	for _, sum := range []string{"sum(x)", "sum(x[j] for j in range(50))"} {
		p := problemOf(t, "x = variable(50); minimize sum(sin(x[i] - "+sum+") for i in range(50))")
		operands := 0
		for id := range p.Smooth.Nodes {
			operands += len(p.Smooth.Args(flat.ID(id)))
		}
		assert.Less(t, operands, 10*n, sum)
	}
}

func TestBoundsAndStarts(t *testing.T) {
	for model, want := range map[string]string{
		"x = variable(); minimize log(x)":                                 "x in [0, +Inf], start 1",
		"x = variable(start=-3, nominal=1); minimize log(x)":              "x in [0, +Inf], start 1",
		"x = variable(start=-3, nominal=8); minimize log(x)":              "x in [0, +Inf], start 8",
		"x = variable(start=1e-5); minimize log(x)":                       "x in [0, +Inf], start 1e-05",
		"x = variable(lower=-5, upper=3); minimize 1 / x":                 "x in [0, 3], start 1.5",
		"x = variable(upper=0); minimize 1 / x":                           "x in [-Inf, 0], start -1",
		"x = variable(start=-2); minimize 1 / x":                          "x in [-Inf, 0], start -2",
		"x = variable(start=-2, nominal=1); minimize 1 / x + sqrt(x)":     "x in [0, +Inf], start 1",
		"x = variable(start=3); minimize tan(x)":                          "x in [1.57079632679",
		"x = variable(nominal=1); minimize 1 / (x - 1)":                   "_t0 in [0, +Inf], start 1",
		"x = variable(start=1); minimize 1 / (x - 3)":                     "_t0 in [-Inf, 0], start -2",
		"x = variable(); p = parameter(1); minimize 1 / (-p - x ** 2)":    "_t0 in [-Inf, 0], start -1",
		"x = variable(start=3.25); minimize log(x - 3)":                   "_t0 in [0, +Inf], start 0.25",
		"x = variable(start=0.5, nominal=1); minimize log(x - 1)":         "_t0 in [0, +Inf], start 1",
		"x = variable(); p = parameter(2); minimize x ** p":               "x in [-Inf, +Inf]",
		"x = variable(); p = parameter(2.5); minimize x ** p":             "x in [0, +Inf]",
		"x = variable(nominal=1); minimize x; subject to -2 * x + 1 <= 5": "x in [-2, +Inf], start -1",
		"x = variable(2, lower=1, upper=4); maximize square(min(x) - 1)":  "_t0 in [1, +Inf]",
		"x = variable(2, lower=1, upper=4); maximize exp(min(x))":         "_t0 in [-Inf, +Inf]",
	} {
		run := start(t, model)
		var text strings.Builder
		require.NoError(t, run.Write(&text))
		assert.Contains(t, text.String(), "variable "+want, model)
	}
}

func TestPlainInfeasibilityNeedsNoSolver(t *testing.T) {
	for model, want := range map[string]string{
		"x = variable(); subject to a: x == 1; subject to b: x >= 2": "x must be at least 2 by the constraint b on line 3, and at most 1 by the constraint a on line 2",
		"x = variable(upper=-1); minimize log(x)":                    "but log(x) on line 2 needs it in [0, +Inf]",
		"x = variable(); subject to x - x >= 1":                      "depends on no variable and is false",
		"x = variable(2); subject to 1 <= sum(x) <= 0":               "asks for a value in [1, 0]",
	} {
		run := start(t, model)
		assert.Contains(t, run.Infeasible, want)
	}
}

func TestASparseComparisonCostsWhatItStores(t *testing.T) {
	const declared = "n = 30000; X = variable((n, n), sparsity=(range(n), range(n))); p = parameter(2); subject to "
	for _, constraint := range []string{"X <= 1", "-1 <= X <= p", "abs(X) <= p"} {
		run := start(t, declared+constraint)
		assert.Empty(t, run.Infeasible, constraint)
	}
	run := start(t, declared+"X >= p")
	assert.Contains(t, run.Infeasible, "entry [0, 1] of the constraint")
}

func TestJudge(t *testing.T) {
	run := start(t, "x = variable(2); minimize sqrt(x[0]) + abs(x[1]); subject to cap: 1000 * sum(x) <= 1000")
	assert.Equal(t, canon.Verdict{Objective: 3.5}, run.Judge([]float64{0.25, -3}, 1e-6))
	hair := run.Judge([]float64{-1e-9, -1}, 1e-6)
	assert.Equal(t, []any{1.0, 1e-9, ""}, []any{hair.Objective, hair.Violation, hair.Fault})
	far := run.Judge([]float64{4, 0}, 1e-6)
	assert.Equal(t, []any{2.0, 3000.0, "the constraint cap on line 3 is violated by 3e+03"}, []any{far.Objective, far.Violation, far.Fault})
	assert.Contains(t, run.Judge([]float64{-1, 0}, 1e-6).Fault, "sqrt(-1) is outside the domain of sqrt")
}

func TestAFingerprintTellsStructureAndNotNumbers(t *testing.T) {
	const declared = "x = variable(9); y = variable(); p = parameter(1); "
	fingerprint := func(model, c string) string {
		return problemOf(t, declared+strings.ReplaceAll(model, "C", c)).Fingerprint()
	}
	seen := map[string]string{}
	for _, model := range []string{
		"minimize sum(exp(x)) + y ** 2; subject to C * y <= 3",
		"minimize sum(exp(x)) + sin(C * (x[0] + y)) * cos(y)",
		"minimize sum(exp(x)) + sin(C * (x[1] + y)) * cos(y)",
		"minimize sum(exp(x)) + cos(C * (x[1] + y)) * cos(y)",
		"minimize sum(exp(x)) + sin(C * (x[1] + y)) + cos(y)",
		"minimize sum(exp(x)) + y; subject to C * (x[1:] - x[:-1]) * y <= C * p",
		"minimize C * norm1(x - 1) + y; subject to atan2(x[0], y) <= C",
		"minimize C * norm1(x - 1) + y; subject to atan2(y, x[0]) <= C",
	} {
		own := fingerprint(model, "1")
		assert.Equal(t, own, fingerprint(model, "2.5"), model)
		assert.Empty(t, seen[own], model)
		seen[own] = model
	}
}

func TestLargeParametersCancelBeforeAVariableIsAdded(t *testing.T) {
	const declared = "x = variable(2); p = parameter([1e17, 1e17]); q = parameter([1e17, -1e17]); minimize "
	for _, objective := range []string{"x[0] + (p[0] - q[0])", "(x + (p - q))[0]", "x[0] + sum(q)", "x[0] + [1, 1] @ q"} {
		run := start(t, declared+objective)
		assert.InDelta(t, 0.5, run.Judge([]float64{0.5, 0}, canon.Tolerance).Objective, 0, objective)
	}
}

func TestAVariableBesideSeveralParametersIsABound(t *testing.T) {
	for _, side := range []string{"x + sum(p)", "x + p[0] + p[1] + p[2] + p[3] + p[4]"} {
		run := start(t, "x = variable(); p = parameter([1, 1, 1, 1, 1]); minimize x; subject to "+side+" >= 7")
		assert.Equal(t, []float64{2}, run.Lower, side)
	}
}

func TestInfinityTimesAStructuralZeroIsZero(t *testing.T) {
	const declared = "X = variable((2, 2), sparsity=([0, 1], [0, 1])); Y = variable((2, 2)); C = [[1, inf], [inf, 2]]; "
	for _, statement := range []string{"minimize sum(C * X + Y)", "subject to C * X <= 5", "subject to C * (2 * X) == Y"} {
		run := start(t, declared+statement)
		assert.Empty(t, run.Judge(make([]float64, 6), canon.Tolerance).Fault, statement)
	}
}

func TestExtremeFactorsNeitherOverflowNorLoseADomain(t *testing.T) {
	for _, x := range []string{"x = variable(); ", "x = variable(1); "} {
		run := start(t, x+"minimize sum(1e200 * (1e200 * (1e-300 * x)))")
		assert.InEpsilon(t, 2e100, run.Judge([]float64{2}, canon.Tolerance).Objective, 1e-14, x)
		run = start(t, x+"minimize sum(1e-200 * (1e-200 * log(x)) + x)")
		assert.Equal(t, []float64{0}, run.Lower, x)
	}
}
