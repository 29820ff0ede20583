package autodiff

import "github.com/nlpx-go/nlpx/internal/flat"

// compileGradient writes the reverse sweep for the objective.
func (c *compiler) compileGradient() {
	c.current = &c.reverse
	c.adjoints[c.nlp.Objective].ref = one
	c.sweep(inObjective, false)
	c.gradient = make([]ref, c.variables)
	for i, id := range c.nlp.Variables {
		c.gradient[i] = c.adjoints[id].ref
	}
	clear(c.adjoints[:c.nlp.Objective+1])
}

// sweep passes adjoints down, from the seeds that they hold to the nodes with
// the wanted mark. It can add the terms of the Hessian on the way.
func (c *compiler) sweep(wanted mark, withTerms bool) {
	marks, adjoints := c.marks, c.adjoints
	for id := flat.ID(len(marks) - 1); id >= 0; id-- {
		if marks[id]&headsMatrix != 0 {
			// At the first row, the adjoints of all are complete and their terms are still to come.
			c.sweepDense(id, wanted)
		}
		if marks[id]&wanted == 0 {
			continue
		}
		adjoint, op := adjoints[id].ref, c.nlp.Nodes[id].Op
		if adjoint == zero || op == flat.Dense || op == flat.Variable {
			continue
		}
		args := c.nlp.Args(id)
		for k, partial := range c.partials(id, args) {
			if arg := args[k]; marks[arg]&wanted != 0 {
				c.add(&adjoints[arg], adjoint, partial)
			}
		}
		if withTerms && marks[id]&nonlinear != 0 {
			c.addTerms(id, args, adjoint)
		}
	}
}

// sweepDense passes the adjoints of the rows of a matrix down to its terms in one product.
func (c *compiler) sweepDense(firstRow flat.ID, wanted mark) {
	terms := c.nlp.Args(firstRow)
	product, n := &tally{}, int32(len(terms))
	for _, id := range *c.matrixRows.Of(c.nlp.DAG, firstRow) {
		if adjoint := c.adjoints[id].ref; adjoint != zero && c.marks[id]&wanted != 0 {
			row := c.newVector(wideList{n: n}, c.nlp.Coefs(id), zero)
			flat.Push(&product.runs, run{vector: ^row.refs, weight: adjoint})
		}
	}
	if product.runs == nil {
		return
	}
	out := c.allocate(len(terms), whenEvaluated)
	c.current.endSegment(filling{product, out.slot(), n})
	for k, term := range terms {
		if c.marks[term]&wanted != 0 {
			c.add(&c.adjoints[term], one, out.plus(k))
		}
	}
}
