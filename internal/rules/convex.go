package rules

import (
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Convex reports whether the model is convex by the rules of disciplined
// convex programming, so that a local optimum is global.
func (a *Analysis) Convex() bool {
	m := a.model
	classes := a.curvatures()
	if classes[m.Objective]&a.neededOfObjective() == 0 {
		return false
	}
	for _, row := range m.Rows {
		if need := needed(row); classes[row.Body]&need != need {
			return false
		}
	}
	return a.domainsAreConvex(classes)
}

// curvatures returns the class of each node under the DCP rules.
func (a *Analysis) curvatures() []class {
	in := flat.Interpreter{DAG: a.model.DAG}
	return a.compose(func(id flat.ID) class { return a.ownCurvature(id, a.argRanges(&in, id)) })
}

// domainsAreConvex reports whether each domain that can bind is a convex
// constraint. Composition alone would pass (x² - 1)^1.5, which needs |x| >= 1.
func (a *Analysis) domainsAreConvex(classes []class) bool {
	convex := true
	a.eachDomain(func(_, arg flat.ID, domain graph.Interval, split bool) {
		r, c := a.ranges[arg], classes[arg]
		if split || r.Lo < domain.Lo && c&graph.Concave == 0 || r.Hi > domain.Hi && c&graph.Convex == 0 {
			convex = false
		}
	})
	return convex
}

// ownCurvature returns the curvature of a product or an atom over the ranges of its arguments.
func (a *Analysis) ownCurvature(id flat.ID, ranges []graph.Interval) class {
	m := a.model
	if m.Nodes[id].Op == flat.Product {
		switch args := m.Args(id); {
		case ranges[0].IsPoint() || ranges[1].IsPoint():
			return graph.Affine
		case args[0] == args[1]:
			return graph.Convex
		}
		return 0
	}
	switch atom := m.Atom(id); {
	case atom.Class != graph.Smooth:
		return a.ownClass(id)
	case atom.Curvature != nil:
		return atom.Curvature(ranges)
	}
	return 0
}
