package autodiff

import "github.com/nlpx-go/nlpx/internal/flat"

// A timetable sorts the operations in use into plans, by kind and by level.
// The level of a leaf is zero, and that of an operation is above those of its arguments.
type timetable struct {
	plans  []plan
	planOf []int32 // for each node
	levels []level
}

// noPlan is the plan of leaves, and ends a list.
const noPlan = 0

// A level has two lists of plans. Matrices are apart since there may be too many to search.
type level struct{ matrices, others int32 }

// A plan is a batch in the making.
type plan struct {
	batch
	level, sibling int32
	// How much it takes of each list of the forward code, and then where its next part goes.
	operands, coefs, lengths, matrices int32
	next                               slot
}

// group makes the timetable, and finds which nodes are curved.
func (c *compiler) group() *timetable {
	t := &timetable{plans: make([]plan, 1), planOf: make([]int32, len(c.marks)), levels: make([]level, 1)}
	for i, m := range c.marks {
		id, op := flat.ID(i), c.nlp.Nodes[i].Op
		if m == 0 || op == flat.Variable {
			continue
		}
		args := c.nlp.Args(id)
		switch op {
		case flat.Dense:
			t.planOf[id] = c.planOfRow(t, id, args)
		default:
			t.planOf[id] = t.find(c.climb(t, id, args), c.kindOf(id, args))
		}
		t.plans[t.planOf[id]].include(int32(len(args)))
	}
	return t
}

// climb returns the level of a node, and marks it as curved if an argument is.
func (c *compiler) climb(t *timetable, id flat.ID, args []flat.ID) (height int32) {
	var below mark
	for _, arg := range args {
		height, below = max(height, t.plans[t.planOf[arg]].level), below|c.marks[arg]
	}
	c.marks[id] |= below & curved
	if height++; int(height) == len(t.levels) {
		flat.Push(&t.levels, level{})
	}
	return height
}

// planOfRow gives all rows of a dense matrix what it finds for the first.
func (c *compiler) planOfRow(t *timetable, id flat.ID, terms []flat.ID) int32 {
	rows := c.matrixRows.Of(c.nlp.DAG, id)
	flat.Push(rows, id)
	if first := (*rows)[0]; first != id {
		c.marks[id] |= c.marks[first] & curved
		return t.planOf[first]
	}
	c.marks[id] |= headsMatrix
	height := c.climb(t, id, terms)
	return t.add(&t.levels[height].matrices, height, batch{op: flat.Dense})
}

// kindOf returns the empty batch of nodes like this one.
func (c *compiler) kindOf(id flat.ID, args []flat.ID) batch {
	b := batch{op: c.nlp.Nodes[id].Op}
	if b.op == flat.Call {
		b.atom = c.nlp.Atom(id)
	} else if b.op == flat.Linear && len(args) <= fewTerms {
		b.terms = uint8(len(args))
	}
	return b
}

func (t *timetable) find(height int32, kind batch) int32 {
	list := &t.levels[height].others
	for i := *list; i != noPlan; i = t.plans[i].sibling {
		if p := &t.plans[i]; p.op == kind.op && p.atom == kind.atom && p.terms == kind.terms {
			return i
		}
	}
	return t.add(list, height, kind)
}

func (t *timetable) add(list *int32, height int32, b batch) int32 {
	flat.Push(&t.plans, plan{batch: b, level: height, sibling: *list})
	*list = int32(len(t.plans) - 1)
	return *list
}

// byLevel yields the plans from the lowest level up.
func (t *timetable) byLevel(yield func(*plan) bool) {
	for _, l := range t.levels {
		for _, first := range [...]int32{l.matrices, l.others} {
			for i := first; i != noPlan; i = t.plans[i].sibling {
				if !yield(&t.plans[i]) {
					return
				}
			}
		}
	}
}

func (p *plan) include(args int32) {
	p.count++
	switch p.op {
	case flat.Dense:
		p.operands, p.matrices = args, p.count
	case flat.Linear:
		// The offset follows the coefs, and has no operand.
		if p.operands, p.coefs = p.operands+args, p.coefs+args+1; p.terms == 0 {
			p.lengths++
		}
	default:
		p.operands += args
	}
}
