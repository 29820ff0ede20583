package canon

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/rules"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A sum of n variables inside a nonlinear atom fills n² entries of the Hessian;
// as a variable of its own it fills n of the Jacobian. Below this length the
// dense block is cheap, and a solver does better without the extra equality.
const longSum = 1000

// Product implements [graph.Rewriter]. With one long factor the Hessian is still sparse.
func (r *rewriter) Product(a, b flat.ID) flat.ID {
	if r.isLongSum(a) && r.isLongSum(b) {
		a, b = r.liftSum(a), r.liftSum(b)
	}
	return r.DAG.Product(a, b)
}

// withoutLongSums returns a smooth call like this one, with a variable in place of each long sum.
func (r *rewriter) withoutLongSums(call flat.ID) flat.ID {
	atom := r.Atom(call)
	if atom.Rewrite != nil || !slices.ContainsFunc(r.Args(call), r.hasLongSum) {
		return call
	}
	args, ranges := slices.Clone(r.Args(call)), slices.Clone(r.enclosure.argRanges(call))
	for k, arg := range args {
		switch {
		case r.isLongSum(arg):
			args[k] = r.liftSum(arg)
		case r.hasLongSum(arg):
			args[k] = r.withTermsLifted(arg)
			// The new form has lost the range that tells the side of a pole.
			if atom.Domain != nil && atom.Domain(k, ranges, rules.Within(ranges[k], 0)) != graph.Reals() {
				args[k] = r.lift(args[k], ranges[k])
				r.lifted[arg] = args[k]
			}
		}
	}
	return r.DAG.Call(atom, args...)
}

// withTermsLifted lifts the long terms of a short sum, which many may share, as in x - mean(x).
func (r *rewriter) withTermsLifted(sum flat.ID) flat.ID {
	terms, coefs := slices.Clone(r.Args(sum)), slices.Clone(r.Coefs(sum))
	for j, term := range terms {
		if r.isLongSum(term) {
			terms[j] = r.liftSum(term)
		}
	}
	return r.Linear(r.Offset(sum), coefs, terms...)
}

func (r *rewriter) liftSum(sum flat.ID) flat.ID {
	if t, ok := r.lifted[sum]; ok {
		return t
	}
	r.enclosure.findBelow(sum)
	return r.lift(sum, r.enclosure.in.Range(sum, r.enclosure.ranges))
}

// isLongSum leaves out the rows of a dense matrix, whose Hessian is one matrix
// product, and models too small to fill much.
func (r *rewriter) isLongSum(id flat.ID) bool {
	return r.Nodes[id].Op == flat.Linear && r.Nodes[id].Varies && min(len(r.Args(id)), len(r.p.Model.Variables)) >= longSum
}

func (r *rewriter) hasLongSum(id flat.ID) bool {
	return r.isLongSum(id) || r.Nodes[id].Op == flat.Linear && slices.ContainsFunc(r.Args(id), r.isLongSum)
}
