package atoms_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

func TestWithLeavesItsReceiverAlone(t *testing.T) {
	base := atoms.Standard()
	more, err := base.With(fade)
	require.NoError(t, err)

	found, ok := more.Lookup("fade")
	assert.True(t, ok)
	assert.Same(t, fade, found)
	_, ok = base.Lookup("fade")
	assert.False(t, ok)
	assert.Len(t, more.All(), len(base.All())+1)
	assert.True(t, slices.IsSortedFunc(more.All(), func(a, b *graph.Atom) int { return strings.Compare(a.Name, b.Name) }))

	clear(more.All())
	assert.NotContains(t, more.All(), (*graph.Atom)(nil))
}

func TestWithRefusesMalformedDeclarations(t *testing.T) {
	one := graph.Number(1)
	for want, change := range map[string]func(a *graph.Atom){
		"the name is taken":          func(a *graph.Atom) { a.Name = "log" },
		`is named "keepdims"`:        func(a *graph.Atom) { a.Args = []graph.Arg{{Name: "keepdims"}} },
		"cannot call this name":      func(a *graph.Atom) { a.Name = "2 fast" },
		"no Doc":                     func(a *graph.Atom) { a.Doc = "" },
		"Class is unknown":           func(a *graph.Atom) { a.Class = 7 },
		"no Args":                    func(a *graph.Atom) { a.Args = nil },
		"Reduces 2 of 1":             func(a *graph.Atom) { a.Reduces = 2 },
		"can set IgnoresZeros":       func(a *graph.Atom) { a.IgnoresZeros = true },
		`is named "axis"`:            func(a *graph.Atom) { a.Args = []graph.Arg{{Name: "axis"}} },
		`is named "x"`:               func(a *graph.Atom) { a.Args = []graph.Arg{{Name: "x"}, {Name: "x"}} },
		"is not a literal":           func(a *graph.Atom) { a.Args = []graph.Arg{{Name: "x", Default: variable(graph.Shape{})}} },
		"follows an optional one":    func(a *graph.Atom) { a.Args = []graph.Arg{{Name: "x", Default: one}, {Name: "y"}} },
		"one of Value and Rewrite":   func(a *graph.Atom) { a.Unary, a.Value = nil, atoms.Abs.Value },
		"nothing computes it":        func(a *graph.Atom) { a.Unary = nil },
		"several ways":               func(a *graph.Atom) { a.Binary = atoms.Atan2.Binary },
		"Args do not fit":            func(a *graph.Atom) { a.Variadic = true },
		"nonsmooth atom has no deri": func(a *graph.Atom) { a.Class = graph.NonsmoothConvex },
	} {
		atom := *fade
		change(&atom)
		_, err := atoms.Standard().With(&atom)
		assert.ErrorContains(t, err, want)
	}
}

func TestWithReportsEveryFault(t *testing.T) {
	_, err := atoms.Registry{}.With(fade, nil, fade)
	assert.EqualError(t, err, "an atom is nil\natom \"fade\": the name is taken; choose another")
}
