package nl

import "math"

// A token is an operator, whose operands follow it, or a leaf.
type token struct {
	code int32 // an opcode, isNumber or isVariable
	// n counts the operands of an operator, or is the index of a variable.
	n     int32
	value float64
	place place
}

const isNumber, isVariable = -1, -2

func (t token) operands() int {
	if t.code < 0 {
		return 0
	}
	return int(t.n)
}

// expression reads one expression, and returns the index of its first token.
// In prefix order a count of the missing operands takes the place of recursion.
func (r *reader) expression() (root int) {
	root = len(r.tokens)
	for missing := 1; missing > 0 && r.ok(); missing-- {
		t := r.token()
		missing += t.operands()
		r.tokens = append(r.tokens, t)
		if t.code == opPiecewiseLinear {
			missing -= r.slopesAndBreakpoints(t.operands() - 1)
		}
	}
	return root
}

func (r *reader) token() token {
	if len(r.tokens)%checkInterval == 0 {
		r.checkMemory()
	}
	t := token{code: isNumber, place: r.place()}
	switch key := r.letter("an expression"); key {
	case 'n':
		t.value = r.real("a constant")
	case 's':
		t.value = float64(r.short("a constant"))
	case 'l':
		t.value = float64(r.integer("a constant"))
	case 'v':
		t.code, t.n = isVariable, int32(r.reference())
	case 'o':
		t.code, t.n = r.operator()
	case 'f', 'h':
		r.refuse("write the model with numbers and AMPL's own operators", "external functions and strings are not supported")
	default:
		r.damaged("no expression starts with %q", []byte{key})
	}
	r.endRecord()
	return t
}

func (r *reader) operator() (code, operands int32) {
	opcode := r.integer("an opcode")
	if name, ok := unsupported[opcode]; ok {
		r.refuse(noLogic, "logical and counting operators are not supported, and the file uses %s", name)
	} else if opcode < 0 || opcode >= len(operators) || operators[opcode].name == "" {
		r.refuse("write the model with AMPL's classic operators", "the operator o%d is unknown", opcode)
	}
	if !r.ok() {
		return 0, 0
	}
	op := &operators[opcode]
	if op.operands != listed {
		return int32(opcode), op.operands
	}
	r.endRecord()
	count := r.count("the number of operands")
	if count == 0 && opcode != opSum {
		r.damaged("%s has no operands", op.name)
	}
	if opcode == opPiecewiseLinear {
		count *= 2 // slopes with breakpoints between them, and then the argument
	}
	return int32(opcode), int32(count)
}

// slopesAndBreakpoints reads the count constants of a piecewise-linear term, and returns count.
func (r *reader) slopesAndBreakpoints(count int) int {
	for k := 0; k < count && r.ok(); k++ {
		t := r.token()
		if r.ok() && (t.code != isNumber || math.IsInf(t.value, 0) || k%2 == 1 && k > 1 && t.value < r.tokens[len(r.tokens)-2].value) {
			r.fault = r.diagnostic(t.place, "a piecewise-linear term needs finite slopes, and finite breakpoints in rising order", "check the term's data")
			r.next = len(r.data)
		}
		r.tokens = append(r.tokens, t)
	}
	return count
}
