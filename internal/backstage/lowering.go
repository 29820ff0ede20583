package backstage

import (
	"github.com/nlpx-go/nlpx/internal/backstage/hook"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// An Emitter receives the scalars of a [Lowering].
type Emitter interface {
	graph.Builder
	// Origin says which expression the next scalars come from.
	Origin(n *graph.Node)
	// Variable and Parameter return the first of a run of consecutive scalars,
	// one for each unknown or entry, and the same run every time.
	Variable(v *graph.Variable) graph.Scalar
	Parameter(p *graph.Parameter) graph.Scalar
	// DenseRow is Linear for a row of a dense matrix. It may retain both
	// slices, and the rows of one matrix share their terms.
	DenseRow(coefs []float64, terms []graph.Scalar) graph.Scalar
	// Assume is [graph.Assume] for one entry.
	Assume(value graph.Scalar, args []graph.Scalar, curvature func() graph.Curvature) graph.Scalar
}

// A Lowering turns expressions into scalars, on demand. The type lowering in pkg/graph describes the methods.
type Lowering interface {
	Plan(nodes ...*graph.Node) error
	Room() Room
	Extent(shape graph.Shape, nodes []*graph.Node) int
	Entries(shape graph.Shape, positions []int, nodes []*graph.Node, yield func(position int, entries []graph.Scalar)) error
	Sides(shape graph.Shape, nodes []*graph.Node, yield func(position int, sides []Side)) error
}

type (
	// Room is what the planned expressions take.
	Room = hook.Room
	// A Side is an entry of one side of a comparison.
	Side = hook.Side[graph.Node, graph.Scalar]
)

// NewLowering returns a Lowering that builds in out.
func NewLowering(out Emitter) Lowering { return inner.NewLowering(out).(Lowering) }
