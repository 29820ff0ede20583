package nl

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/canon"
)

// everySegment minimizes (x0 - 3)² + (x1 - 3)² + (x2 - 3)² + x3, with a defined variable for x0 - 3,
// subject to -5 <= 2 x0 <= 2, x1 + x3 == 6, -x2² >= -4, a free row, and x3 = 1.
var everySegment = sample{variables: 4, rows: 4, objectives: 2, defined: 1, entries: 7, records: `
	S0 2 priority, 0 7, 3 -1, S5 1 scale, 2 0.5,
	V4 1 0, 0 1., n-3,
	C0, n0, C1, n0, C2, o16, o5, v2, n2, C3, o43, v4,
	O0 0, o54, 3, o5, v4, n2, o5, o1, v1, n3, n2, o5, o1, v2, n3, n2, O1 1, v0,
	d1, 2 0.25, x2, 2 1.5, 3 1.,
	r, 0 -5. 2., 4 6., 2 -4., 3,
	b, 3, 1 9., 2 0., 4 1.,
	k3, 2, 3, 4,
	J0 1, 0 2., J1 2, 1 1., 3 1., J2 1, 2 0., J3 1, 0 0., G0 2, 0 0., 3 1.`}

func TestEverySegment(t *testing.T) {
	encodings := everySegment.encodings()
	encodings["windows"] = []byte("\uFEFF" + strings.ReplaceAll(string(everySegment.text()), "\n", "\t# note\r\n") + "\r\n")
	for name, data := range encodings {
		t.Run(name, func(t *testing.T) {
			f := mustLoad(t, data)
			assert.Equal(t, name == "little" || name == "big", f.Binary)
			assert.Equal(t, []int{1, 1, 0}, f.Options)
			assert.Equal(t, []int{4, 4, 2}, []int{f.Variables, f.Constraints, f.Objectives})
			assert.Equal(t, []float64{0, 0, 0.25, 0}, f.Duals)
			assert.Equal(t, []Suffix{
				{"priority", OnVariables, []int{0, 3}, []float64{7, -1}},
				{"scale", OnConstraints, []int{2}, []float64{0.5}},
			}, f.Suffixes)
			assert.Equal(t, []float64{0, 0, 1.5, 1}, f.Model.Declared[0].Variable().Start.Literal().Values())
			require.Len(t, f.Warnings, 1)
			assert.Contains(t, f.Warnings[0].Cause, "2 objectives, and only the first is used")

			result, x := solve(t, f)
			assert.InDeltaSlice(t, []float64{1, 5, 2, 1}, x, 1e-6)
			assert.InDelta(t, 10, result.Objective, 1e-6)
			// A dual is the slope of the optimum in the right-hand side, as in AMPL.
			for i, want := range []float64{-2, 4, 0.5, 0} {
				assert.InDelta(t, want, result.Duals[i].At(0), 1e-5, "row %d", i)
			}
		})
	}
}

func TestMaximize(t *testing.T) {
	result, x := solve(t, mustLoad(t, sample{variables: 2, rows: 1, objectives: 1,
		records: "C0, n0, O0 1, o0, o43, v0, o43, v1, r, 1 4., b, 3, 3, J0 2, 0 1., 1 2."}.text()))
	assert.InDeltaSlice(t, []float64{2, 1}, x, 1e-6)
	assert.InDelta(t, 0.5, result.Duals[0].At(0), 1e-6)
}

func TestNoObjectiveAndNoVariable(t *testing.T) {
	f := mustLoad(t, sample{variables: 1, rows: 1, records: "C0, o5, v0, n3, x1, 0 1., r, 4 -8., b, 3"}.text())
	assert.Nil(t, f.Model.Objective)
	assert.Nil(t, f.Duals)
	_, x := solve(t, f)
	assert.InDelta(t, -2, x[0], 1e-6, "an odd power takes a negative base")

	result, _ := solve(t, mustLoad(t, sample{objectives: 1, records: "O0 0, n7"}.text()))
	assert.InDelta(t, 7, result.Objective, 0)
}

func TestBoundTolerance(t *testing.T) {
	f := mustLoad(t, []byte(strings.Replace(string(objective("v0").text()), "g3 1 1 0", "g3 1 3 0 1e-9", 1)))
	assert.Equal(t, []int{1, 3, 0}, f.Options)
	assert.InDelta(t, 1e-9, f.BoundTolerance, 0)
}

// Each optimum lies on a kink, where only an epigraph reaches it.
func TestModelsThatObeyTheRulesBecomeEpigraphs(t *testing.T) {
	const distance = "o0 o77 o1 v0 n3 o77 o1 v1 n0.5 "
	for name, c := range map[string]struct {
		penalty string
		want    []float64
	}{
		"lasso":            {"o2 n2 o0 o15 v0 o15 v1", []float64{2, 0}},
		"max":              {"o2 n9 o12 3 v0 v1 n1", []float64{1, 0.5}},
		"less":             {"o2 n9 o6 v0 n2", []float64{2, 0.5}},
		"convex piecewise": {"o64 3 n-1 n-1 n0 n1 n10 v0", []float64{1, 0.5}},
		"constant choice":  {"o35 o22 n1 n2 o2 n9 o15 v0 o13 v1", []float64{0, 0.5}},
	} {
		t.Run(name, func(t *testing.T) {
			f := mustLoad(t, objective("o0 "+distance+c.penalty).text())
			assert.Empty(t, f.Warnings)
			result, x := solve(t, f)
			assert.InDeltaSlice(t, c.want, x, 1e-6)
			assert.True(t, result.Global)
		})
	}
}

func TestModelThatBreaksTheRulesIsPiecewise(t *testing.T) {
	f := mustLoad(t, sample{variables: 2, rows: 1, objectives: 1,
		records: "C0, o0, o15, v0, o15, v1, O0 0, o0, o77, o1, v0, n1, o77, o0, v1, n2, x2, 0 1., 1 -1., r, 4 5., b, 3, 3"}.text())
	require.Len(t, f.Warnings, 1)
	assert.Equal(t, 13, f.Warnings[0].Source.Line)
	assert.Regexp(t, `abs\(x\[0\]\).*equality.*c\[0\].*piece by piece`, f.Warnings[0].Cause)
	assert.Equal(t, 2, summary(t, f).SmoothVariables)
	result, x := solve(t, f)
	assert.InDeltaSlice(t, []float64{2, -3}, x, 1e-6)
	assert.False(t, result.Global)
}

func TestSolveCrossesIntoAnotherBranch(t *testing.T) {
	// (x - 1.75)² + (y + 1)², plus x^1.5 for positive x and y^2.5 for positive y, from (-1, 1).
	s := objective("o54 4 o77 o1 v0 n1.75 o77 o0 v1 n1 o35 o29 v0 n0 o5 v0 n1.5 n0 o35 o29 v1 n0 o5 v1 n2.5 n0")
	s.records += ", x2, 0 -1., 1 1."
	_, x := solve(t, mustLoad(t, s.text()))
	assert.InDeltaSlice(t, []float64{1, -1}, x, 1e-6)
}

func TestSolveCrossesAKinkInsideADomain(t *testing.T) {
	// (x + 1.75)² + |x|^1.5 + (y + 1.75)² + |y|^1.5, with |y| a defined variable that is used twice, from (1, 1).
	// The slack range on |y| breaks the rules.
	f := mustLoad(t, sample{variables: 2, rows: 1, objectives: 1, defined: 1, records: `V2 0 0, o15, v1, C0, v2,
		O0 0, o54, 5, o2, n0, v2, o77, o0, v0, n1.75, o5, o15, v0, n1.5, o77, o0, v1, n1.75, o5, v2, n1.5,
		x2, 0 1., 1 1., r, 0 -9. 9., b, 3, 3`}.text())
	require.Len(t, f.Warnings, 1)
	assert.Equal(t, 2, summary(t, f).SmoothVariables)
	_, x := solve(t, f)
	assert.InDeltaSlice(t, []float64{-1, -1}, x, 1e-6)
}

func TestNames(t *testing.T) {
	stub := filepath.Join(t.TempDir(), "m")
	write := func(extension, text string) { require.NoError(t, os.WriteFile(stub+extension, []byte(text), 0o600)) }
	write(".nl", string(everySegment.text()))
	write(".row", "\uFEFFcap['New York']\r\nbalance\r\ndisc\r\nspare\r\ncost\r\n")
	write(".col", "a\nb\n")
	f, err := Load(stub+".nl", canon.Check)
	require.NoError(t, err)
	assert.Equal(t, []string{"cap['New York']", "balance", "disc", "spare"}, f.ConstraintNames)
	assert.Equal(t, "balance", f.Model.Constraints[1].Label)
	assert.Equal(t, []string{"x[0]", "x[1]", "x[2]", "x[3]"}, f.VariableNames)
	assert.ErrorContains(t, f.Warnings[0], "m.col:3: the names end after 2 of 4")

	write(".col", "a\nb\nc\nd")
	f, err = Load(stub+".nl", canon.Check)
	require.NoError(t, err)
	assert.Equal(t, []string{"a", "b", "c", "d"}, f.VariableNames)
}

// definedChain minimizes x + count, through that many defined variables that each add 1 to the last.
func definedChain(count int) sample {
	var records strings.Builder
	for i := range count {
		fmt.Fprintf(&records, "V%d 1 0, %d 1., n1,", i+1, i)
	}
	return sample{variables: 1, objectives: 1, defined: count, records: fmt.Sprintf("%s O0 0, v%d, b, 3", &records, count)}
}

func BenchmarkLoad(b *testing.B) {
	for _, rows := range []int{1e4, 1e5} {
		var records strings.Builder
		for i := range rows {
			fmt.Fprintf(&records, "C%d, o2, o41, v%[1]d, o5, v%d, n%g, J%[1]d 2, %[1]d 1.5, %[2]d -2.,", i, i+1, math.Pi)
		}
		s := sample{variables: rows + 1, rows: rows}
		s.records = records.String() + "r," + strings.Repeat("4 1.,", rows) + "b" + strings.Repeat(",2 0.", rows+1)
		for format, data := range map[string][]byte{"text": s.text(), "binary": s.binary(binary.LittleEndian)} {
			b.Run(fmt.Sprint(format, "/", rows), func(b *testing.B) {
				b.SetBytes(int64(len(data)))
				for b.Loop() {
					mustLoad(b, data)
				}
			})
		}
	}
}
