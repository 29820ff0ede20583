package plugin

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	"github.com/nlpx-go/nlpx/internal/pluginpb"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestWarmStartCrossesTheWire(t *testing.T) {
	sent := func(warm *solver.Result) *solver.Result {
		p := &solver.NLP{Start: []float64{1, 2}, RowLower: []float64{0}, Warm: warm}
		bytes, err := proto.Marshal(encodeProblem(p, solver.Options{}, nil))
		require.NoError(t, err)
		var m pluginpb.Problem
		require.NoError(t, proto.Unmarshal(bytes, &m))
		p, _ = decodeProblem(&m)
		return p.Warm
	}
	warm := &solver.Result{
		Status: solver.Solved, Iterations: 7, Barrier: 1e-9,
		X: []float64{1, 2}, Y: []float64{3}, ZLower: []float64{4, 5}, ZUpper: []float64{6, 7},
	}
	assert.Equal(t, warm, sent(warm))
	assert.Nil(t, sent(nil))
	assert.Nil(t, sent(&solver.Result{ZLower: []float64{1}}), "the start of a problem of another size")
}

func TestARefusalKeepsItsKind(t *testing.T) {
	err := decodeFault(encodeFault(fmt.Errorf("%w: it has rows", solver.ErrUnsupported)))
	require.ErrorIs(t, err, solver.ErrUnsupported)
	assert.NotErrorIs(t, err, solver.ErrUnavailable)
}
