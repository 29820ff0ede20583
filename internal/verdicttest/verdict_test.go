// Package verdicttest checks that solved, infeasible and unbounded are true in any units.
//
// Each problem is built around a known answer in natural units, where every number is near 1.
// It is stated in random units, and the answer is converted back and judged there.
package verdicttest

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/solvers"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A problem is the text of a model, with the truth about it.
type problem struct {
	lines  []string
	status solver.Status
	// fault says what is wrong with a point in natural units and the objective as stated, or is empty.
	fault func(z vector, objective float64) string
}

// A family draws a problem, and states it in the units that it draws from u.
type family struct {
	name string
	draw func(r random, u *units) problem
}

// checkFamilies solves count problems, none of which may get a false verdict, and at most 2% no verdict.
// A natural problem depends on its number alone, so each span states the same ones.
func checkFamilies(t *testing.T, families []family, count, span int) {
	t.Helper()
	var unanswered []string
	wrong := 0
	for k := range count {
		f := families[k%len(families)]
		u := &units{random: random{rand.New(rand.NewPCG(1, uint64(k)))}, span: span}
		p := f.draw(random{rand.New(rand.NewPCG(2, uint64(k)))}, u)
		text := strings.ReplaceAll(strings.Join(p.lines, "\n"), "+ -", "- ") + "\n"
		name := fmt.Sprintf("%03d-%s", k, f.name)
		if !t.Run(name, func(t *testing.T) {
			switch r := solve(t, text); {
			case r.Status.OK() && p.status == solver.Solved:
				if fault := p.fault(u.natural(r.Variables), r.Objective); fault != "" {
					t.Errorf("%s, but %s\n%s", r.Status, fault, text)
				}
			case r.Status == p.status:
			case r.Status.OK() || r.Status == solver.Infeasible || r.Status == solver.Unbounded:
				t.Errorf("%s, but should be %s\n%s", r.Status, p.status, text)
			default:
				unanswered = append(unanswered, name)
				t.Skipf("%s: %s\n%s", r.Status, r.Message, text)
			}
		}) {
			wrong++
		}
	}
	t.Logf("of %d problems, %d are wrong and %d have no answer", count, wrong, len(unanswered))
	assert.LessOrEqual(t, len(unanswered), count/50, "without an answer: %v", unanswered)
}

func solve(t *testing.T, text string) *engine.Result {
	t.Helper()
	model, err := lang.Load("problem.nlpx", []byte(text), lang.Options{})
	require.NoError(t, err, text)
	program, err := engine.Compile(model)
	require.NoError(t, err, text)
	builtin, err := solvers.Choose("builtin", nil)
	require.NoError(t, err)
	result, _, err := builtin.Solve(t.Context(), program, engine.Options{})
	require.NoError(t, err, text)
	return result
}

func checkSpans(t *testing.T, families []family, count int, spans ...int) {
	t.Helper()
	for _, span := range spans {
		t.Run(fmt.Sprint("span", span), func(t *testing.T) {
			t.Parallel()
			checkFamilies(t, families, count, span)
		})
	}
}

func TestUniqueAnswers(t *testing.T) { checkSpans(t, uniqueFamilies, 300, 0, 6, 12) }

func TestDegeneratePrograms(t *testing.T) { checkSpans(t, degenerateFamilies, 300, 0, 6) }
