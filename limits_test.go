package nlpx_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/internal/limits"
)

func TestSetLimits(t *testing.T) {
	t.Cleanup(limits.Keep())
	p := nlpx.Minimize(nlpx.SumSquares(nlpx.MatrixVar(30, 30)))
	require.NoError(t, nlpx.SetLimits("scalars=500"))
	_, err := p.Solve(t.Context())
	require.ErrorContains(t, err, "NLPX_LIMITS=scalars=")
	require.ErrorContains(t, err, "limits_test.go:")

	require.NoError(t, nlpx.SetLimits("scalars=5000"))
	_, err = p.Solve(t.Context())
	require.NoError(t, err)
}
