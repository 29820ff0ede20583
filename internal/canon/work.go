package canon

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// A task says what the rewriter must do about a node of the model. It is empty
// for one that the smooth problem has no node for.
type task uint8

const (
	needed  task = 1 << iota
	visit        // it is not simply its own smooth form
	spreads      // nor are its users
)

// work says how much of a model is already as the smooth problem needs it.
type work struct {
	of []task // for each node
	// extends makes the smooth DAG begin with that of the model, so that only
	// the nodes to visit are built anew. Otherwise all that are needed are copied.
	extends bool
	// These count the needed nodes, and the calls among them that have a Rewrite.
	needed, rewrites int
}

func findWork(d *flat.DAG, sums *sums) work {
	w, kept := work{of: make([]task, len(d.Nodes))}, 0
	var ofTerms flat.ByTerms[task]
	for i := range d.Nodes {
		id, n, t := flat.ID(i), &d.Nodes[i], needed
		switch {
		case !sums.needs(id) || sums.isMember(id):
			continue
		case !n.Varies || n.Op == flat.Variable:
		case n.Op == flat.Dense:
			known := ofTerms.Of(d, id)
			if *known == 0 {
				*known = w.inherited(d.Args(id))
			}
			t = *known
		case n.Op == flat.Linear:
			t = w.ofSum(d, id, sums)
		case n.Op == flat.Call:
			t = w.ofCall(d, id)
		case n.Op == flat.Product:
			t = w.inherited(d.Args(id))
		default:
			t = needed | visit | spreads
		}
		if w.of[id], w.needed = t, w.needed+1; t&spreads == 0 {
			kept++
		}
	}
	// A node that is left behind costs the later passes about as much as a copy does.
	w.extends = 2*kept >= len(d.Nodes) && !slices.ContainsFunc(d.Variables, func(id flat.ID) bool { return !sums.needs(id) })
	return w
}

func (w *work) inherited(args []flat.ID) task {
	for _, arg := range args {
		if w.of[arg]&spreads != 0 {
			return needed | visit | spreads
		}
	}
	return needed
}

func (w *work) ofSum(d *flat.DAG, id flat.ID, sums *sums) task {
	args, coefs, last := d.Args(id), d.Coefs(id), flat.None
	for k, arg := range args {
		if arg <= last || coefs[k] == 0 || w.of[arg]&spreads != 0 || sums.isMember(arg) || isShortSum(d, arg) {
			return needed | visit | spreads
		}
		last = arg
	}
	if len(args) >= longSum {
		return needed | spreads
	}
	return needed
}

func (w *work) ofCall(d *flat.DAG, id flat.ID) task {
	atom, args := d.Atom(id), d.Args(id)
	switch {
	case atom.Rewrite != nil:
		w.rewrites++
		return needed | visit | spreads
	case atom.Domain == nil:
		return w.inherited(args)
	case slices.ContainsFunc(args, func(arg flat.ID) bool { return d.Nodes[arg].Varies && d.Nodes[arg].Op != flat.Variable }):
		return needed | visit | spreads
	}
	return needed | visit // a variable only gains a domain
}
