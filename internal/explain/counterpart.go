package explain

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// counterpart returns the node of the model that a node of the smooth problem
// stands for, or None, given the values of each at one point. The rewrite keeps
// no record of that, so this takes the node of the same expression with the nearest arguments.
func (f *Failure) counterpart(id flat.ID, smoothValues, modelValues []float64) flat.ID {
	m, smooth := f.Problem.Model, f.Problem.Smooth
	origin, args := smooth.OriginOf(id), smooth.Args(id)
	best, nearest := flat.None, math.Inf(1)
	for i, n := range m.Nodes {
		other := flat.ID(i)
		if !n.Varies || n.Op != smooth.Nodes[id].Op || len(m.Args(other)) != len(args) || m.OriginOf(other) != origin {
			continue
		}
		distance := 0.0
		for k, arg := range m.Args(other) {
			if own := smooth.Nodes[args[k]]; own.Op != flat.Variable || f.Run.ModelNode(int(own.Index)) == flat.None {
				distance += math.Abs(modelValues[arg] - smoothValues[args[k]])
			} else if f.Run.ModelNode(int(own.Index)) != arg {
				distance = math.Inf(1)
			}
		}
		if distance < nearest {
			best, nearest = other, distance
		}
	}
	return best
}

// indexOf returns which entry of its expression a node of the model is. The node may be None.
func (f *Failure) indexOf(id flat.ID) []int {
	m := f.Problem.Model
	if id == flat.None || m.OriginOf(id) == nil || m.OriginOf(id).Shape().Rank() == 0 {
		return nil
	}
	if position := m.PositionOf(id); position >= 0 {
		return subscripts(m.OriginOf(id).Shape(), position)
	}
	return nil
}

// unknownOf returns the model's unknown that a variable of the smooth problem is, or -1.
func (f *Failure) unknownOf(variable int) int {
	if id := f.Run.ModelNode(variable); id != flat.None && f.Problem.Model.Nodes[id].Op == flat.Variable {
		return int(f.Problem.Model.Nodes[id].Index)
	}
	return -1
}
