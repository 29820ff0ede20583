package verdicttest

import (
	"fmt"
	"math"
	"strings"

	"github.com/nlpx-go/nlpx/internal/engine"
)

// units draws powers of ten, and writes a model in them: x = scale (z + offset) for a natural z.
type units struct {
	random
	span            int
	scales, offsets vector
}

func (u *units) power() float64 { return math.Pow10(u.between(-u.span, u.span)) }

// offset is mostly zero, and otherwise that of kelvins or of years.
func (u *units) offset() float64 {
	if u.span == 0 || !u.chance(0.15) {
		return 0
	}
	return u.oneOf(273.15, 2000)
}

func (u *units) drawVariables(n int, shifted bool) {
	u.scales, u.offsets = fill(n, func(int) float64 { return u.power() }), make(vector, n)
	if shifted {
		u.offsets = fill(n, func(int) float64 { return u.offset() })
	}
}

func (u *units) stated(j int, z float64) float64 { return u.scales[j] * (z + u.offsets[j]) }

func (u *units) natural(x []engine.VariableValue) vector {
	return fill(len(x), func(j int) float64 { return x[j].Value.At(0)/u.scales[j] - u.offsets[j] })
}

// variable declares variable j. Its natural bounds may be infinite.
func (u *units) variable(j int, lower, upper float64) string {
	var bounds []string
	if !math.IsInf(lower, 0) {
		bounds = append(bounds, fmt.Sprint("lower=", u.stated(j, lower)))
	}
	if !math.IsInf(upper, 0) {
		bounds = append(bounds, fmt.Sprint("upper=", u.stated(j, upper)))
	}
	return fmt.Sprintf("x%d = variable(%s)", j, strings.Join(bounds, ", "))
}

// linear writes factor aᵀz, less the constant that the offsets add.
func (u *units) linear(a vector, factor float64) string {
	var terms []string
	for j, c := range a {
		if c != 0 {
			terms = append(terms, fmt.Sprintf("%v * x%d", factor*c/u.scales[j], j))
		}
	}
	if terms == nil {
		return "0 * x0"
	}
	return strings.Join(terms, " + ")
}

// residuals writes factor (a z - b).
func (u *units) residuals(a matrix, b vector, factor float64) string {
	entries := make([]string, len(a))
	for i, row := range a {
		entries[i] = fmt.Sprint(u.linear(row, factor), " + ", -factor*(b[i]+row.dot(u.offsets)))
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

// row writes a constraint on aᵀz, in a unit of its own.
func (u *units) row(a vector, relation string, b float64) string {
	factor := u.power()
	return fmt.Sprintf("subject to %s %s %v", u.linear(a, factor), relation, factor*(b+a.dot(u.offsets)))
}

func (v vector) list() string { return strings.ReplaceAll(fmt.Sprint([]float64(v)), " ", ", ") }
