package atoms

import (
	"math"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

const smoothLength = "sqrt(sum_squares(x)) is smooth; to bound a norm from below, write sum_squares(x) >= r ** 2"

// Norm1 is Σ |xᵢ|.
var Norm1 = &graph.Atom{
	Name: "norm1", Doc: "the sum of the absolute values", Args: argX(), Reduces: 1, IgnoresZeros: true,
	Class:   graph.NonsmoothConvex,
	Expand:  func(axis graph.Axis, args []*graph.Node) *graph.Node { return graph.Sum(apply(Abs, args[0]), axis) },
	Instead: "sum(x) is smooth, and equals norm1(x) where x is nonnegative",
}

// Norm2 is the Euclidean norm. Of a whole matrix it is the Frobenius norm.
var Norm2 = &graph.Atom{
	Name: "norm2", Doc: "the Euclidean norm of the entries", Args: argX(), Reduces: 1, IgnoresZeros: true,
	Class: graph.NonsmoothConvex, Range: sizeRange(euclidean), Monotone: growsWithSize,
	Value: euclidean, Rewrite: aboveEuclidean, Instead: smoothLength,
}

// NormInf is the largest |xᵢ|.
var NormInf = &graph.Atom{
	Name: "norm_inf", Doc: "the largest absolute value", Args: argX(), Reduces: 1, IgnoresZeros: true,
	Class: graph.NonsmoothConvex, Range: sizeRange(largestSize), Monotone: growsWithSize,
	Value: largestSize, Rewrite: aboveSizes,
	Instead: "sum(x ** p) ** (1 / p) is smooth, and close to norm_inf(x) for a large even p",
}

// PNorm is (Σ |xᵢ|ᵖ)^(1/p) for a literal p from 1 to infinity.
var PNorm = powerNorm("pnorm", "sum(abs(x) ** p) ** (1 / p), for p from 1 to inf")

// Norm is PNorm by its usual name.
var Norm = powerNorm("norm", "the p-norm of the entries, for p from 1 to inf")

func powerNorm(name, doc string) *graph.Atom {
	return &graph.Atom{
		Name: name, Doc: doc, Args: []graph.Arg{{Name: "x"}, {Name: "p", Literal: true, Default: graph.Number(2)}},
		Reduces: 1, IgnoresZeros: true, Class: graph.NonsmoothConvex,
		Domain: lastWithin(graph.AtLeast(1)), Range: sizeRange(pNorm), Monotone: exceptLast(growsWithSize),
		Value: pNorm, Rewrite: abovePNorm,
		Expand:  func(axis graph.Axis, args []*graph.Node) *graph.Node { return namedNorm(name, axis, args) },
		Instead: "for p = 2, " + smoothLength,
	}
}

// namedNorm returns the norms that have an atom of their own, and refuses what is not a norm.
func namedNorm(name string, axis graph.Axis, args []*graph.Node) *graph.Node {
	p, ok := number(args[1])
	switch {
	case !ok:
		return faultf("give one number", "the argument p of %s has the shape %v", name, args[1].Shape())
	case p == 1:
		return graph.Apply(Norm1, axis, args[0])
	case p == 2:
		return graph.Apply(Norm2, axis, args[0])
	case math.IsInf(p, 1):
		return graph.Apply(NormInf, axis, args[0])
	case p > 1:
		return nil
	}
	return faultf("give p >= 1, or for nonnegative x write sum(x ** p) ** (1 / p)", "%s with p = %g is not convex, so it is no norm", name, p)
}

func largestSize(xs []float64) float64 {
	largest := 0.0
	for _, x := range xs {
		largest = max(largest, math.Abs(x))
	}
	return largest
}

func squares(xs []float64) float64 {
	sum := 0.0
	for _, x := range xs {
		sum += x * x
	}
	return sum
}

func euclidean(xs []float64) float64 {
	if sum := squares(xs); isNormal(sum) {
		return math.Sqrt(sum)
	}
	return scaledNorm(xs, 2)
}

func pNorm(args []float64) float64 { return scaledNorm(splitLast(args)) }

// scaledNorm divides by the largest entry first, so that no power overflows.
func scaledNorm(xs []float64, p float64) float64 {
	largest := largestSize(xs)
	if largest == 0 || math.IsInf(largest, 0) {
		return largest
	}
	sum := 0.0
	for _, x := range xs {
		sum += math.Pow(math.Abs(x)/largest, p)
	}
	return largest * math.Pow(sum, 1/p)
}

// aboveSizes returns a variable t with -t <= xᵢ <= t.
func aboveSizes(b graph.Rewriter, xs []graph.Scalar, value graph.Scalar) graph.Scalar {
	t := b.Variable(graph.Reals(), value)
	for _, x := range xs {
		boundSize(b, x, t)
	}
	return t
}

// bluntCone returns the height t of the epigraph of a norm, and a variable s
// that the norm must stay within. The constraints have no derivatives at s = 0,
// and a solver that is let arbitrarily near it stalls, or stops there wrongly.
// So s keeps a margin from zero, and t is a little less than s, which leaves
// norm(x) <= 0 an interior. The least t is within two margins of the norm.
//
// Exact forms do worse. With Σ xᵢ² <= t² a violation of δ hides an error of √δ,
// and with x = tu, |u| <= 1 the tip is stationary even where it is not optimal.
func bluntCone(b graph.Rewriter, value graph.Scalar) (t, s graph.Scalar) {
	s, margin := b.Positive(value)
	return b.Linear(0, []float64{1, -2}, s, margin), s
}

// aboveEuclidean adds the convex constraint Σ xᵢ²/s <= s.
func aboveEuclidean(b graph.Rewriter, xs []graph.Scalar, value graph.Scalar) graph.Scalar {
	if len(xs) == 1 {
		return aboveSizes(b, xs, value)
	}
	// Near the tip the gradient is x/s, so x needs more digits than a
	// difference such as Ay - b has left. A variable of its own has them.
	copies := mapped(xs, func(x graph.Scalar) graph.Scalar {
		if _, ok := b.Literal(x); ok {
			return x
		}
		z := b.Variable(graph.Reals(), x)
		b.Constrain(difference(b, x, z), graph.Point(0))
		return z
	})
	t, s := bluntCone(b, value)
	b.Constrain(difference(b, s, b.Product(sumOfSquares(b, copies), b.Call(InvPos, s))), nonnegative)
	return t
}

// abovePNorm adds the convex constraint s Σ (|xᵢ|/s)ᵖ <= s.
func abovePNorm(b graph.Rewriter, args []graph.Scalar, value graph.Scalar) graph.Scalar {
	xs, p := splitLast(args)
	if len(xs) == 1 {
		return aboveSizes(b, xs, value)
	}
	// A size that started on its bound would be moved to 1, and beside a small
	// s that gives a gradient so large that solvers scale the constraint away.
	least := scaled(b, 1e-6, value)
	sizes := mapped(xs, func(x graph.Scalar) graph.Scalar {
		size := b.Variable(nonnegative, b.Start(NormInf, x, least))
		boundSize(b, x, size)
		return size
	})
	// The way back for duals takes the newest variable of a constraint for the one that it bounds.
	t, s := bluntCone(b, value)
	powers := mapped(sizes, func(size graph.Scalar) graph.Scalar {
		return b.Call(PowerPos, b.Product(size, b.Call(InvPos, s)), p)
	})
	b.Constrain(difference(b, s, b.Product(s, total(b, powers...))), nonnegative)
	return t
}
