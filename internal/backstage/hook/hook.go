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

// Nominals are the typical sizes that a .nl file gives to some of its items.
// Each is positive and finite, and an item without one is absent or zero.
type Nominals struct {
	// Unknowns is by entry of the model's only variable, and Constraints by index in the model.
	Unknowns, Constraints map[int]float64
	Objective             float64
}

// A Loop says how a model file's loops made a constraint. It is zero outside any.
type Loop struct {
	// InLoop makes a result list the dual, even if the loop ran only once.
	InLoop bool
	// Where tells messages the turn, as in "i = 2, j = 0". It may be empty.
	Where string
}
