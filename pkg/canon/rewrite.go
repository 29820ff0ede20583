package canon

import (
	"cmp"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A rewriter builds the smooth problem. It is the [graph.Rewriter] that atoms see.
type rewriter struct {
	*flat.DAG // the smooth one
	p         *Problem
	smoothOf  []flat.ID // for each node of the model
	enclosure enclosure
	// What a call was rewritten to, and the variable that equals an argument.
	rewritten, lifted map[flat.ID]flat.ID
	denseTerms        map[*flat.ID][]flat.ID
	terms             []term
	ids, args         []flat.ID
	coefs             []float64
}

type term struct {
	id   flat.ID
	coef float64
}

// rewrite builds the smooth problem from the objective and the listed rows of the model.
func (p *Problem) rewrite(rows []int32) {
	m := p.Model
	roots := append(make([]flat.ID, 0, 1+len(rows)), m.Objective)
	for _, i := range rows {
		roots = append(roots, m.Rows[i].Body)
	}
	sums := findSums(m.DAG, roots)
	p.variables = make([]variable, 0, len(m.Variables))
	p.rows, p.Smooth.Rows = make([]row, 0, len(rows)), make([]flat.ID, 0, len(rows))
	newRewriter(p, m.Successor(sums.owners+sums.owners/16)).run(rows, &sums)
}

func newRewriter(p *Problem, smooth *flat.DAG) *rewriter {
	p.Smooth.DAG = smooth
	return &rewriter{
		DAG: smooth, p: p, smoothOf: make([]flat.ID, len(p.Model.Nodes)), enclosure: enclosure{p: p, in: flat.Interpreter{DAG: smooth}},
		rewritten: map[flat.ID]flat.ID{}, lifted: map[flat.ID]flat.ID{}, denseTerms: map[*flat.ID][]flat.ID{},
	}
}

func (r *rewriter) run(rows []int32, sums *sums) {
	m := r.p.Model
	// The model's own variables come first, in their order.
	for i, b := range r.p.boundsForAnyParameters() {
		if id := m.Variables[i]; sums.of[id].owner != flat.None {
			r.smoothOf[id] = r.addVariable(variable{unknown: int32(i), bounds: b, start: flat.None, relaxes: flat.None, equals: flat.None})
		}
	}
	mayBeHeld, nested := r.p.mayBeHeld(), r.p.insideSmoothCalls()
	for i, n := range m.Nodes {
		if id := flat.ID(i); n.Op != flat.Variable && sums.of[id].owner == id {
			r.InheritOrigin(m.DAG, id)
			auxiliaries := len(r.Variables)
			r.smoothOf[id] = r.node(id, sums)
			if n.Op == flat.Call {
				r.noteAuxiliaries(id, auxiliaries, mayBeHeld)
				for k := auxiliaries; nested != nil && k < len(r.Variables); k++ {
					r.p.variables[k].nested = nested[id]
				}
			}
		}
	}
	r.Origin(nil)
	r.p.Smooth.Objective = r.Linear(0, []float64{r.p.sense()}, r.smoothOf[m.Objective])
	for _, i := range rows {
		if body := r.smoothOf[m.Rows[i].Body]; r.Nodes[body].Varies {
			r.addRow(body, row{written: i, relaxes: flat.None})
		} else {
			r.p.constant = append(r.p.constant, constantRow{i, body})
		}
	}
}

// boundsForAnyParameters returns the bounds of the unknowns that no parameter can change.
func (p *Problem) boundsForAnyParameters() []graph.Interval {
	if len(p.Model.Parameters) == 0 {
		return p.own.bounds
	}
	constants := make([]float64, len(p.Model.Nodes))
	for id := range constants {
		var literal bool
		if constants[id], literal = p.Model.Literal(flat.ID(id)); !literal {
			constants[id] = math.NaN()
		}
	}
	bounds, _ := p.boundsAt(constants)
	return bounds
}

// node returns the smooth form of a node of the model whose arguments have theirs.
func (r *rewriter) node(id flat.ID, sums *sums) flat.ID {
	m := r.p.Model
	switch n := &m.Nodes[id]; {
	case n.Op == flat.Number:
		return r.SharedNumber(m.Offset(id))
	case !n.Varies:
		r.p.imports = append(r.p.imports, id)
		return r.NewParameter()
	case n.Op == flat.Linear:
		return r.sum(id, sums)
	case n.Op == flat.Dense:
		args := m.Args(id)
		terms := r.denseTerms[&args[0]]
		if terms == nil {
			terms = r.smoothArgs(nil, args)
			r.denseTerms[&args[0]] = terms
		}
		return r.DenseRow(m.Coefs(id), terms)
	case n.Op == flat.Product:
		args := m.Args(id)
		return r.Product(r.smoothOf[args[0]], r.smoothOf[args[1]])
	case n.Op == flat.Call:
		r.ids = r.smoothArgs(r.ids[:0], m.Args(id))
		return r.Call(m.Atom(id), r.ids...)
	}
	return r.smoothOf[m.Args(id)[0]]
}

func (r *rewriter) smoothArgs(dst, args []flat.ID) []flat.ID {
	for _, arg := range args {
		dst = append(dst, r.smoothOf[arg])
	}
	return dst
}

// sum builds a linear node with its members merged in and like terms collected.
func (r *rewriter) sum(id flat.ID, sums *sums) flat.ID {
	// Copying a sum this short costs no more than referring to it.
	const short = 2
	m := r.p.Model
	r.terms = r.terms[:0]
	offset := 0.0
	for member := id; member != flat.None; member = sums.of[member].next {
		weight, coefs := sums.of[member].weight, m.Coefs(member)
		offset += weight * m.Offset(member)
		for k, arg := range m.Args(member) {
			if sums.of[arg].owner != arg {
				continue
			}
			t := term{r.smoothOf[arg], weight * coefs[k]}
			if r.Nodes[t.id].Op != flat.Linear || len(r.Args(t.id)) > short {
				r.terms = append(r.terms, t)
				continue
			}
			offset += t.coef * r.Offset(t.id)
			for j, inner := range r.Args(t.id) {
				r.terms = append(r.terms, term{inner, t.coef * r.Coefs(t.id)[j]})
			}
		}
	}
	return r.collect(offset, r.terms)
}

// collect returns a sum with its terms in order, and like ones added up.
func (r *rewriter) collect(offset float64, terms []term) flat.ID {
	sortTerms(terms)
	if len(terms) > len(r.coefs) {
		r.args, r.coefs = make([]flat.ID, 2*len(terms)), make([]float64, 2*len(terms))
	}
	args, coefs := r.args[:0], r.coefs[:0]
	for _, t := range terms {
		if last := len(args) - 1; last >= 0 && args[last] == t.id {
			coefs[last] += t.coef
		} else {
			args, coefs = append(args, t.id), append(coefs, t.coef)
		}
	}
	return r.Linear(offset, coefs, args...)
}

// sortTerms sorts by insertion the short lists that most sums are, which saves a call for each comparison.
func sortTerms(terms []term) {
	const few = 12
	if len(terms) > few {
		slices.SortFunc(terms, func(a, b term) int { return cmp.Compare(a.id, b.id) })
		return
	}
	for i, t := range terms {
		for ; i > 0 && terms[i-1].id > t.id; i-- {
			terms[i] = terms[i-1]
		}
		terms[i] = t
	}
}

func (r *rewriter) addVariable(v variable) flat.ID {
	flat.Push(&r.p.variables, v)
	return r.NewVariable()
}

func (r *rewriter) addRow(body flat.ID, info row) {
	flat.Push(&r.p.Smooth.Rows, body)
	flat.Push(&r.p.rows, info)
}
