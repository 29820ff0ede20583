package lang

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPastedTextMeansWhatItShows(t *testing.T) {
	for src, want := range map[string]float64{
		"y = 7 − 2 × 3 – 4 ∕ 2 ‑ 1":                           -2,
		"y = 1e–2 ∙ 2e−1 ÷ 4 ∗∗ 0":                            0.002,
		"y = 5\ny −= 2\ny ×= 4":                               12,
		"y = (1 ⩽ 2) + (2 ≧ 2) + (3 ≤ 2) + (1 ≠ 2) + (1 ≥ 2)": 3,
		"y ＝ max（［1，2］）":                                      2,
		"y = −∞":                                              math.Inf(-1),
		"y = 0\nfor s in [“a\", „b“, ”c”, ‘d’]: y += 1":       4,
		"y = 0\nif 1:\n\u00a0 y += 1\n  \u200by += 2":         3,
		"y = 0\r\nif 1:\r\n\ty += 1\r\n\ty +=\t2\r\n\fy += 4": 7,
	} {
		assert.Equal(t, []float64{want}, valueOf(t, src, "y").Values, src)
	}
}

func TestPastedTextHidesNothing(t *testing.T) {
	for src, fix := range map[string]string{
		"y = \u00ad3":                   "if it is a minus",
		"y = 1\n# note\u2028y = 2\ny=3": "ordinary line end",
		"y = 10⁻³":                      "write a power",
		"y = √2":                        "sqrt",
		"if 1:\n\ty = 1\n    y = 2":     "tabs or spaces",
	} {
		assert.Contains(t, faultOf(t, src).Fix, fix, src)
	}
}

func TestNumPyBooleansChooseEntries(t *testing.T) {
	const prelude = `D = read("../data/testdata/arrays.npz")`
	assert.Equal(t, []float64{10, 30}, valueOf(t, prelude, `(10 * arange(1, 4))[D["mask"]]`).Values)
}
