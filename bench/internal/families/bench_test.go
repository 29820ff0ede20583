package families

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

func dataOf(t testing.TB, f Family, size Size) Data {
	d, err := f.Data(size)
	if errors.Is(err, ErrNoCorpus) {
		t.Skip(err)
	}
	require.NoError(t, err)
	return d
}

// each runs a benchmark as FAMILY/usual and FAMILY/large.
func each(b *testing.B, run func(*testing.B, Family, Data)) {
	for _, f := range All() {
		b.Run(f.Name, func(b *testing.B) {
			for _, size := range []Size{Usual, Large} {
				b.Run(string(size), func(b *testing.B) {
					b.ReportAllocs()
					run(b, f, dataOf(b, f, size))
				})
			}
		})
	}
}

func BenchmarkBuild(b *testing.B) {
	each(b, func(b *testing.B, f Family, d Data) {
		for b.Loop() {
			require.NoError(b, Probe(f.Problem(d), func(*solver.NLP) error { return nil }))
		}
	})
}

func BenchmarkEvaluate(b *testing.B) {
	each(b, func(b *testing.B, f Family, d Data) {
		require.NoError(b, Probe(f.Problem(d), func(p *solver.NLP) error {
			e := NewEvaluation(p)
			err := e.Next()
			for b.Loop() {
				err = errors.Join(err, e.Next())
			}
			b.ReportMetric(float64(len(p.Start)), "variables")
			b.ReportMetric(float64(len(e.Constraints)), "rows")
			b.ReportMetric(float64(len(e.Jacobian)), "jacobian")
			b.ReportMetric(float64(len(e.Hessian)), "hessian")
			return err
		}))
	})
}

func BenchmarkSolve(b *testing.B) {
	each(b, func(b *testing.B, f Family, d Data) {
		for b.Loop() {
			result, err := f.Problem(d).Solve(b.Context())
			require.NoError(b, err)
			b.ReportMetric(float64(result.Iterations), "iterations")
			b.ReportMetric(result.Objective, "objective")
			b.ReportMetric(result.Timings.Derivatives.Seconds(), "derivatives-s")
			b.ReportMetric(result.Timings.Solver.Seconds(), "solver-s")
		}
	})
}
