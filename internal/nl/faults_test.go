package nl

import (
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/limits/limitstest"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

func refusal(t *testing.T, data []byte) string {
	t.Helper()
	_, err := load("m.nl", data, canon.Check)
	var d *graph.Diagnostic
	require.ErrorAs(t, err, &d)
	assert.NotEmpty(t, d.Fix)
	return d.Error()
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"g3", "var x;", `m.nl:1: this is not a .nl file: it starts with "v"`},
		{"g3", "g77", "m.nl:1: the number of options is 77"},
		{" 4 4 2 0 0", " 4 4 2 0 0 3", "m.nl:2: logical constraints are not supported"},
		{" 4 4 2 0 0\n 0 0", " 4 4 2 0 0\n 0 0 1 0 0 0", "m.nl:3: complementarity constraints are not supported"},
		{" 0 0 0 0 0\n 7", " 1 0 0 2 0\n 7", "m.nl:7: integer and binary variables are not supported, and the file has 3"},
		{" 4 4 2", " 2000000000 4 2", "m.nl:2: the number of variables is 2000000000, which a file of"},
		{" 4 4 2", " 4 -1 2", "m.nl:2: the number of constraints is -1"},
		{" 4 4 2", " 4 300 2", "m.nl:10: the header promises 303 constraints"},
		{" 1 0 0 0 0\nS0", " 2000000000 0 0 0 0\nS0", "m.nl:10: the header promises 2000000006"},
		{"S0 2", "F0 1 -1 gsl_erf\nS0 2", `m.nl:11: external functions are not supported, and the file calls "gsl_erf"`},
		{"priority", "sosno", "m.nl:12: special ordered sets"},
		{"3 -1", "4 -1", "m.nl:13: the item of a suffix is 4, and must be at least 0 and below 4"},
		{"V4", "V3", "m.nl:16: variable 3 is an unknown"},
		{"n-3", "v4", "m.nl:18: variable 4 is used before it is defined"},
		{"n-3", "v5", "m.nl:18: the number of a variable is 5"},
		{"n-3", "n-3,5", `m.nl:18: a constant must be a number, not "-3,5"`},
		{"n-3", "nNaN", "m.nl:18: a constant is NaN"},
		{"n-3", "o43\nn-3", "m.nl:18: log(-3) is outside the domain of log"},
		{"n-3", "o3\nv0\nn0", "m.nl:18: division by zero"},
		{"n-3", "o99", "m.nl:18: the operator o99 is unknown"},
		{"n-3", "o74", "m.nl:18: logical and counting operators are not supported, and the file uses alldiff"},
		{"n-3", "o11\n0", "m.nl:19: min has no operands"},
		{"n-3", "o54\n999999999", "m.nl:19: the number of operands is 999999999"},
		{"n-3", "o64\n3\nn1\nn5\nn2\nn4\nn3\nv0", "m.nl:23: a piecewise-linear term needs"},
		{"n-3", "o0\nn1", `m.nl:20: no expression starts with "C"`},
		{"C1", "C0", "m.nl:21: this segment appears twice"},
		{"C1\nn0\n", "", "the file ends without the segment C1"},
		{"2 1.5", "2 inf", "a start is infinite"},
		{"4 6.", "5 1 2", "complementarity constraints are not supported"},
		{"4 6.", "4", "a bound is missing"},
		{"k3", "Q3", `no segment starts with "Q"`},
	} {
		t.Run(c.want, func(t *testing.T) {
			text := string(everySegment.text())
			require.Contains(t, text, c.old)
			assert.Contains(t, refusal(t, []byte(strings.Replace(text, c.old, c.new, 1))), c.want)
		})
	}
}

func TestBinaryFaultsNameTheirByte(t *testing.T) {
	s := objective("o0 v0 o99")
	const before = len("O") + 8 + len("o") + 4 + len("v") + 4
	want := fmt.Sprintf("m.nl: at byte %d: the operator o99 is unknown", len(s.header('b', 1))+before)
	assert.Contains(t, refusal(t, s.binary(binary.BigEndian)), want)
	assert.Contains(t, refusal(t, s.header('b', 4)), "m.nl:6: the numbers are in arithmetic of kind 4")
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for _, data := range everySegment.encodings() {
		for length := range data {
			assert.Contains(t, refusal(t, data[:length]), "m.nl")
		}
	}
}

func TestUnreadableFile(t *testing.T) {
	for _, path := range []string{t.TempDir(), filepath.Join(t.TempDir(), "none.nl")} {
		_, err := Load(path, canon.Check)
		assert.ErrorContains(t, err, path+": cannot read the file")
	}
}

func FuzzLoad(f *testing.F) {
	for _, s := range []sample{
		everySegment, definedChain(3),
		objective("o35 o21 o29 v0 n0 o34 v1 o5 v0 v1 o4 o12 2 v0 s1 o57 v1 l2"),
		objective("o0 o15 o3 v0 v1 o64 2 n-1 n0 n1 o39 v1"),
	} {
		for _, data := range s.encodings() {
			f.Add(data)
		}
	}
	limitstest.Set(f, limitstest.ForFuzzing)
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := load("m.nl", data, canon.Check)
		if err == nil {
			_, err = engine.Compile(file.Model)
		}
		if d := (*graph.Diagnostic)(nil); err != nil && !errors.As(err, &d) {
			t.Fatalf("%v is no diagnostic", err)
		}
	})
}
