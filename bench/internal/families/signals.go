package families

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nlpx-go/nlpx"
)

// lassoData plants a signal of which one entry in 20 is nonzero. The parameter
// is the weight of the penalty, a tenth of that at which the answer is zero.
func lassoData(m, n int) Data {
	r := newRandom()
	a, truth := r.normal(1/math.Sqrt(float64(m)), m, n), filled(0, n)
	for k := 0; k < n; k += 20 {
		truth.Values[k] = r.NormFloat64()
	}
	b := a.times(truth)
	floats.Add(b.Values, r.normal(0.02, m).Values)
	var slope mat.Dense
	slope.Mul(a.dense().T(), b.dense())
	return Data{"A": a, "b": b, "x": filled(0, n)}.withParameter(number(0.1 * 2 * mat.Norm(&slope, math.Inf(1))))
}

func lasso(d Data, weight nlpx.Expr) *nlpx.Problem {
	x := d.variable("x")
	return nlpx.Minimize(nlpx.SumSquares(nlpx.MatMul(d.operand("A"), x).Sub(d.operand("b"))).Add(weight.Mul(nlpx.Norm1(x))))
}

// phaseData measures a complex signal, written as its real part and then its
// imaginary part, with the real parts B and the imaginary parts C. The
// parameter is the intensities, and its next value those of a nearby signal.
func phaseData(n, m int) Data {
	r := newRandom()
	b := r.uniform(0, 1, m, 2*n)
	c := tabulate(func(k int) float64 {
		if k%(2*n) < n {
			return -b.Values[k+n]
		}
		return b.Values[k-n]
	}, m, 2*n)
	intensities := func(signal Array) Array {
		re, im := b.times(signal).Values, c.times(signal).Values
		return tabulate(func(k int) float64 { return re[k]*re[k] + im[k]*im[k] }, m)
	}
	d := Data{"B": b, "C": c, "x": r.uniform(0, 1, 2*n)}.withParameter(r.uniform(0, 1, 2*n))
	d["parameter"], d["next_parameter"] = intensities(d["parameter"]), intensities(d["next_parameter"])
	return d
}

func phase(d Data, intensities nlpx.Expr) *nlpx.Problem {
	x := d.variable("x", nlpx.Sample(0, 1))
	re, im := nlpx.MatMul(d.operand("B"), x), nlpx.MatMul(d.operand("C"), x)
	return nlpx.Minimize(nlpx.Norm1(nlpx.Square(re).Add(nlpx.Square(im)).Sub(intensities)))
}
