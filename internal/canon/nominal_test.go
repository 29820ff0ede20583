package canon

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/nl"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// declaring takes a model with ";" between its lines.
func declaring(model string) (*Problem, error) {
	m, err := lang.Load("m.nlpx", []byte(strings.ReplaceAll(model, "; ", "\n")), lang.Options{Atoms: atoms.Standard()})
	if err != nil {
		return nil, err
	}
	return New(m)
}

func nominalsOf(in *Instance) (unknowns, rows []float64, objective float64) {
	for i := range in.p.Model.Unknowns {
		unknowns = append(unknowns, in.nominalOfUnknown(i))
	}
	for i := range in.p.Model.Rows {
		rows = append(rows, in.nominalOfRow(i))
	}
	return unknowns, rows, in.nominalOfObjective()
}

func TestNominalSizesBroadcast(t *testing.T) {
	for declaration, want := range map[string][]float64{
		"x = variable(2)":                                                       {0, 0},
		"x = variable(2, nominal=none)":                                         {0, 0},
		"y = variable(); x = variable(2, start=3, nominal=1e5)":                 {0, 1e5, 1e5},
		"x = variable((2, 2), nominal=[1, 2])":                                  {1, 2, 1, 2},
		"x = variable((2, 2), symmetric=true, nominal=[[1, 2], [2, 3]])":        {1, 2, 3},
		"x = variable((2, 2), lower_triangular=true, nominal=[[1, 0], [2, 3]])": {1, 2, 3},
		"p = parameter([1, 2]); x = variable(2, nominal=10 * p)":                {10, 20},
	} {
		p, err := declaring(declaration + "; minimize sum_squares(x); subject to sum(x) >= 1")
		require.NoError(t, err, declaration)
		unknowns, rows, objective := nominalsOf(p.own)
		assert.Equal(t, want, unknowns, declaration)
		assert.Equal(t, []float64{0}, rows, declaration)
		assert.Zero(t, objective, declaration)
	}
}

func TestBadNominalSizes(t *testing.T) {
	for arguments, want := range map[string]string{
		"nominal=0":                              "the nominal size of x is 0, and must be positive and finite",
		"2, nominal=[1, -3]":                     "the nominal size of x[1] is -3, and must be positive and finite",
		"2, nominal=inf":                         "the nominal size of x[0] is +Inf",
		"2, nominal=[1, 2, 3]":                   "the nominal size of x has the shape",
		"2, nominal=variable()":                  "the nominal size of x depends on a variable",
		"(2, 2), symmetric=true, nominal=[1, 2]": "x is symmetric, but its nominal size is not",
	} {
		_, err := declaring("x = variable(" + arguments + "); minimize sum_squares(x)")
		assert.ErrorContains(t, err, "m.nlpx:1:5: "+want)
		assert.ErrorContains(t, err, "fix: ")
	}
}

func TestNominalSizesFollowParameters(t *testing.T) {
	p, err := declaring("p = parameter([1, 2]); x = variable(2, nominal=p); minimize sum_squares(x)")
	require.NoError(t, err)
	bind := func(second float64) (*Instance, error) {
		value := graph.Dense(graph.Vector(2), []float64{5, second}).Literal()
		return p.Bind(map[*graph.Parameter]*graph.Array{p.Model.ParameterBlocks[0].Of: value})
	}
	in, err := bind(7)
	require.NoError(t, err)
	assert.Equal(t, []float64{7, 2}, []float64{in.nominalOfUnknown(1), p.own.nominalOfUnknown(1)})
	for _, bad := range []float64{0, -1, math.Inf(1)} {
		_, err = bind(bad)
		assert.ErrorContains(t, err, "m.nlpx:2:5: the nominal size of x[1] is ")
	}
	_, err = bind(math.NaN())
	assert.ErrorContains(t, err, "p[1] is not a number")
}

func TestNominalSizesOfAnNLFile(t *testing.T) {
	// The first row is free, so the model's rows are not numbered as the file's are.
	const file = `g3 1 1 0, 3 3 1 0 0, 0 0, 0 0, 0 0 0, 0 0 0 1, 0 0 0 0 0, 0 0, 0 0, 0 0 0 0 0,` +
		`S4 2 scaling_factor,0 0.125,2 4,S1 2 scaling_factor,0 5,2 2,S6 1 scaling_factor,0 0.01,` +
		`C0,o2,v0,v1,C1,o2,v1,v2,C2,o2,v0,v2,O0 1,v0,r,3,1 1,0 1 2,b,3,3,3,`
	path := filepath.Join(t.TempDir(), "m.nl")
	require.NoError(t, os.WriteFile(path, []byte(strings.ReplaceAll(file, ",", "\n")), 0o600))
	f, err := nl.Load(path, Check)
	require.NoError(t, err)
	p, err := New(f.Model)
	require.NoError(t, err)
	unknowns, rows, objective := nominalsOf(p.own)
	assert.Equal(t, []float64{8, 0, 0.25}, unknowns)
	assert.Equal(t, []float64{0, 0.5}, rows)
	assert.Equal(t, 100.0, objective)
}

func TestAbsentNominalSizesAllocateNothing(t *testing.T) {
	p, err := declaring("x = variable(2); minimize sum_squares(x); subject to sum(x) >= 1")
	require.NoError(t, err)
	total := 0.0
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		total += p.own.nominalOfUnknown(1) + p.own.nominalOfRow(0) + p.own.nominalOfObjective()
	}))
	assert.Zero(t, total)
}
