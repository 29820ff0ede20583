package atoms

import (
	"math"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// smallExponent is the largest for which multiplying is quicker than math.Pow.
const smallExponent = 16

// The commonest powers after the square are atoms of one argument, which are evaluated in batches.
var (
	cubePower = Elementwise{
		Name: "cube", Doc: "x ** 3",
		Curvature: graph.Convex, inflects: true, Monotone: graph.Increasing,
		Eval: cube, batch: cubeBatch,
	}.Atom()
	fourthPower = Elementwise{
		Name: "fourth_power", Doc: "x ** 4",
		Curvature: graph.Convex, Monotone: graph.Increasing, turns: true,
		Eval: fourth, batch: fourthBatch,
	}.Atom()
)

func square(x float64) (f, df, d2f float64) { return x * x, 2 * x, 2 }
func cube(x float64) (f, df, d2f float64)   { return x * x * x, 3 * (x * x), 6 * x }
func fourth(x float64) (f, df, d2f float64) { return x * x * x * x, 4 * (x * x * x), 12 * (x * x) }

// pow is math.Pow with a short cut for small exponents, where nothing overflows or underflows.
func pow(x, p float64) float64 {
	if !(math.Abs(p) <= smallExponent) || !isNormal(x) {
		return math.Pow(x, p)
	}
	whole := math.RoundToEven(p)
	f := 1.0
	for n, factor := int(math.Abs(whole)), x; n > 0; n, factor = n/2, factor*factor {
		if n%2 == 1 {
			f *= factor
		}
	}
	if !isNormal(f) {
		return math.Pow(x, p)
	}
	if whole < 0 {
		f = 1 / f
	}
	switch rest := p - whole; rest {
	case 0:
		return f
	case 0.5:
		return f * math.Sqrt(x)
	case -0.5:
		return f / math.Sqrt(x)
	default:
		return f * math.Exp(rest*math.Log(x))
	}
}
