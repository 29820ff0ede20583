package graph

import "github.com/nlpx-go/nlpx/internal/backstage/hook"

// Plan announces expressions that are to be lowered. With all of them
// announced first, a sum knows which of its parts nothing else needs, and
// Room can be asked.
func (l *lowering) Plan(nodes ...*Node) error {
	f := firstFault(nodes...)
	if f == nil {
		f = l.guard(func() {
			for _, n := range nodes {
				if n.op != opLiteral || n.shape.rank > 0 {
					s := l.stateOf(n, nil)
					s.want(s.support.count(n.shape))
				}
			}
		})
	}
	if f != nil {
		return f.Err()
	}
	return nil
}

type room hook.Room

// Room guesses, once, what the planned expressions take apart from their
// variables and parameters. It follows the count of wanted entries from users to arguments.
func (l *lowering) Room() hook.Room {
	r := l.room
	r.Origins = r.Scalars + l.made
	for s := l.newest; s != nil; s = s.older {
		if entries := min(int(s.wanted), s.support.count(s.node.shape)); entries > 0 {
			l.countRoom(&r, s, entries)
		}
	}
	return hook.Room(r)
}

func (s *state) want(entries int) { s.wanted = int32(min(int(s.wanted)+entries, 1<<30)) }

func (l *lowering) countRoom(r *room, s *state, entries int) {
	n := s.node
	switch n.op {
	case opVariable, opParameter:
	case opLiteral:
		r.sums(s, entries, 0)
	case opAdd, opSub:
		r.sums(s, entries, 0)
		r.terms(s.args[0], entries)
		r.terms(s.args[1], entries)
	case opSum:
		count := share(s.args[0], entries, n.shape.Size())
		r.lines(s, entries, count)
		r.sums(s, entries, 0)
		r.terms(s.args[0], count)
	case opCumsum:
		entries = n.shape.Size()
		r.sums(s, entries, 2*entries)
		s.args[0].want(entries)
	case opMul:
		r.products(s, entries, entries)
	case opMatMul:
		l.countProduct(r, s, entries)
	case opCall, opReduce, opAssume:
		arguments := 0
		for _, arg := range s.args {
			count := entries
			if n.op != opCall {
				count = max(entries, share(arg, entries, n.shape.Size()))
			}
			arg.want(count)
			arguments += count
		}
		r.calls(n.Atom(), entries, arguments)
	default:
		for _, arg := range s.args {
			if s.merged && s.showsOnce() {
				r.terms(arg, min(entries, arg.node.shape.Size()))
			} else {
				arg.want(entries)
			}
		}
	}
}

func (r *room) calls(atom *Atom, count, arguments int) {
	r.Scalars, r.Arguments = r.Scalars+count, r.Arguments+arguments
	if atom != nil && atom.Rewrite != nil {
		// A rewrite commonly adds a variable, and two short rows for each argument.
		r.Scalars, r.Arguments, r.Numbers = r.Scalars+count+2*arguments, r.Arguments+5*arguments, r.Numbers+7*arguments
	}
}

// countPlain counts a plain node, as if any sum that it is became part of
// another. The terms of the narrow operands of a wide sum count again, for the smooth problem.
func (r *room) countPlain(n *Node, width uint8, narrow int) {
	switch {
	case n.op == opAdd, n.op == opSub:
		if r.Arguments, r.Numbers = r.Arguments+1, r.Numbers+1; width > widestMerge {
			r.keep(n)
			r.Arguments, r.Numbers = r.Arguments+narrow, r.Numbers+narrow
		}
	case n.op == opCall, n.op == opMul && n.args[0].op != opLiteral && n.args[1].op != opLiteral:
		r.calls(n.Atom(), 1, len(n.args))
		for _, arg := range n.args {
			r.keep(arg)
		}
	}
}

// keep counts the scalar of a number or a plain sum that does not become part of another.
func (r *room) keep(n *Node) {
	if n.op == opAdd || n.op == opSub || n.op == opMul || n.op == opLiteral {
		r.Scalars, r.Arguments, r.Numbers = r.Scalars+1, r.Arguments+1, r.Numbers+2
	}
}

// share returns how many stored entries of s lie in some of its lines.
func share(s *state, some, lines int) int {
	return int(min(float64(s.support.count(s.node.shape))*float64(some)/float64(lines), 1<<30))
}

// sums counts sums of s with this many terms in all.
func (r *room) sums(s *state, count, terms int) {
	r.Arguments, r.Numbers = r.Arguments+terms, r.Numbers+terms
	if !s.merged {
		r.Scalars, r.Numbers = r.Scalars+count, r.Numbers+count
	}
}

// lines settles whether the entries of s, which add up this many terms, are merged.
func (r *room) lines(s *state, entries, terms int) {
	if terms <= longestMerge*entries {
		return
	}
	// The smooth problem merges a long sum with the one that takes it, as an objective mostly does.
	if s.merged || s.node.shape.rank == 0 {
		r.Arguments, r.Numbers = r.Arguments+entries+terms, r.Numbers+entries+terms
	}
	s.merged = false
}

// terms counts entries of s that go into sums.
func (r *room) terms(s *state, count int) {
	s.want(count)
	switch op := s.node.op; {
	case op == opLiteral, s.uses == 1 && s.node.mayMerge() && (op == opAdd || op == opSub || op == opMul || op == opSum || op == opMatMul || s.showsOnce()):
		s.merged = true
	default:
		r.Arguments, r.Numbers = r.Arguments+count, r.Numbers+count
	}
}

// products counts entries of s that add up this many products of its two arguments.
func (r *room) products(s *state, entries, count int) {
	scaled := false
	for _, arg := range s.args {
		if arg.node.op == opLiteral {
			scaled = true
		} else {
			arg.want(count)
		}
	}
	if !scaled {
		r.Scalars, r.Arguments = r.Scalars+count, r.Arguments+2*count
	}
	if scaled || s.merged || s.node.op == opMatMul {
		r.sums(s, entries, count)
	}
}

func (l *lowering) countProduct(r *room, s *state, entries int) {
	left, right := s.args[0], s.args[1]
	count := min(share(left, entries, left.node.shape.rows()), share(right, entries, right.node.shape.asRightFactor().cols()))
	if p := s.denseProduct(); p.side >= 0 {
		r.Scalars, r.DenseRows = r.Scalars+entries, r.DenseRows+entries
		r.Arguments, r.Numbers = r.Arguments+entries, r.Numbers+entries
		s.args[1-p.side].want(count)
		return
	}
	r.lines(s, entries, count)
	r.products(s, entries, count)
}
