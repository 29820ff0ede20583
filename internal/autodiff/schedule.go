package autodiff

import (
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// forward is the code that computes values and local derivatives.
type forward struct {
	batches []batch
	// The operands of all batches, in order. A long sum has as many as its length says.
	operands []slot
	coefs    slot // where those of the sums begin; each has its offset last
	lengths  []int32
	matrices [][]float64 // the rows of all dense batches
}

// A batch is like nodes of which none depends on another.
type batch struct {
	atom  *graph.Atom
	op    flat.Op
	terms uint8 // of each sum, if they are few; otherwise zero
	count int32
	out   slot // of the first value; the other values follow, and then each derivative of all
}

// fewTerms is the length up to which sums have a loop for each length.
const fewTerms = 3

// width returns the number of slots that each node takes.
func (b *batch) width() int {
	switch {
	case b.atom == nil:
		return 1
	case b.atom.Unary != nil:
		return 3
	}
	return 6
}

// schedule writes the forward code, and the gradients that the derivatives of
// the rows and the Hessian need. Like every pass it takes nodes in their own
// order, which is kind to the cache.
func (c *compiler) schedule() {
	t := c.group()
	c.layOut(t)
	for i, plan := range t.planOf {
		if id := flat.ID(i); plan != noPlan {
			args := c.nlp.Args(id)
			c.write(&t.plans[plan], id, args)
			c.differentiate(id, args)
		}
	}
	c.objective = c.valueOf(c.nlp.Objective).slot()
	c.rows, c.Linear = make([]ref, len(c.nlp.Rows)), make([]bool, len(c.nlp.Rows))
	for i, id := range c.nlp.Rows {
		c.rows[i], c.Linear[i] = c.valueOf(id), c.marks[id]&curved == 0
	}
}

// layOut gives each plan its slots and its part of the forward code.
func (c *compiler) layOut(t *timetable) {
	var total plan
	reserve := func(own, total *int32) { *own, *total = *total, *total+*own }
	f := &c.forward
	f.batches = make([]batch, 0, len(t.plans))
	for p := range t.byLevel {
		p.out = c.allocate(p.width()*int(p.count), whenEvaluated).slot()
		p.next, f.batches = p.out, append(f.batches, p.batch)
		reserve(&p.operands, &total.operands)
		reserve(&p.coefs, &total.coefs)
		reserve(&p.lengths, &total.lengths)
		reserve(&p.matrices, &total.matrices)
	}
	f.operands = make([]slot, total.operands)
	f.lengths, f.matrices = make([]int32, total.lengths), make([][]float64, total.matrices)
	c.placeCoefs(int(total.coefs))
	f.coefs = c.firstCoef
}

// write adds a node to the forward code of its batch.
func (c *compiler) write(p *plan, id flat.ID, args []flat.ID) {
	f, own := &c.forward, &c.facts[id]
	if p.op != flat.Dense || p.next == p.out {
		operands := f.operands[p.operands:][:len(args)]
		for k, arg := range args {
			operands[k] = c.valueOf(arg).slot()
		}
		p.operands += int32(len(args))
	}
	own.value = p.next.known(whenEvaluated)
	p.next++
	switch p.op {
	case flat.Call:
		own.derivatives = own.value.plus(int(p.count))
	case flat.Dense:
		row := c.nlp.Coefs(id)
		f.matrices[p.matrices], c.widest = row, max(c.widest, len(row))
		p.matrices++
	case flat.Linear:
		own.derivatives = (f.coefs + slot(p.coefs)).known(whenCompiled)
		n := int32(copy(c.coefs[p.coefs:], c.nlp.Coefs(id)))
		c.coefs[p.coefs+n] = c.nlp.Offset(id)
		if p.coefs += n + 1; p.terms == 0 {
			f.lengths[p.lengths] = n
			p.lengths++
		}
	}
}
