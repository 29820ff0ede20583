package canon

import (
	"cmp"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/scale"
)

// How much each kind of evidence for a size counts, beside the model's own numbers. Those
// outweigh a start, which may be a careless 1 or what an earlier solve left of a zero.
const (
	startWeight    = 0.5
	boundsWeight   = 0.4 // of all variables together
	argumentWeight = 2.0
	faintWeight    = 0.01 // of what only settles a size that nothing else does
)

// A sizing states what the smooth problem says of its own units, by dimensional analysis:
// the terms of a sum are alike in size, sizes multiply in a product, and the argument of
// a function such as exp is near 1. It needs no derivative, and so no start.
type sizing struct {
	*scale.Fit
	p      *Problem
	dag    *flat.DAG
	sizes  []scale.Size // of each node that varies
	values []float64    // of each node at the start, or NaN if that is not known
	traits []trait      // of each node
	laws   []knownLaw
	dense  flat.ByTerms[sampling]
}

type trait uint8

const (
	vanishes trait = 1 << iota // a row that must be zero
	explodes                   // as exp(x), which may be of any size
)

// Units returns those of the smooth problem, given what Starts returns.
func (in *Instance) Units(starts []float64) *scale.Units {
	p, smooth := in.p, in.p.Smooth
	s := &sizing{
		p: p, dag: smooth.DAG,
		sizes: make([]scale.Size, len(smooth.Nodes)), traits: make([]trait, len(smooth.Nodes)), values: in.smoothConstants(nil),
	}
	interpreter, used := flat.Interpreter{DAG: smooth.DAG}, make([]bool, len(smooth.Nodes))
	used[smooth.Objective] = true
	for i, row := range smooth.Rows {
		if used[row] = true; in.rowBounds(i).Abs().Hi == 0 {
			s.traits[row] = vanishes
		}
	}
	peaks := profilePeaks(p.Model, starts)
	isRoot := slices.Clone(used)
	smooth.Reach(used)
	s.Fit = newFit(smooth, used)
	for i, n := range smooth.Nodes {
		switch id := flat.ID(i); {
		case n.Op == flat.Variable:
			s.addVariable(id, in, starts, peaks)
		case n.Varies && used[id]:
			s.values[id] = interpreter.Value(id, s.values)
			if s.sizes[id] = s.sizeOf(id, id == smooth.Objective); !isRoot[id] {
				s.sizes[id] = s.sizes[id].By(s.cancellation(id))
			}
		case n.Varies && i < len(p.startsFrom) && p.startsFrom[id]:
			s.values[id] = interpreter.Value(id, s.values)
		}
	}
	for i, body := range smooth.Rows {
		bounds := in.rowBounds(i)
		if s.Near(s.sizes[body], scale.About, bounds.Lo, 1); !bounds.IsPoint() {
			s.Near(s.sizes[body], scale.About, bounds.Hi, 1)
		}
	}
	s.Solve()

	units := &scale.Units{Variables: make([]float64, len(p.variables)), Rows: make([]float64, len(p.rows))}
	for j, id := range smooth.Variables {
		units.Variables[j] = s.Unit(s.sizes[id])
	}
	for i, body := range smooth.Rows {
		nominal := 0.0
		if written := p.rows[i].written; written >= 0 {
			nominal = in.nominalOfRow(int(written))
		}
		units.Rows[i] = s.unitOf(body, nominal)
	}
	// The barrier starts at a tenth of the unit, and one that rivals the terms would lead away from the start.
	const belowATerm = 4
	units.Objective = s.unitOf(smooth.Objective, in.nominalOfObjective())
	if in.nominalOfObjective() == 0 {
		units.Objective /= belowATerm
	}
	return units
}

// newFit makes about the room that the nodes in use will need.
func newFit(smooth flat.NLP, used []bool) *scale.Fit {
	equations, unknowns := 2*len(smooth.Variables)+len(smooth.Rows), len(smooth.Variables)
	for id, n := range smooth.Nodes {
		if used[id] && n.Op == flat.Linear {
			equations, unknowns = equations+len(smooth.Args(flat.ID(id)))+1, unknowns+1
		} else if used[id] && n.Op == flat.Dense {
			equations, unknowns = equations+sampledOfRow, unknowns+1
		}
	}
	return scale.NewFit(equations, unknowns)
}

// IsSizedLike reports whether the parameters are within a factor of about four of another instance's, so that its units serve.
func (in *Instance) IsSizedLike(other *Instance) bool {
	const alike, mostOfOne = 2, 10 // in binary orders of magnitude
	m := in.p.Model
	for _, block := range m.ParameterBlocks {
		size, squares := block.Of.Value.Shape().Size(), 0.0
		for _, id := range m.Parameters[block.First:][:size] {
			a, b := in.constants[id], other.constants[id]
			if a == b {
				continue
			}
			// One entry may be all that sizes a row. In a long vector of data, some come near zero by chance.
			change := math.Logb(a) - math.Logb(b)
			if !(math.Abs(change) <= mostOfOne) {
				return false
			}
			squares += change * change
		}
		if squares > alike*alike*float64(size) {
			return false
		}
	}
	return true
}

// unitOf returns the unit of a function: the nominal one, or else the size of a typical term.
func (s *sizing) unitOf(id flat.ID, nominal float64) float64 {
	if nominal > 0 {
		return s.Unit(scale.Of(nominal))
	}
	return s.Unit(s.sizes[id].By(1 / s.breadth(id)))
}

// breadth is how many times the size of a term a node is taken to have: n terms of either sign add up to √n.
func (s *sizing) breadth(id flat.ID) float64 {
	if n := s.dag.Nodes[id]; n.Varies && (n.Op == flat.Linear || n.Op == flat.Dense) {
		return math.Sqrt(float64(len(s.dag.Args(id))))
	}
	return 1
}

// cancellation returns the share of its largest term that is left of a sum at the start, as of a date less another.
// A sum that vanishes there says nothing, and one that nearly does may do so by chance.
func (s *sizing) cancellation(id flat.ID) float64 {
	const least = 1.0 / 16
	if s.dag.Nodes[id].Op != flat.Linear || !hasSize(s.values[id]) {
		return 1
	}
	return max(least, math.Abs(s.values[id])/largestTerm(s.dag, id, s.values))
}

func hasSize(v float64) bool { return v != 0 && flat.IsFinite(v) }

// addVariable notes the size and the value of a variable, and what its bounds say.
func (s *sizing) addVariable(id flat.ID, in *Instance, starts, peaks []float64) {
	v, size := &in.p.variables[s.dag.Nodes[id].Index], s.Unknown()
	bounds := v.bounds
	if s.sizes[id] = size; v.unknown < 0 {
		s.values[id] = s.values[v.start]
	} else {
		bounds = in.bounds[v.unknown]
		s.values[id] = s.addStart(size, in, int(v.unknown), starts[v.unknown], peaks[v.unknown])
	}
	if !v.hasMargin {
		// An end stands for none if it dwarfs the other, or is what solvers take for infinity.
		const dwarfs, infinite = 1e6, 1e19
		weight, near, far := boundsWeight/float64(len(in.p.variables)), min(-bounds.Lo, bounds.Hi), bounds.Abs().Hi
		s.Near(size, scale.Above, bounds.Abs().Lo, weight)
		if far < infinite && (near <= 0 || far < dwarfs*near) {
			s.Near(size, scale.Below, far, weight)
		} else if near > 0 && near < infinite {
			s.Near(size, scale.AtLeast, near, weight)
		}
	}
}

// addStart notes what the declaration of an unknown says of its size, and returns its start, or NaN if that depends on the unit.
func (s *sizing) addStart(size scale.Size, in *Instance, unknown int, given, peak float64) (start float64) {
	u, bounds := in.p.Model.Unknowns[unknown], in.bounds[unknown]
	if start = bounds.Clamp(given); math.IsNaN(given) && flat.IsFinite(bounds.Hi-bounds.Lo) {
		start = bounds.Interior()
	}
	if !math.IsNaN(given) || bounds.IsPoint() {
		s.Near(size, scale.AtLeast, cmp.Or(peak, start), startWeight)
	}
	if u.SampleLower != flat.None {
		s.Near(size, scale.AtLeast, between(u.SampleLower, u.SampleUpper, in.constants).Abs().Hi, startWeight)
	}
	if nominal := in.nominalOfUnknown(unknown); nominal > 0 {
		s.Guess(size, nominal, true)
	} else if guess := cmp.Or(peak, start, bounds.Abs().Hi); !math.IsNaN(given) && hasSize(guess) {
		s.Guess(size, guess, false)
	}
	return start
}

// of returns the size of any node.
func (s *sizing) of(id flat.ID) scale.Size {
	if s.dag.Nodes[id].Varies {
		return s.sizes[id]
	}
	return scale.Of(s.values[id])
}

func (s *sizing) sizeOf(id flat.ID, isObjective bool) scale.Size {
	switch args := s.dag.Args(id); s.dag.Nodes[id].Op {
	case flat.Product:
		return s.Product(s.of(args[0]), s.of(args[1]))
	case flat.Call:
		return s.sizeOfCall(id)
	}
	return s.sizeOfSum(id, isObjective)
}

func (s *sizing) sizeOfSum(id flat.ID, isObjective bool) scale.Size {
	args, coefs, constant := s.dag.Args(id), s.dag.Coefs(id), s.dag.Offset(id)
	if len(args) == 1 && (constant == 0 || isObjective) {
		return s.sizes[args[0]].By(coefs[0])
	}
	term, isEmpty, weight := s.Unknown(), true, 1.0
	if !isObjective { // each sum has about the same say, however long it is
		weight = 2 / float64(max(2, min(len(args), sampledOfRow)))
	}
	claim, constantWeight := scale.AtMost, 1.0
	if len(args) == 2 && constant == 0 && s.traits[id] == vanishes { // neither term can be negligible
		claim = scale.About
	}
	for k := range s.termsOf(id) {
		if s.traits[args[k]] == explodes {
			constantWeight = faintWeight
		}
		if arg := args[k]; !s.dag.Nodes[arg].Varies {
			constant += coefs[k] * s.values[arg]
		} else if size := s.sizes[arg].By(coefs[k] * s.stepShare(id, k)); !size.IsNone() {
			s.Term(size, term, claim, weight)
			isEmpty = false
		}
	}
	if hasSize(constant) && !isObjective {
		s.Term(scale.Of(constant).By(1/s.breadth(id)), term, scale.About, constantWeight)
	} else if isEmpty {
		return scale.None
	}
	return term.By(s.breadth(id))
}

const sampledOfRow, sampledOfColumn = 16, 4

// A sampling has taken[k] entries of column k of a dense matrix so far, and too few of so many columns.
type sampling struct {
	taken       []uint8
	short, next int
}

// termsOf yields the places of the terms of a sum that count. Of a large
// dense matrix, a few entries in each row and in each column say enough.
func (s *sizing) termsOf(id flat.ID) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		coefs := s.dag.Coefs(id)
		if s.dag.Nodes[id].Op != flat.Dense || len(coefs) <= sampledOfRow {
			for k := range coefs {
				yield(k)
			}
			return
		}
		m := s.dense.Of(s.dag, id)
		if m.taken == nil {
			m.taken, m.short = make([]uint8, len(coefs)), len(coefs)
		}
		for seen, count := 0, 0; seen < len(coefs) && (count < sampledOfRow || m.short > 0); seen++ {
			k := (m.next + seen) % len(coefs)
			if coefs[k] == 0 || count >= sampledOfRow && m.taken[k] == sampledOfColumn {
				continue
			}
			if count++; m.taken[k] < sampledOfColumn {
				if m.taken[k]++; m.taken[k] == sampledOfColumn {
					m.short--
				}
			}
			yield(k)
		}
		m.next += sampledOfRow
	}
}
