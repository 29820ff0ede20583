package autodiff

import "github.com/nlpx-go/nlpx/internal/flat"

// gradients holds the sparse gradients of the forward sweep. Only a base has
// one: a node that is a function of one other node shares that node's, with a
// scale, so a chain of elementwise atoms on a wide sum costs one number a link.
type gradients struct {
	cols []int32
	line line
	// Scratch for the gradient in the making.
	parts   []part
	entries []sum
	wideLists
}

// A gradient has n entries, from cols on in gradients.cols. Their values are
// listed in Program.refs from refs on or, if that is negative, are the vector ^refs.
type gradient struct{ cols, refs, n int32 }

const (
	// ofVariable is the refs of the gradient of a variable, whose cols is also its column.
	ofVariable = 0
	// deferred is the cols of the gradient of a product that only one sum uses,
	// which takes those of the factors instead. Its n is a bound.
	deferred = -1
)

func (g gradient) isWide() bool { return g.refs < 0 }

// A part is one term of the chain rule.
type part struct {
	factor ref
	gradient
}

func (g *gradients) colsOf(of gradient) []int32 { return g.cols[of.cols : int(of.cols)+int(of.n)] }

func (c *compiler) refAt(of gradient, k int) ref {
	if !of.isWide() {
		return c.refs[int(of.refs)+k]
	}
	v := &c.vectors[^of.refs]
	if v.literals != nil {
		return c.literal(v.literals[k])
	}
	return v.first.plus(k)
}

func (c *compiler) startGradients() {
	c.line, c.refs = line{stamps: make([]int32, c.variables), first: 1}, []ref{ofVariable: one}
	c.cols = make([]int32, c.variables)
	for i, id := range c.nlp.Variables {
		c.cols[i] = int32(i)
		c.facts[id] = facts{
			value: (firstVariable + slot(i)).known(whenEvaluated),
			base:  id, scale: one, gradient: gradient{int32(i), ofVariable, 1},
		}
	}
}

// differentiate gives a node its base, scale and gradient, if a row above it or the Hessian needs them.
func (c *compiler) differentiate(id flat.ID, args []flat.ID) {
	m, f, op := c.marks[id], &c.facts[id], c.nlp.Nodes[id].Op
	if m&differentiated == 0 {
		return
	}
	if c.current = &c.second; m&(isRow|belowRow) != 0 {
		c.current = &c.first
	}
	if base := c.commonBase(args); base != flat.None {
		var scale sum
		for k, partial := range c.partials(id, args) {
			// A constant has no scale.
			c.add(&scale, partial, c.facts[args[k]].scale)
		}
		f.base, f.scale, f.gradient = base, scale.ref, c.facts[base].gradient
		return
	}
	f.base, f.scale = id, one
	if op == flat.Product && m&(shared|nonlinear) == nonlinear {
		f.gradient = gradient{cols: deferred, n: c.facts[args[0]].gradient.n + c.facts[args[1]].gradient.n}
		return
	}
	f.gradient = c.combine(c.partsOf(id, args))
}

// commonBase returns the base that all varying arguments share, or None.
func (c *compiler) commonBase(args []flat.ID) flat.ID {
	base := flat.None
	for _, arg := range args {
		if !c.varies(arg) {
			continue
		}
		own := &c.facts[arg]
		if base != flat.None && base != own.base || own.gradient.cols == deferred {
			return flat.None
		}
		base = own.base
	}
	return base
}

// partsOf returns the terms of the gradient of a node, until the next call.
func (c *compiler) partsOf(id flat.ID, args []flat.ID) []part {
	c.parts = c.parts[:0]
	if g, ok := c.coefsAsGradient(id, args); ok {
		c.parts = append(c.parts, part{one, g})
		return c.parts
	}
	for k, partial := range c.partials(id, args) {
		f := &c.facts[args[k]]
		if f.gradient.cols != deferred {
			c.addPart(partial, f)
			continue
		}
		factors := c.nlp.Args(args[k])
		a, b := &c.facts[factors[0]], &c.facts[factors[1]]
		c.addPart(c.times(b.value, partial), a)
		c.addPart(c.times(a.value, partial), b)
	}
	return c.parts
}

func (c *compiler) addPart(partial ref, of *facts) {
	if factor := c.times(partial, of.scale); factor != zero && of.gradient.n > 0 {
		c.parts = append(c.parts, part{factor, of.gradient})
	}
}

// combine returns the sum of some parts.
func (c *compiler) combine(parts []part) gradient {
	if len(parts) == 1 && parts[0].factor == one {
		return parts[0].gradient
	}
	room := 0
	for _, p := range parts {
		if p.isWide() || p.n >= leastVector && p.factor&^negated != one {
			return c.combineWide(parts)
		}
		room += int(p.n)
	}
	if room = min(room, c.variables); len(c.cols)+room > cap(c.cols) || len(c.refs)+room > cap(c.refs) {
		more := max(room, len(c.facts))
		c.cols, c.refs = flat.Grow(c.cols, more), flat.Grow(c.refs, more)
	}
	c.line.begin(&c.cols)
	c.entries = flat.Grow(c.entries[:0], room)[:room]
	clear(c.entries)
	for _, p := range parts {
		refs := c.refs[p.refs:][:p.n]
		for k, col := range c.colsOf(p.gradient) {
			c.add(&c.entries[c.line.place(col)], p.factor, refs[k])
		}
	}
	g := gradient{c.line.start, int32(len(c.refs)), c.line.length}
	for _, e := range c.entries[:g.n] {
		c.refs = append(c.refs, e.ref)
	}
	return g
}
