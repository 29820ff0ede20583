package families

import (
	"math"

	"github.com/nlpx-go/nlpx"
)

// nmfData mixes noisy square images from a disc, a box and a triangle. The parameter is the images.
func nmfData(side, images int) Data {
	const rank = 3
	r, pixels := newRandom(), side*side
	shapes := tabulate(func(k int) float64 {
		row, col := float64(20*(k/rank/side))/float64(side), float64(20*(k/rank%side))/float64(side)
		inside := [rank]bool{
			math.Hypot(row-6, col-6) <= 5,
			min(row, col) >= 9 && max(row, col) < 19,
			row < 16 && math.Abs(col-11) <= (row-4)/2,
		}
		if inside[k%rank] {
			return 1
		}
		return 0
	}, pixels, rank)
	mix := r.uniform(0, 1, rank, images)
	clean := shapes.times(mix)
	noisy := tabulate(func(k int) float64 {
		total := mix.Values[k%images] + mix.Values[images+k%images] + mix.Values[2*images+k%images]
		return max(clean.Values[k]/total+0.2*r.NormFloat64(), 0)
	}, pixels, images)
	return Data{"X": r.uniform(0, 1, pixels, rank), "Y": r.uniform(0, 1, rank, images)}.withParameter(noisy)
}

func nmf(d Data, images nlpx.Expr) *nlpx.Problem {
	x, y := d.variable("X", nlpx.Bounds(0, 1)), d.variable("Y", nlpx.Lower(0))
	return nlpx.Minimize(nlpx.SumSquares(images.Sub(x.MatMul(y))))
}

// logisticData draws noisy rings and strokes, and flips 1% of their labels.
// The last feature is constant. The parameter is the weight of the ridge penalty.
func logisticData(samples, side int) Data {
	r, n := newRandom(), side*side+1
	features, labels := filled(0, samples, n), filled(0, samples)
	for i := range samples {
		shift, slant, swell := 0.04*r.NormFloat64(), 0.2*r.NormFloat64(), 0.04*r.NormFloat64()
		for k := range n - 1 {
			u, v := (float64(k%side)+0.5)/float64(side)-0.5, (float64(k/side)+0.5)/float64(side)-0.5
			gap := u + shift + slant*v
			if i%2 == 0 {
				gap = math.Hypot(math.Sqrt2*gap, v) - 0.3 + swell
			}
			features.Values[i*n+k] = math.Exp(-gap*gap/(0.07*0.07)) + 0.1*r.NormFloat64()
		}
		labels.Values[i] = float64(2*(i%2) - 1)
		if i < samples/100 {
			labels.Values[i] *= -1
		}
	}
	features.centre()
	for i := range samples {
		features.Values[i*n+n-1] = 1
	}
	return Data{"features": features, "labels": labels, "theta": filled(0, n), "w": filled(0.5, samples)}.
		withParameter(number(0.015 * float64(samples)))
}

// logistic is trimmed logistic regression: the weights w drop the 5% of samples that fit worst.
func logistic(d Data, ridge nlpx.Expr) *nlpx.Problem {
	theta, w := d.variable("theta"), d.variable("w", nlpx.Bounds(0, 1))
	loss := nlpx.Logistic(d.constant("labels").Neg().Mul(nlpx.MatMul(d.operand("features"), theta)))
	return nlpx.Minimize(w.MatMul(loss).Add(ridge.Mul(nlpx.SumSquares(theta))),
		nlpx.Sum(w).Eq(0.95*float64(len(d["w"].Values))))
}

// factorData samples a planted model. The sample covariance is RᵀR, and the
// parameter is its diagonal, to which a re-solve adds up to 1%.
func factorData(n, samples int) Data {
	r, rank := newRandom(), min(10, n/10)
	noise := r.uniform(0.5, 1.5, n)
	root := r.normal(1, samples, rank).times(r.normal(1, rank, n))
	for k, x := range root.Values {
		root.Values[k] = (x + r.NormFloat64()*math.Sqrt(noise.Values[k%n])) / math.Sqrt(float64(samples))
	}
	root.centre()
	variances := filled(0, n)
	for k, x := range root.Values {
		variances.Values[k%n] += x * x
	}
	identity := filled(0, rank, rank)
	for i := range rank {
		identity.Values[i*rank+i] = 1
	}
	return Data{
		"R": root, "e": filled(1, n), "L": identity, "G": r.normal(0.01, n, rank), "parameter": variances,
		"next_parameter": tabulate(func(k int) float64 { return variances.Values[k] * (1 + 0.01*r.Float64()) }, n),
	}
}

// factor fits the inverse covariance diag(e) - GGᵀ, whose log-determinant needs only the small Cholesky factor L.
func factor(d Data, variances nlpx.Expr) *nlpx.Problem {
	e, l, g := d.variable("e", nlpx.Lower(0)), d.variable("L", nlpx.LowerTriangular()), d.variable("G")
	rank := d["L"].Shape[0]
	var rows, cols []int
	for i := range rank {
		for j := range i + 1 {
			rows, cols = append(rows, i), append(cols, j)
		}
	}
	logDet := nlpx.Sum(nlpx.Log(e)).Add(nlpx.Sum(nlpx.Log(nlpx.Diag(l))).Mul(2))
	return nlpx.Minimize(variances.MatMul(e).Sub(nlpx.SumSquares(nlpx.MatMul(d.operand("R"), g))).Sub(logDet),
		l.MatMul(l.T()).At(rows, cols).Eq(nlpx.Eye(rank).Sub(g.T().MatMul(g.Div(e.Reshape(-1, 1)))).At(rows, cols)))
}
