package families

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx"
)

// controlData starts on the straight line to the goal, which is the parameter.
// The goal needs no reversing, as that of examples/paper does, so one start is enough.
func controlData(steps, _ int) Data {
	goal := vector(1, 0.5, -math.Pi/4)
	return Data{
		"x": tabulate(func(k int) float64 { return goal.Values[k%3] * float64(k/3) / float64(steps) }, steps+1, 3),
		"u": tabulate(func(k int) float64 { return []float64{0.3, 0}[k%2] }, steps, 2),
	}.withParameter(goal)
}

// control parks a car in five seconds. A state is a position and a heading,
// and an input is a speed and a steering angle.
func control(d Data, goal nlpx.Expr) *nlpx.Problem {
	const wheelbase, smoothing = 0.1, 10
	h := 5 / float64(d["u"].Shape[0])
	x, u := d.variable("x"), d.variable("u", nlpx.Bounds([]float64{-0.15, -math.Pi / 8}, []float64{0.6, math.Pi / 8}))
	heading, speed, steer := x.At(nlpx.To(-1), 2), u.At(nlpx.All(), 0), u.At(nlpx.All(), 1)
	rate := nlpx.VStack(speed.Mul(nlpx.Cos(heading)), speed.Mul(nlpx.Sin(heading)), speed.Mul(nlpx.Tan(steer)).Div(wheelbase)).T()
	change, slew := nlpx.Diff(u, 1, nlpx.Along(0)), nlpx.Const([]float64{0.35 * h, math.Pi / 10 * h})
	return nlpx.Minimize(nlpx.SumSquares(u).Add(nlpx.SumSquares(change).Mul(smoothing)),
		x.At(0).Eq(0), x.At(-1).Eq(goal),
		x.At(nlpx.From(1)).Eq(x.At(nlpx.To(-1)).Add(rate.Mul(h))),
		change.Between(slew.Neg(), slew))
}

// circlesData lists all pairs of circles. The parameter is the radii.
func circlesData(n, _ int) Data {
	var first, second []float64
	for i := range n {
		for j := i + 1; j < n; j++ {
			first, second = append(first, float64(i)), append(second, float64(j))
		}
	}
	r, reach := newRandom(), 5*math.Sqrt(float64(n)/10)
	radii := r.uniform(1, 3, n)
	return Data{"c": r.uniform(-reach, reach, n, 2), "first": vector(first...), "second": vector(second...)}.withParameter(radii)
}

// circles packs circles into the smallest square.
func circles(d Data, r nlpx.Expr) *nlpx.Problem {
	reach := slices.Max(d["c"].Values)
	c, i, j := d.variable("c", nlpx.Sample(-reach, reach)), d.constant("first"), d.constant("second")
	return nlpx.Minimize(nlpx.Max(nlpx.NormInf(c, nlpx.Along(1)).Add(r)),
		nlpx.SumSquares(c.At(i).Sub(c.At(j)), nlpx.Along(1)).Ge(nlpx.Square(r.At(i).Add(r.At(j)))))
}
