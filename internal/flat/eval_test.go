package flat

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

// The products round, which shows where the compiler fuses operations, as for ARM.
func TestIsFiniteOfAProduct(t *testing.T) {
	for factor, want := range map[float64]bool{0.1: true, -1.0 / 3: true, math.MaxFloat64: false, math.Inf(-1): false, math.NaN(): false} {
		assert.Equal(t, want, IsFinite(factor*1.7), factor)
	}
}
