package canon

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/grow"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A rewriter builds the smooth problem. It is the [graph.Rewriter] that atoms see.
type rewriter struct {
	grow.Ours
	*flat.DAG // the smooth one
	p         *Problem
	smoothOf  []flat.ID // for each node of the model
	enclosure enclosure
	// What a call was rewritten to, and the variable that equals an argument.
	rewritten, lifted map[flat.ID]flat.ID
	denseTerms        flat.ByTerms[[]flat.ID]
	// Scratch.
	keys            []uint64
	ids, args       []flat.ID
	coefs, unsorted []float64
}

// rewrite builds the smooth problem from the objective and the listed rows of the model.
func (p *Problem) rewrite(rows []int32) {
	m := p.Model
	roots := append(make([]flat.ID, 0, 1+len(rows)), m.Objective)
	for _, i := range rows {
		roots = append(roots, m.Rows[i].Body)
	}
	sums := findSums(m.DAG, roots)
	work := findWork(m.DAG, sums)
	p.variables = make([]variable, 0, len(m.Variables)+work.rewrites)
	p.rows, p.Smooth.Rows = make([]row, 0, len(rows)+2*work.rewrites), make([]flat.ID, 0, len(rows)+2*work.rewrites)
	build := func(smooth *flat.DAG) { newRewriter(p, smooth, work.rewrites).run(rows, sums, &work) }
	if work.extends {
		m.Extend(build)
	} else {
		m.Rewrite(work.needed+work.needed/16+3*work.rewrites, build)
	}
}

func newRewriter(p *Problem, smooth *flat.DAG, rewrites int) *rewriter {
	p.Smooth.DAG = smooth
	return &rewriter{
		DAG: smooth, p: p, smoothOf: make([]flat.ID, len(p.Model.Nodes)), enclosure: enclosure{p: p, in: flat.Interpreter{DAG: smooth}},
		rewritten: make(map[flat.ID]flat.ID, rewrites), lifted: map[flat.ID]flat.ID{},
	}
}

func (r *rewriter) run(rows []int32, sums *sums, work *work) {
	m := r.p.Model
	r.addUnknowns(sums, work.extends)
	if work.extends {
		r.p.imports = slices.Clip(m.Parameters)
		for id := range r.smoothOf {
			r.smoothOf[id] = flat.ID(id)
		}
	}
	mayBeHeld, nested := r.p.mayBeHeld(), r.p.insideSmoothCalls()
	for i, task := range work.of {
		if id, n := flat.ID(i), &m.Nodes[i]; task&visit != 0 || !work.extends && task != 0 && n.Op != flat.Variable {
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

// addUnknowns makes those of the model that are in use the first variables, in their order.
func (r *rewriter) addUnknowns(sums *sums, haveNodes bool) {
	for i, b := range r.p.boundsForAnyParameters() {
		if id := r.p.Model.Variables[i]; sums.needs(id) {
			r.p.variables = append(r.p.variables, variable{unknown: int32(i), bounds: b, start: flat.None, relaxes: flat.None, equals: flat.None})
			if !haveNodes {
				r.smoothOf[id] = r.NewVariable()
			}
		}
	}
}

// boundsForAnyParameters returns the bounds of the unknowns that no parameter can change.
func (p *Problem) boundsForAnyParameters() []graph.Interval {
	if len(p.Model.Parameters) == 0 {
		return p.own.bounds
	}
	constants := p.Model.NewValues()
	for id := range p.Model.Nodes {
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
		terms := r.denseTerms.Of(m.DAG, id)
		if *terms == nil {
			*terms = r.smoothArgs(make([]flat.ID, 0, len(m.Args(id))), m.Args(id))
		}
		return r.RowOver(m.DAG, id, *terms)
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

// Copying a sum this short costs no more than referring to it.
const shortSum = 2

// isShortSum reports whether a node is copied into the sums that take it.
func isShortSum(d *flat.DAG, id flat.ID) bool {
	return d.Nodes[id].Op == flat.Linear && d.Nodes[id].Varies && len(d.Args(id)) <= shortSum
}

// sum builds a linear node with its members merged in and like terms collected.
func (r *rewriter) sum(id flat.ID, sums *sums) flat.ID {
	m, count := r.p.Model, 0
	for member := range sums.members(id) {
		count += len(m.Args(member))
	}
	args, coefs, offset := flat.Grow(r.args[:0], count), flat.Grow(r.coefs[:0], count), 0.0
	for member, weight := range sums.members(id) {
		own := m.Coefs(member)
		offset += weight * m.Offset(member)
		for k, arg := range m.Args(member) {
			if sums.isMember(arg) {
				continue
			}
			term, c := r.smoothOf[arg], weight*own[k]
			if !isShortSum(r.DAG, term) {
				args, coefs = append(args, term), append(coefs, c)
				continue
			}
			offset += c * r.Offset(term)
			for j, inner := range r.Args(term) {
				args, coefs = append(args, inner), append(coefs, c*r.Coefs(term)[j])
			}
		}
	}
	r.args, r.coefs = args, coefs
	return r.collect(offset, args, coefs)
}

// collect returns a sum with its terms in order, and like ones added up.
func (r *rewriter) collect(offset float64, args []flat.ID, coefs []float64) flat.ID {
	r.sort(args, coefs)
	count := 0
	for k, arg := range args {
		if count > 0 && args[count-1] == arg {
			coefs[count-1] += coefs[k]
		} else {
			args[count], coefs[count] = arg, coefs[k]
			count++
		}
	}
	return r.Linear(offset, coefs[:count], args[:count]...)
}

// sort puts args, and their coefs with them, in ascending order.
func (r *rewriter) sort(args []flat.ID, coefs []float64) {
	if len(args) <= flat.ShortSum {
		flat.SortShort(args, coefs)
		return
	}
	if slices.IsSorted(args) {
		return
	}
	// With its place below each argument, plain numbers can be sorted.
	r.keys, r.unsorted = flat.Grow(r.keys[:0], len(args)), append(r.unsorted[:0], coefs...)
	for k, arg := range args {
		r.keys = append(r.keys, uint64(arg)<<32|uint64(k))
	}
	slices.Sort(r.keys)
	for k, key := range r.keys {
		args[k], coefs[k] = flat.ID(key>>32), r.unsorted[uint32(key)]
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
