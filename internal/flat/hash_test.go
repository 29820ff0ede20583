package flat

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// Rows with one hash would take quadratic time to tell apart.
func TestRowsOverTheSameTermsHaveDistinctHashes(t *testing.T) {
	const terms, rows = 12, 1 << 12
	for name, coef := range map[string]func(row, k int) float64{
		"signs":         func(row, k int) float64 { return float64(1 - 2*(row>>k&1)) },
		"zeros":         func(row, k int) float64 { return float64(row >> k & 1) },
		"a huge column": func(row, k int) float64 { return map[int]float64{1: 1e300, 2: float64(row + 1)}[k] + 1 },
	} {
		d := &DAG{}
		for range terms {
			d.NewVariable()
		}
		ofDense, ofLinear := map[uint64]bool{}, map[uint64]bool{}
		for row := range rows {
			coefs := make([]float64, terms)
			for k := range coefs {
				coefs[k] = coef(row, k)
			}
			dense, linear := d.DenseRow(coefs, d.Variables), d.Linear(1, coefs, d.Variables...)
			ofDense[d.hashOf(d.Nodes[dense])], ofLinear[d.hashOf(d.Nodes[linear])] = true, true
		}
		assert.Greater(t, len(ofDense), rows-8, name)
		assert.Greater(t, len(ofLinear), rows-8, name)
	}
}
