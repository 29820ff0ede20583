package families

import "github.com/nlpx-go/nlpx"

// scalarData has the customary start. The parameter is the right-hand side of all rows.
func scalarData(n, _ int) Data {
	return Data{"x": tabulate(func(k int) float64 { return []float64{-1.2, 1}[k%2] }, n)}.withParameter(number(8))
}

// scalar writes, term by term, the chained Rosenbrock function under
// trigonometric and exponential equalities: problem 5.1 of Lukšan and Vlček (1999).
func scalar(d Data, level nlpx.Expr) *nlpx.Problem {
	x := make([]nlpx.Expr, len(d["x"].Values))
	for i, start := range d["x"].Values {
		x[i] = nlpx.Var(nlpx.Start(start))
	}
	var terms []nlpx.Expr
	for i := range len(x) - 1 {
		a, b := x[i], x[i+1]
		terms = append(terms, a.Pow(2).Sub(b).Pow(2).Mul(100).Add(a.Sub(1).Pow(2)))
	}
	problem := nlpx.Minimize(nlpx.Sum(terms))
	for i := range len(x) - 2 {
		a, b, c := x[i], x[i+1], x[i+2]
		wave := nlpx.Sin(b.Sub(c)).Mul(nlpx.Sin(b.Add(c)))
		problem.SubjectTo(nlpx.Add(b.Pow(3).Mul(3), b.Mul(4), c.Mul(2), wave).Sub(a.Mul(nlpx.Exp(a.Sub(b)))).Eq(level))
	}
	return problem
}
