package autodiff

import "github.com/nlpx-go/nlpx/internal/flat"

// A compiler holds what is needed only while a Program is built.
type compiler struct {
	*Program
	nlp     flat.NLP
	current *stream

	// These have an element for each node.
	marks    []mark
	facts    []facts
	adjoints []sum

	lastPartials   []ref
	nonlinearNodes int
	// matrixRows has the rows in use of each dense matrix.
	matrixRows flat.ByTerms[[]flat.ID]
	gradients
	terms terms
}

// facts are what the compiler knows of one node.
type facts struct {
	value ref
	// The coefs of a sum run from here on. For a call, this is its first local derivative.
	derivatives ref
	// It is a function of base alone, with derivative scale.
	base     flat.ID
	scale    ref
	gradient gradient // of base
}

// derivative returns local derivative k of a call. They lie as far apart as the first does from the value.
func (f *facts) derivative(k int) ref { return f.derivatives + ref(k)*(f.derivatives-f.value) }

func newCompiler(nlp flat.NLP) *compiler {
	c := &compiler{Program: &Program{variables: len(nlp.Variables)}, nlp: nlp}
	c.marks, c.facts, c.adjoints = make([]mark, len(nlp.Nodes)), make([]facts, len(nlp.Nodes)), make([]sum, len(nlp.Nodes))
	c.start(c.variables)
	c.weights = c.allocate(1+len(nlp.Rows), whenEvaluated)
	c.startGradients()
	return c
}

// valueOf returns the value of a node that is constant or has been scheduled. It is never negated.
func (c *compiler) valueOf(id flat.ID) ref {
	if value := c.facts[id].value; value != zero {
		return value
	}
	return c.placeConstant(id)
}

func (c *compiler) placeConstant(id flat.ID) ref {
	f := &c.facts[id]
	if v, ok := c.nlp.Literal(id); ok {
		f.value = c.stored(v)
	} else {
		f.value = c.allocate(1, whenBound)
		c.constants = append(c.constants, constant{id, f.value.slot()})
	}
	return f.value
}

// A sum is a total in the making. Its zero value is zero. It must not be read until it is complete.
type sum struct {
	ref   ref
	owned bool // nothing else refers to the slot, so it may be updated in place
}

// add adds a·b to s, at the earliest stage at which that is known.
func (c *compiler) add(s *sum, a, b ref) {
	before := s.ref
	if min(a, b) == zero {
		return
	}
	// After zero, the least refs are one and its negative.
	if before == zero && min(a, b)&^negated == one {
		s.ref = max(a, b) ^ min(a, b)&negated
		return
	}
	when, to := (before | a | b).stage(), c.current
	if when != whenEvaluated {
		if to = &c.bound; when == whenCompiled {
			s.ref = c.literal(c.literalAt(before) + c.literalAt(a)*c.literalAt(b))
			return
		}
	}
	// The total keeps its sign, and the product is subtracted if it has the other.
	if !s.owned || when != before.stage() {
		s.ref, s.owned = c.allocate(1, when)|before&negated, true
	}
	to.emit(instruction{s.ref ^ (a^b)&negated, before.slot(), a.slot(), b.slot()})
}

func (c *compiler) times(a, b ref) ref {
	if b&^negated == one && a != zero {
		return a ^ b&negated
	}
	return c.product(a, b)
}

func (c *compiler) product(a, b ref) ref {
	var s sum
	c.add(&s, a, b)
	return s.ref
}

// partials returns the derivatives of a node by its arguments, until the next call.
func (c *compiler) partials(id flat.ID, args []flat.ID) []ref {
	partials, f := sized(&c.lastPartials, len(args)), &c.facts[id]
	switch c.nlp.Nodes[id].Op {
	case flat.Product:
		partials[0], partials[1] = c.facts[args[1]].value, c.facts[args[0]].value
	case flat.Call:
		for k := range partials {
			partials[k] = f.derivative(k)
		}
	case flat.Linear:
		for k, coef := range c.nlp.Coefs(id) {
			switch coef {
			case 1:
				partials[k] = one
			case -1:
				partials[k] = one | negated
			default:
				partials[k] = f.derivatives.plus(k)
			}
		}
	default:
		for k, coef := range c.nlp.Coefs(id) {
			partials[k] = c.literal(coef)
		}
	}
	return partials
}
