package atomtest_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/atoms/atomtest"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

type (
	ranges  = []graph.Interval
	scalars = []graph.Scalar
)

func TestStandardAtomsPass(t *testing.T) {
	for _, atom := range atoms.Standard().All() {
		t.Run(atom.Name, func(t *testing.T) {
			t.Parallel()
			assert.NoError(t, atomtest.Check(atom))
		})
	}
}

// altered returns a copy of a true atom with one change.
func altered(atom *graph.Atom, change func(a *graph.Atom)) *graph.Atom {
	a := *atom
	change(&a)
	return &a
}

func unary(eval func(x float64) (f, df, d2f float64)) *graph.Atom {
	return atoms.Elementwise{Name: "f", Doc: "a test", Eval: eval}.Atom()
}

func withMonotone(atom *graph.Atom, m graph.Monotonicity) *graph.Atom {
	return altered(atom, func(a *graph.Atom) { a.Monotone = func(int, ranges) graph.Monotonicity { return m } })
}

func withCurvature(atom *graph.Atom, c graph.Curvature) *graph.Atom {
	return altered(atom, func(a *graph.Atom) { a.Curvature = func(ranges) graph.Curvature { return c } })
}

func withRange(atom *graph.Atom, image func(ranges) graph.Interval) *graph.Atom {
	return altered(atom, func(a *graph.Atom) { a.Range = image })
}

func withRewrite(atom *graph.Atom, rewrite func(graph.Rewriter, scalars, graph.Scalar) graph.Scalar) *graph.Atom {
	return altered(atom, func(a *graph.Atom) { a.Rewrite = rewrite })
}

// beyond returns the rewrite whose variable t has t + slope·x in bounds, for each slope and each x.
func beyond(bounds graph.Interval, slopes ...float64) func(graph.Rewriter, scalars, graph.Scalar) graph.Scalar {
	return func(b graph.Rewriter, args scalars, value graph.Scalar) graph.Scalar {
		t := b.Variable(graph.Reals(), value)
		for _, x := range args {
			for _, slope := range slopes {
				b.Constrain(b.Linear(0, []float64{1, slope}, t, x), bounds)
			}
		}
		return t
	}
}

var slightlyWrongSlope = unary(func(x float64) (f, df, d2f float64) { return x * x, 2.001 * x, 2.001 })

func falseClaims() map[string]map[string]*graph.Atom {
	return map[string]map[string]*graph.Atom{
		"range: over": {
			"odd powers are nonnegative": withRange(atoms.Power, func(ranges) graph.Interval { return graph.AtLeast(0) }),
			"a square is at its ends": withRange(atoms.Square, func(r ranges) graph.Interval {
				a, b := r[0].Lo*r[0].Lo, r[0].Hi*r[0].Hi
				return graph.Interval{Lo: min(a, b), Hi: max(a, b)}
			}),
			"ends that are NaN": withRange(atoms.Log, func(r ranges) graph.Interval {
				return graph.Interval{Lo: math.Log(r[0].Lo), Hi: math.Log(r[0].Hi)}
			}),
		},
		"monotonicity: over": {
			"even powers increase": withMonotone(atoms.Square, graph.Increasing),
			"max decreases":        withMonotone(atoms.Max, graph.Decreasing),
			"x exp(x) increases": withMonotone(unary(func(x float64) (f, df, d2f float64) {
				return x * math.Exp(x), (x + 1) * math.Exp(x), (x + 2) * math.Exp(x)
			}), graph.Increasing),
		},
		"curvature: over": {
			"sigmoid is concave":          withCurvature(atoms.Sigmoid, graph.Concave),
			"exp is affine":               withCurvature(atoms.Exp, graph.Affine),
			"a product is jointly convex": withCurvature(atoms.Multiply, graph.Convex),
		},
		"though Domain allows it": {
			"log everywhere":  altered(atoms.Log, func(a *graph.Atom) { a.Domain = nil }),
			"a pole at zero":  altered(atoms.InvPos, func(a *graph.Atom) { a.Domain = nil }),
			"acosh from zero": altered(atoms.Acosh, func(a *graph.Atom) { a.Domain = atoms.Log.Domain }),
		},
		"class: over": {
			"min is convex":    altered(atoms.Min, func(a *graph.Atom) { a.Class = graph.NonsmoothConvex }),
			"norm1 is concave": altered(atoms.Norm1, func(a *graph.Atom) { a.Class = graph.NonsmoothConcave }),
		},
		"class: it claims to be smooth": {
			"a step": unary(func(x float64) (f, df, d2f float64) { return math.Copysign(1, x-0.37), 0, 0 }),
			"a kink": unary(func(x float64) (f, df, d2f float64) { return math.Abs(x - 0.37), math.Copysign(1, x-0.37), 0 }),
			"a jump in curvature": unary(func(x float64) (f, df, d2f float64) {
				x -= 0.37
				return x * math.Abs(x), 2 * math.Abs(x), math.Copysign(2, x)
			}),
			"a nonsmooth expansion": altered(atoms.Norm1, func(a *graph.Atom) { a.Class = graph.Smooth }),
			"a nonsmooth rewrite":   altered(atoms.Huber, func(a *graph.Atom) { a.Class = graph.Smooth }),
		},
		"derivatives: the first": {
			"off by a thousandth": slightlyWrongSlope,
			"in an atom that it uses": withRewrite(atoms.Abs, func(b graph.Rewriter, args scalars, _ graph.Scalar) graph.Scalar {
				return b.Call(atoms.Sqrt, b.Call(slightlyWrongSlope, args[0]))
			}),
		},
		"derivatives: the second": {
			"the wrong sign": unary(func(x float64) (f, df, d2f float64) { return math.Sin(x), math.Cos(x), math.Sin(x) }),
			"no cross term": altered(atoms.RelEntr, func(a *graph.Atom) {
				a.Binary = func(x, y float64) graph.Partials { d := atoms.RelEntr.Binary(x, y); d.XY = 0; return d }
			}),
		},
		"batch: the second derivative": {
			"the last entry left out": altered(atoms.Exp, func(a *graph.Atom) {
				a.Batch = func(f, df, d2f, x []float64) { atoms.Exp.Batch(f, df, d2f[:len(x)-1], x) }
			}),
		},
		"batch: the value": {
			"another atom's": altered(atoms.Log, func(a *graph.Atom) { a.Batch = atoms.Log1p.Batch }),
		},
		"batch: its Batch changes": {
			"x as scratch space": altered(atoms.Exp, func(a *graph.Atom) {
				a.Batch = func(f, df, d2f, x []float64) { atoms.Exp.Batch(f, df, d2f, x); clear(x) }
			}),
		},
		"Batch without Unary": {"of two arguments": altered(atoms.RelEntr, func(a *graph.Atom) { a.Batch = atoms.Exp.Batch })},
		"zeros: it sets IgnoresZeros": {
			"max": altered(atoms.Max, func(a *graph.Atom) { a.IgnoresZeros = true }),
		},
		"what Expand returns": {
			"a wrong shortcut": altered(atoms.Sqrt, func(a *graph.Atom) {
				a.Expand = func(_ graph.Axis, args []*graph.Node) *graph.Node { return args[0] }
			}),
		},
		"but its rewrite is": {
			"an entry left out": withRewrite(atoms.LogSumExp, func(b graph.Rewriter, args scalars, v graph.Scalar) graph.Scalar {
				return atoms.LogSumExp.Rewrite(b, args[:min(len(args), 3)], v)
			}),
		},
		"let it pass that": {
			"half an epigraph":      withRewrite(atoms.Abs, beyond(graph.AtLeast(0), -1)),
			"a box for a ball":      withRewrite(atoms.Norm2, atoms.NormInf.Rewrite),
			"a loose hypograph":     withRewrite(atoms.Min, beyond(graph.AtMost(0.1), -1)),
			"an epigraph as smooth": altered(atoms.Abs, func(a *graph.Atom) { a.Class = graph.Smooth }),
		},
		"stop it short": {
			"a ball for a box": withRewrite(atoms.NormInf, atoms.Norm2.Rewrite),
			"a tight epigraph": withRewrite(atoms.Abs, beyond(graph.AtLeast(0.1), -1, 1)),
		},
		"no point was found": {
			"equalities": withRewrite(atoms.Max, beyond(graph.Point(0), -1)),
		},
		"the atom panics": {
			"out of bounds": altered(atoms.Max, func(a *graph.Atom) { a.Value = func(x []float64) float64 { return slices.Max(x[1:]) } }),
		},
		"not checked": {
			"an empty domain": altered(atoms.Log, func(a *graph.Atom) {
				a.Domain = func(int, ranges, float64) graph.Interval { return graph.Interval{Lo: 1, Hi: 0} }
			}),
		},
		"nothing computes it": {"no Eval": unary(nil)},
	}
}

func TestFalseClaimsAreCaught(t *testing.T) {
	for finding, cases := range falseClaims() {
		for name, atom := range cases {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				assert.ErrorContains(t, atomtest.Check(atom), finding)
			})
		}
	}
}

func TestEveryFindingIsReportedAndRepeatable(t *testing.T) {
	atom := withCurvature(withMonotone(atoms.Exp, graph.Decreasing), graph.Concave)
	err := atomtest.Check(atom)
	var joined interface{ Unwrap() []error }
	require.ErrorAs(t, err, &joined)
	assert.Len(t, joined.Unwrap(), 2)
	assert.EqualError(t, atomtest.Check(atom), err.Error())
}

func TestAnEpigraphNeedNotStartAtItsOptimum(t *testing.T) {
	split := withRewrite(atoms.Abs, func(b graph.Rewriter, args scalars, _ graph.Scalar) graph.Scalar {
		up, down := b.Variable(graph.AtLeast(0), b.Number(7)), b.Variable(graph.AtLeast(0), b.Number(0))
		b.Constrain(b.Linear(0, []float64{1, -1, -1}, up, down, args[0]), graph.Point(0))
		return b.Linear(0, []float64{1, 1}, up, down)
	})
	assert.NoError(t, atomtest.Check(split))
}
