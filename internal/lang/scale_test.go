package lang

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func longSum(terms int) string {
	return "x = variable()\nminimize x" + strings.Repeat(" + x", terms-1)
}

func longLoop(constraints int) string {
	return fmt.Sprintf(`n = %d
x = variable(n + 1)
c = [i %% 7 for i in range(n)]
for i in range(n):
    subject to x[i] * x[i + 1] <= c[i]`, constraints)
}

func TestLongChains(t *testing.T) {
	const n = 100_000
	assert.Equal(t, []float64{n}, valueOf(t, "", "1"+strings.Repeat(" + 1", n-1)).Values)
	assert.Less(t, len(load(t, longSum(n)).Objective.Source().Text), 150)
	assert.Len(t, load(t, longLoop(n)).Constraints, n)
}
