package nlpx_test

import (
	"context"
	"fmt"
	"iter"
	"log"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Trace a supply curve, with one compile and all processors.
func ExampleCompiled_Sweep() {
	price, made := nlpx.Param("price", 10), nlpx.Var(nlpx.Bounds(0, 6))
	compiled, err := nlpx.Maximize(price.Mul(made).Sub(nlpx.Square(made))).Compile()
	if err != nil {
		log.Fatal(err)
	}
	scenarios := func(yield func([]nlpx.Option) bool) {
		for _, p := range []float64{4, math.NaN(), 16} {
			if !yield([]nlpx.Option{nlpx.WithParam(price, p)}) {
				return
			}
		}
	}
	for result, err := range compiled.Sweep(context.Background(), scenarios) {
		if err != nil {
			fmt.Println("no answer")
			continue
		}
		fmt.Printf("make %.1f\n", result.Value(made))
	}
	// Output:
	// make 2.0
	// no answer
	// make 6.0
}

// nearestTo minimizes (x - k)², and has a scenario for every k from 0 on.
func nearestTo(t *testing.T) (c *nlpx.Compiled, x nlpx.Expr, scenarios iter.Seq[[]nlpx.Option]) {
	t.Helper()
	p, x := nlpx.Param("p", 0), nlpx.Var()
	c, err := nlpx.Minimize(nlpx.Square(x.Sub(p))).Compile()
	require.NoError(t, err)
	return c, x, func(yield func([]nlpx.Option) bool) {
		reused := make([]nlpx.Option, 1)
		for k := 0; ; k++ {
			if reused[0] = nlpx.WithParam(p, k); !yield(reused) {
				return
			}
		}
	}
}

func TestSweepStreamsEndlessScenariosInOrderUntilItsContextEnds(t *testing.T) {
	c, x, scenarios := nearestTo(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	k := 0
	var faults []error
	for result, err := range c.Sweep(ctx, scenarios, nlpx.WithJobs(4)) {
		if err != nil {
			assert.Nil(t, result)
			faults = append(faults, err)
			continue
		}
		require.InDelta(t, k, result.Value(x).Float(), 1e-6)
		if k++; k == 1000 {
			cancel()
		}
	}
	assert.Equal(t, []error{context.Canceled}, faults)
}

type panicking struct{}

func (panicking) Solve(context.Context, *solver.NLP, solver.Options) (solver.Result, error) {
	panic("oops")
}

func TestSweepGoesOnAfterAScenarioButNotAfterACommonFault(t *testing.T) {
	c, _, _ := nearestTo(t)
	faults := func(c *nlpx.Compiled, common ...nlpx.Option) (errs []error) {
		scenarios := [][]nlpx.Option{{nlpx.WithCustomSolver(panicking{})}, {nlpx.WithTolerance(-1)}, nil}
		for _, err := range c.Sweep(t.Context(), slices.Values(scenarios), common...) {
			errs = append(errs, err)
		}
		return errs
	}
	errs := faults(c)
	require.Len(t, errs, 3)
	assert.ErrorIs(t, errs[0], nlpx.ErrUnavailable)
	assert.ErrorContains(t, errs[1], "the tolerance is -1")
	assert.NoError(t, errs[2])

	for want, option := range map[error]nlpx.Option{nlpx.ErrUnavailable: nlpx.WithSolver("absent"), nlpx.ErrOption: nlpx.WithNative("absent", 1)} {
		errs := faults(c, option)
		require.Len(t, errs, 1)
		assert.ErrorIs(t, errs[0], want)
	}
	assert.ErrorContains(t, faults(nil)[0], "not compiled")
}
