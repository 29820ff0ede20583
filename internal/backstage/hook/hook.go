// Package hook is where pkg/graph leaves what package backstage picks up. It
// cannot name the types of pkg/graph, which imports it.
package hook

// Graph is set when pkg/graph is initialized.
var Graph any

// A Room counts scalars, their arguments, their coefficients and offsets, and the expressions that they come from.
type Room struct {
	Scalars, Arguments, Numbers, Origins int
	// DenseRows are among the Scalars.
	DenseRows int
}

// A Side is an entry of one side of a comparison, as a sum that is not yet a scalar.
type Side[Node, Scalar any] struct {
	Offset float64
	Coefs  []float64
	Terms  []Scalar
	Origin *Node
}
