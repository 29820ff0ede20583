package autodiff

import "github.com/nlpx-go/nlpx/internal/flat"

// A mark is a set of properties of a node. It is empty for one that is constant or not in use.
type mark uint8

const (
	// The first three pass from a node to its arguments.
	inObjective mark = 1 << iota
	belowRow
	inHessian // it lies below a nonlinear node

	isRow
	shared      // it is more than a term of one sum
	nonlinear   // it has second derivatives of its own
	curved      // it or anything below it is nonlinear
	headsMatrix // it is the first row in use of a dense matrix

	differentiated = belowRow | inHessian
)

// markUses finds what each node is needed for, and which are nonlinear.
func (c *compiler) markUses() {
	nlp, marks := c.nlp, c.marks
	marks[nlp.Objective] = inObjective
	for _, id := range nlp.Rows {
		marks[id] |= isRow
	}
	var given flat.ByTerms[mark] // to the terms of each dense matrix
	for id := flat.ID(len(marks) - 1); id >= 0; id-- {
		n, own := &nlp.Nodes[id], marks[id]
		if own == 0 || !n.Varies {
			marks[id] = 0
			continue
		}
		args, uses := nlp.Args(id), own&(inObjective|differentiated)
		if own&isRow != 0 {
			uses |= belowRow
		}
		switch {
		case n.Op == flat.Dense:
			ofMatrix := given.Of(nlp.DAG, id)
			if uses |= shared; uses&^*ofMatrix == 0 {
				continue
			}
			*ofMatrix |= uses
		case n.Op == flat.Call, n.Op == flat.Product && nlp.Nodes[args[0]].Varies && nlp.Nodes[args[1]].Varies:
			marks[id], uses = own|nonlinear|curved, uses|inHessian|shared
			c.nonlinearNodes++
		}
		for _, arg := range args {
			if marks[arg] != 0 {
				marks[arg] |= shared
			}
			marks[arg] |= uses
		}
	}
}

// varies is for the roots, and the arguments of nodes in use.
func (c *compiler) varies(id flat.ID) bool { return c.marks[id] != 0 }
