package ldl

import (
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAPanicOnAnyCoreReachesTheCallerOnceAllHaveEnded(t *testing.T) {
	const count = 3
	for faulty := range count {
		var ended atomic.Int32
		assert.PanicsWithValue(t, "fault", func() {
			sideBySide(count, func(k int) {
				if ended.Add(1); k == faulty {
					panic("fault")
				}
			})
		})
		assert.EqualValues(t, count, ended.Load())
	}
}
