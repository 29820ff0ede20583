package autodiff

import "github.com/nlpx-go/nlpx/internal/flat"

// compileJacobian sums the gradients of the rows straight into their places.
func (c *compiler) compileJacobian() {
	c.current = &c.first
	entries, updates := c.jacobianRoom()
	j := &c.Jacobian
	j.Rows, j.Cols, c.jacobian.updates = make([]int32, 0, entries), make([]int32, 0, entries), make([]update, 0, updates)
	for i, id := range c.nlp.Rows {
		if !c.varies(id) {
			continue
		}
		if c.hasGradient(id) {
			c.parts = c.parts[:0]
			c.addPart(one, &c.facts[id])
		} else {
			c.partsOf(id, c.nlp.Args(id))
		}
		c.line.begin(&j.Cols)
		c.tallyLine(&c.jacobian, c.line.start, c.parts)
		j.Rows = c.line.repeat(j.Rows, int32(i))
	}
	checkSize(j.Len())
}

func (c *compiler) hasGradient(id flat.ID) bool {
	return c.marks[id]&differentiated != 0 || c.nlp.Nodes[id].Op == flat.Variable
}

// jacobianRoom estimates the entries of the Jacobian, and the updates that fill them.
func (c *compiler) jacobianRoom() (entries, updates int) {
	for i, id := range c.nlp.Rows {
		if !c.varies(id) {
			continue
		}
		terms := c.nlp.Rows[i : i+1]
		if !c.hasGradient(id) {
			terms = c.nlp.Args(id)
		}
		if c.nlp.Nodes[id].Op == flat.Dense && c.nlp.Nodes[terms[0]].Op == flat.Variable {
			entries += len(terms)
			continue
		}
		own, last := 0, gradient{}
		for _, term := range terms {
			switch g := c.facts[term].gradient; {
			case !g.isWide():
				own, updates = own+int(g.n), updates+int(g.n)
			case g.cols != last.cols || g.n != last.n:
				own, last = own+int(g.n), g
			}
		}
		entries += min(own, c.variables)
	}
	checkSize(max(entries, updates))
	return entries, updates
}
