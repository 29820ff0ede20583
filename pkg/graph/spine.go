package graph

import "slices"

// A long chain of scalars, as a loop makes, is built from the bottom up in
// stretches of this length. Growing a stack for all of it would take longer than building it.
const stretch = 32

// measureSpine sets the spine of a scalar whose arguments have theirs.
func (s *state) measureSpine() {
	switch s.node.op {
	case opMul:
		for _, factor := range s.node.args {
			if a := factor.Literal(); a != nil && a.At(0) == 0 {
				return
			}
		}
	case opAdd, opSub, opCall:
	default:
		return
	}
	for _, arg := range s.args {
		s.spine = max(s.spine, arg.spine+1)
	}
}

// buildSpine builds ahead the longest chain of scalars that s is sure to need.
func (l *Lowering) buildSpine(s *state) {
	var stops []*state
	for step := 1; s.spine > 0 && s.one == 0; step++ {
		if step%stretch == 0 {
			stops = append(stops, s)
		}
		below := s.spine - 1
		s = s.args[slices.IndexFunc(s.args, func(arg *state) bool { return arg.spine == below })]
	}
	for _, stop := range slices.Backward(stops) {
		stop.uses = 2 // or a sum would take it apart again
		l.entry(stop, 0)
	}
}
