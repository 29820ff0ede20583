package atoms

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Exp is eˣ.
var Exp = Elementwise{
	Name: "exp", Doc: "e to the power x", batch: expBatch,
	Curvature: graph.Convex, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		e := math.Exp(x)
		return e, e, e
	},
}.Atom()

// Log is the natural logarithm.
var Log = Elementwise{
	Name: "log", Doc: "the natural logarithm, for x > 0", batch: logBatch,
	Domain: nonnegative, Curvature: graph.Concave, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		r := 1 / x
		return math.Log(x), r, -r * r
	},
}.Atom()

// Log1p is log(1 + x), accurate for small x.
var Log1p = Elementwise{
	Name: "log1p", Doc: "log(1 + x), for x > -1", batch: log1pBatch,
	Domain: graph.AtLeast(-1), Curvature: graph.Concave, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		r := 1 / (1 + x)
		return math.Log1p(x), r, -r * r
	},
}.Atom()

// Log10 is the logarithm to base 10.
var Log10 = Elementwise{
	Name: "log10", Doc: "the logarithm to base 10, for x > 0",
	Domain: nonnegative, Curvature: graph.Concave, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		f, r := math.Log10(x), 1/x
		// math.Log10 misses some powers of ten, 1000 among them, by a rounding error.
		if whole := math.Round(f); math.Abs(f-whole) < 1e-12 && math.Pow10(int(whole)) == x {
			f = whole
		}
		return f, math.Log10E * r, -math.Log10E * r * r
	},
}.Atom()

// Logistic is log(1 + eˣ), also called softplus.
var Logistic = Elementwise{
	Name: "logistic", Doc: "log(1 + exp(x))", batch: logisticBatch,
	Curvature: graph.Convex, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		e, s, rest := shares(x)
		return max(x, 0) + math.Log1p(e), s, s * rest
	},
}.Atom()

// Sigmoid is 1 / (1 + e⁻ˣ).
var Sigmoid = Elementwise{
	Name: "sigmoid", Doc: "1 / (1 + exp(-x))", batch: sigmoidBatch,
	Curvature: graph.Concave, inflects: true, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		_, s, rest := shares(x)
		return s, s * rest, s * rest * (rest - s)
	},
}.Atom()

// shares returns exp(-|x|), sigmoid(x) and 1 - sigmoid(x), with neither overflow nor cancellation.
func shares(x float64) (e, s, rest float64) {
	e = math.Exp(-math.Abs(x))
	s, rest = sharesOf(x, e)
	return e, s, rest
}

// sharesOf is shares given e. It picks by index, as a branch on the sign of x is hard to predict.
func sharesOf(x, e float64) (s, rest float64) {
	larger := 1 / (1 + e)
	both, negative := [...]float64{larger, e * larger}, math.Float64bits(x)>>63
	return both[negative], both[negative^1]
}

// NormCDF is the distribution function of the standard normal.
var NormCDF = Elementwise{
	Name: "normcdf", Doc: "the standard normal distribution function",
	Curvature: graph.Concave, inflects: true, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		density := math.Exp(-x*x/2) / (math.Sqrt2 * math.SqrtPi)
		return math.Erfc(-x/math.Sqrt2) / 2, density, -x * density
	},
}.Atom()

// Erf is the error function.
var Erf = Elementwise{
	Name: "erf", Doc: "the error function",
	Curvature: graph.Concave, inflects: true, Monotone: graph.Increasing,
	Eval: func(x float64) (f, df, d2f float64) {
		df = 2 / math.SqrtPi * math.Exp(-x*x)
		return math.Erf(x), df, -2 * (x * df)
	},
}.Atom()

// LogSumExp is log Σ exp(xᵢ).
var LogSumExp = &graph.Atom{
	Name: "log_sum_exp", Doc: "log(sum(exp(x)))", Args: argX(), Reduces: 1,
	Range: increasingRange(logSumExp), Monotone: increasing, Curvature: convex,
	Value: logSumExp,
	Rewrite: func(b graph.Rewriter, args []graph.Scalar, _ graph.Scalar) graph.Scalar {
		if len(args) >= longLogSum {
			args = partialLogSums(b, args)
		}
		return logSumTree(b, args)
	},
}

// From this many terms on, the dense Hessian of log_sum_exp costs more than auxiliary variables do.
const longLogSum = 1000

// partialLogSums returns a few variables whose log_sum_exp equals that of xs.
// Each stands for a short run of terms, so the Hessian has only small blocks.
func partialLogSums(b graph.Rewriter, xs []graph.Scalar) []graph.Scalar {
	const run = 16
	for len(xs) > run {
		var sums []graph.Scalar
		for terms := range slices.Chunk(xs, run) {
			sum := logSumTree(b, terms)
			t := b.Variable(graph.Reals(), sum)
			b.Constrain(difference(b, sum, t), graph.Point(0))
			sums = append(sums, t)
		}
		xs = sums
	}
	return xs
}

func logSumExp(xs []float64) float64 {
	top := slices.Max(xs)
	if math.IsInf(top, 0) || math.IsNaN(top) {
		return top
	}
	rest, skipped := 0.0, slices.Index(xs, top)
	for i, x := range xs {
		if i != skipped {
			rest += math.Exp(x - top)
		}
	}
	return top + math.Log1p(rest)
}

// logSumTree adds in pairs, so that no exponential overflows at any point a solver may try.
func logSumTree(b graph.Builder, xs []graph.Scalar) graph.Scalar {
	if len(xs) == 1 {
		return xs[0]
	}
	half := len(xs) / 2
	return b.Call(logAddExp, logSumTree(b, xs[:half]), logSumTree(b, xs[half:]))
}

var logAddExp = &graph.Atom{
	Name: "log_add_exp", Doc: "log(exp(x) + exp(y))", Args: argXY(),
	Range: increasingRange(logSumExp), Monotone: increasing, Curvature: convex,
	Binary: func(x, y float64) graph.Partials {
		gap := x - y
		if x == y {
			gap = 0 // even if both are infinite
		}
		e, s, rest := shares(gap)
		return graph.Partials{F: max(x, y) + math.Log1p(e), X: s, Y: rest, XX: s * rest, XY: -s * rest, YY: s * rest}
	},
}
