package flat

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// So few leaves crowd each one, so that both ways of finding a node are used.
func TestANodeThatIsBuiltAgainTakesNoRoom(t *testing.T) {
	d := &DAG{}
	x := []ID{d.NewVariable(), d.NewVariable(), d.NewVariable()}
	times := &graph.Atom{Binary: func(a, b float64) graph.Partials { return graph.Partials{F: a * b} }}
	numbers := []ID{d.Number(2), d.Number(3), d.Number(2)}
	build := func() (ids []ID) {
		random := rand.New(rand.NewPCG(1, 2))
		small := func() float64 { return float64(random.IntN(5) - 2) }
		for range 500 {
			a, b, offset, coefs := x[random.IntN(3)], x[random.IntN(3)], small(), []float64{small() + 0.5, small() + 0.5}
			sum := d.Linear(offset, coefs, a, b)
			require.Equal(t, []any{offset, coefs, []ID{a, b}}, []any{d.Offset(sum), d.Coefs(sum), d.Args(sum)})
			require.Equal(t, a, d.Linear(0, []float64{1, 0}, a, b))
			require.Equal(t, d.Call(times, sum, numbers[0]), d.Call(times, sum, numbers[2]))
			require.NotEqual(t, d.Call(times, sum, numbers[0]), d.Call(times, sum, numbers[1]))
			ids = append(ids, sum, d.Product(sum, a), d.DenseRow(coefs, x[:2]))
		}
		return ids
	}
	first := build()
	size, rows := d.size(), len(d.dense)
	require.Equal(t, first, build())
	require.Equal(t, size, d.size())
	require.Len(t, d.dense, rows)
}

// Products made in order are filed without a search, and must be found in any order, in a clone too.
func TestNodesBuiltInOrderAreFoundAgain(t *testing.T) {
	const n = 20
	d := &DAG{}
	for range 2 * n {
		d.NewVariable()
	}
	product := func(d *DAG, k int) ID { return d.Product(ID(k/n), ID(n+k%n)) }
	for k := range n * n {
		require.Equal(t, ID(2*n+k), product(d, k))
	}
	for _, d := range []*DAG{d.clone(), d} {
		for _, k := range rand.New(rand.NewPCG(1, 2)).Perm(n * n) {
			require.Equal(t, ID(2*n+k), product(d, k))
		}
	}
}

func TestDenseRowsAreToldApartAndChecked(t *testing.T) {
	const n = 21
	d, values := &DAG{}, make([]float64, n)
	var forwards, backwards []ID
	for k := range values {
		forwards, backwards, values[k] = append(forwards, d.NewVariable()), append(backwards, ID(n-1-k)), float64(k)
	}
	row := func(k int, c float64) []float64 {
		coefs := make([]float64, n)
		coefs[0], coefs[k] = math.MaxFloat64, c
		return coefs
	}
	for k := 1; k < n; k++ {
		require.Equal(t, ID(n+k-1), d.DenseRow(row(k, 2), forwards))
		require.Equal(t, 2*float64(k), (&Interpreter{DAG: d}).Value(ID(n+k-1), values))
	}
	coefs := row(5, 3)
	coefs[0] = 1
	require.InDelta(t, 20+3*15, (&Interpreter{DAG: d}).Value(d.DenseRow(coefs, backwards), values), 0)
	require.Empty(t, d.Doubtful, "a hash that overflows is no fault of the row")
	bad := d.DenseRow(row(7, math.NaN()), forwards)
	require.Equal(t, []ID{bad}, d.Doubtful)
}
