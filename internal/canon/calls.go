package canon

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/rules"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Call implements [graph.Rewriter].
func (r *rewriter) Call(atom *graph.Atom, args ...flat.ID) flat.ID {
	exact := r.DAG.Call(atom, args...)
	if r.Nodes[exact].Varies {
		exact = r.withoutLongSums(exact)
	}
	if !r.Nodes[exact].Varies || atom.Domain == nil && atom.Rewrite == nil {
		return exact
	}
	if result, ok := r.rewritten[exact]; ok {
		return result
	}
	result := r.insideDomain(exact)
	if atom.Rewrite != nil {
		result = atom.Rewrite(r, slices.Clone(r.Args(result)), result)
	}
	if result != exact {
		r.rewritten[exact] = result
	}
	return result
}

// insideDomain returns a call like this one whose arguments cannot leave the
// domain. Each that could is replaced by a variable, whose bounds a solver keeps.
func (r *rewriter) insideDomain(call flat.ID) flat.ID {
	atom := r.Atom(call)
	if atom.Domain == nil {
		return call
	}
	ranges := r.enclosure.argRanges(call)
	var args []flat.ID
	var exposed []int32
	for k, arg := range r.Args(call) {
		if !r.Nodes[arg].Varies || r.enclosure.staysInside(arg, ranges[k], atom.Domain(k, ranges, rules.Within(ranges[k], 0))) {
			continue
		}
		if args == nil {
			args = slices.Clone(r.Args(call))
		}
		args[k], exposed = r.lift(arg, ranges[k]), append(exposed, int32(k))
	}
	if args == nil {
		return call
	}
	call = r.DAG.Call(atom, args...)
	for _, k := range exposed {
		v := &r.p.variables[r.Nodes[args[k]].Index]
		r.p.domains = append(r.p.domains, domainRef{call, k, v.domains})
		v.domains = int32(len(r.p.domains))
	}
	return call
}

// lift returns a variable that equals a node whose range is reach.
func (r *rewriter) lift(id flat.ID, reach graph.Interval) flat.ID {
	if r.Nodes[id].Op == flat.Variable {
		return id
	}
	t, ok := r.lifted[id]
	if !ok {
		t = r.Variable(graph.Reals(), id)
		r.p.variables[r.Nodes[t].Index].reach = reach
		r.Constrain(r.Linear(0, []float64{1, -1}, id, t), graph.Point(0))
		r.lifted[id] = t
	}
	return t
}

// Variable implements [graph.Rewriter].
func (r *rewriter) Variable(bounds graph.Interval, start flat.ID) flat.ID {
	return r.addVariable(variable{unknown: -1, bounds: bounds, start: start, relaxes: flat.None, equals: flat.None, reach: bounds})
}

// Positive implements [graph.Rewriter].
func (r *rewriter) Positive(start flat.ID) (v, margin flat.ID) {
	r.p.imports, margin = append(r.p.imports, flat.None), r.NewParameter()
	v = r.Variable(graph.AtLeast(math.SmallestNonzeroFloat64), start)
	own := &r.p.variables[r.Nodes[v].Index]
	own.hasMargin, own.margin = true, margin
	return v, margin
}

// Start implements [graph.Rewriter].
func (r *rewriter) Start(atom *graph.Atom, args ...flat.ID) flat.ID { return r.DAG.Call(atom, args...) }

// Constrain implements [graph.Rewriter].
func (r *rewriter) Constrain(body flat.ID, bounds graph.Interval) {
	r.addRow(body, row{written: -1, bounds: bounds, relaxes: flat.None})
}

// noteAuxiliaries ties the variables from index first on, which a call of the
// model has just added, to the nodes whose ranges they will need.
func (r *rewriter) noteAuxiliaries(call flat.ID, first int, mayBeHeld []bool) {
	m := r.p.Model
	if first < len(r.Variables) && m.Atom(call).Domain != nil {
		for _, arg := range m.Args(call) {
			if t, ok := r.lifted[r.smoothOf[arg]]; ok {
				r.p.variables[r.Nodes[t].Index].equals = arg
			}
		}
	}
	result := r.smoothOf[call]
	if mayBeHeld == nil || !mayBeHeld[call] || !r.Nodes[result].Varies {
		return
	}
	if n := r.Nodes[result]; n.Op == flat.Variable && int(n.Index) >= first {
		r.p.variables[n.Index].relaxes = call
	} else {
		r.addRow(result, row{written: -1, bounds: graph.Reals(), relaxes: call})
	}
}

// mayBeHeld marks the nonsmooth calls that [rules.Analysis.Held] can bound
// for some choice of parameters: those under a nonlinear operation. It is nil for a smooth model.
func (p *Problem) mayBeHeld() []bool {
	m := p.Model
	if m.IsSmooth() {
		return nil
	}
	marked := make([]bool, len(m.Nodes))
	if len(m.Parameters) > 0 {
		for i, n := range m.Nodes {
			args := m.Args(flat.ID(i))
			if n.Op == flat.Call || n.Op == flat.Product && m.Nodes[args[0]].Varies && m.Nodes[args[1]].Varies {
				for _, arg := range args {
					marked[arg] = true
				}
			}
		}
		m.Reach(marked)
	}
	for i, n := range m.Nodes {
		id := flat.ID(i)
		nonsmooth := n.Op == flat.Call && n.Varies && m.Atom(id).Class != graph.Smooth
		marked[id] = nonsmooth && (marked[id] || p.own.analysis.Held(id) != graph.Reals())
	}
	return marked
}

// insideSmoothCalls marks the nodes that a smooth call depends on. It is nil for a smooth model.
func (p *Problem) insideSmoothCalls() []bool {
	m := p.Model
	if m.IsSmooth() {
		return nil
	}
	marked := make([]bool, len(m.Nodes))
	for i, n := range m.Nodes {
		if id := flat.ID(i); n.Op == flat.Call && p.used[id] && m.Atom(id).Class == graph.Smooth {
			for _, arg := range m.Args(id) {
				marked[arg] = true
			}
		}
	}
	m.Reach(marked)
	return marked
}
