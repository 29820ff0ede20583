package advice_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/advice"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
)

// warnings returns the place and cause of each, for a model whose lines may end in semicolons.
func warnings(t *testing.T, text string) (lines []string) {
	t.Helper()
	model, err := lang.Load("m", []byte(strings.ReplaceAll(text, "; ", "\n")), lang.Options{})
	require.NoError(t, err)
	program, err := engine.Compile(model)
	require.NoError(t, err)
	for _, w := range advice.Warnings(program) {
		lines = append(lines, w.Source.String()+": "+w.Cause)
	}
	return lines
}

const xyz = "x = variable(); y = variable(); z = variable(); minimize x**2 + y**2 + z**2; "

func TestWarnings(t *testing.T) {
	for _, c := range []struct{ model, want string }{
		{"x = variable(); y = variable(3); minimize x**2; report r = y", "m:2:5: neither the objective nor a constraint uses the variable y"},
		{"x = variable(9); minimize sum_squares(x[:2])", "m:1:5: neither the objective nor a constraint uses x[2], x[3], x[4] and 4 more, of the 9 entries of x"},
		{"x = variable(3, lower=0, start=[1, -2, -3]); minimize sum(x)", "m:1:5: the start -2 of x[1] is outside its bounds [0, +Inf] (and 1 more from this statement)"},
		{"x = variable(start=5); minimize x**2; subject to 2 * x <= 4", "m:1:5: the start 5 of x is outside its bounds [-Inf, 2]"},
		{xyz + "subject to a: x + y == 1; subject to b: 0.3 * x == 0.3 - 0.3 * y", "b on line 6 is redundant: it repeats the constraint a on line 5"},
		{xyz + "subject to x == 1; subject to 2 * x == 2", "line 6 is redundant: it repeats the constraint on line 5"},
		{xyz + "subject to x == 1; subject to x == 2", "line 6 either follows from or contradicts the constraint on line 5"},
		{xyz + "subject to x == 1; subject to y == 2; subject to x + y == 3", "line 7 is redundant: it follows from the constraint on line 5 and the constraint on line 6"},
		{xyz + "subject to x - y == 1; subject to y - z == 1; subject to x - z == 3", "line 7 contradicts the constraint on line 5 and the constraint on line 6"},
		{xyz + "subject to x * y == 1; subject to sin(z) == x; subject to 2 * x * y + sin(z) == 2 + x", "line 7 is redundant: it follows from"},
		{xyz + "subject to x + y == 2; subject to log(x + y) == log(2)", "line 6 either follows from or contradicts the constraint on line 5"},
		{xyz + "for i in range(1, 3):;   subject to e: i * (x + y) == i", "e on line 6 where i = 2 is redundant: it repeats the constraint e on line 6 where i = 1"},
		{xyz + "subject to big: 1e9 * x + y <= 1", "m:5:17: the constraint big on line 5 is badly scaled: its largest coefficient is 1e+09"},
		{xyz + "subject to 1e-9 * (x + exp(y)) <= 1", "is badly scaled: its largest derivative near the start is about 1."},
		{
			"T = variable((3, 4), lower=0); minimize sum(T); subject to out: sum(T, axis=1) == 4; subject to into: sum(T, axis=0) == 3",
			"into[3] on line 4 is redundant: it follows from the constraint out[0] on line 3, the constraint out[1] on line 3, the constraint out[2] on line 3 and 3 more",
		},
	} {
		if got := warnings(t, c.model); assert.Len(t, got, 1, c.model) {
			assert.Contains(t, got[0], c.want)
		}
	}
}

func TestSoundModelsGetNoWarning(t *testing.T) {
	for _, model := range []string{
		"x = variable(3, start=1); minimize sum_squares(x); subject to x[0] == 0",
		"x = variable(2, lower=[0, 1], upper=[2, 1]); minimize x[0]",
		xyz + "subject to x * y == 1; subject to x * z == 1", // both gradients vanish at the start
		xyz + "subject to x + y == 1; subject to x + 1.000001 * y == 1",
		xyz + "subject to x + 1e-14 * y == 1; subject to x + 2e-14 * y == 1",
		xyz + "subject to x + y <= 1; subject to x + y <= 1",
		xyz + "p = parameter(0); subject to p * (x + y) == 0",
	} {
		assert.Empty(t, warnings(t, model), model)
	}
}

func TestExamplesGetOnlyTheWarningsOfTheRules(t *testing.T) {
	paths, err := filepath.Glob("../../examples/*.nlpx")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		model, err := lang.LoadFile(path, lang.Options{})
		require.NoError(t, err)
		program, err := engine.Compile(model)
		require.NoError(t, err)
		assert.ElementsMatch(t, program.Summary().Warnings, advice.Warnings(program), path)
	}
}

func TestLongListsAreCut(t *testing.T) {
	got := warnings(t, xyz+strings.Repeat("subject to x + y == 1; ", 26))
	require.Len(t, got, 11)
	assert.Equal(t, "m:16:12: redundant equalities: 15 more, from here on", got[10])

	got = warnings(t, xyz+"for i in range(50):;     subject to (i + 1) * (x + y) == i + 1")
	require.Len(t, got, 1)
	assert.Contains(t, got[0], "(and 48 more from this statement)")
}
