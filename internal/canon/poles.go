package canon

import (
	"context"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Pole is a bound of the smooth problem that the model does not ask for. It only keeps
// a variable in one piece of a domain, as it keeps a divisor on one side of zero.
type Pole struct {
	Variable int
	// Side is 1 if the variable is above the Edge, and -1 if it is below.
	Edge, Side float64
	// beyond is the variable's bound if it may cross.
	beyond float64
}

// Poles lists those of a run.
func (run *Run) Poles() (poles []Pole) {
	p := run.in.p
	for j := range p.variables {
		node := run.ModelNode(j)
		if p.variables[j].domains == 0 || node == flat.None {
			continue
		}
		for _, pole := range [...]Pole{{Variable: j, Edge: run.Lower[j], Side: 1}, {Variable: j, Edge: run.Upper[j], Side: -1}} {
			if flat.IsFinite(pole.Edge) && run.findBeyond(&pole, node) {
				poles = append(poles, pole)
			}
		}
	}
	return poles
}

// findBeyond reports whether the model lets a variable, which equals one of its nodes, be just beyond a bound, and notes how far.
func (run *Run) findBeyond(pole *Pole, node flat.ID) bool {
	const step = 1e-9
	p, v := run.in.p, &run.in.p.variables[pole.Variable]
	near, piece := pole.Edge-pole.Side*step*max(math.Abs(pole.Edge), run.Units.Variables[pole.Variable]), graph.Reals()
	if v.unknown >= 0 {
		piece = run.in.bounds[v.unknown]
	} else if !run.in.analysis.Range(node).Contains(near) {
		return false
	}
	var few [2]graph.Interval
	for link := v.domains; link > 0 && piece.Contains(near); link = p.domains[link-1].next {
		ref := p.domains[link-1]
		piece = piece.Intersect(p.Smooth.Atom(ref.call).Domain(int(ref.arg), constantRanges(few[:0], p.Smooth.DAG, ref.call, run.Values), near))
	}
	if pole.beyond = piece.Lo; pole.Side < 0 {
		pole.beyond = piece.Hi
	}
	return piece.Contains(near)
}

// Free lets the listed variables, which are in order, cross their poles.
func (run *Run) Free(variables []int) {
	for _, pole := range run.Poles() {
		if _, listed := slices.BinarySearch(variables, pole.Variable); listed && pole.Side > 0 {
			run.Lower[pole.Variable] = pole.beyond
		} else if listed {
			run.Upper[pole.Variable] = pole.beyond
		}
	}
}

// Through returns the functions of the smooth problem for variables that are free to cross their poles.
//
// A pole such as that of (a - b) / log(a / b) cancels only while the divisor is what it stands for. So an atom takes
// its argument itself, and not the auxiliary, wherever that depends on the same unknowns as one of those divisors.
// The variables, the rows and the numbers of the nodes stay the same.
func (p *Problem) Through(variables []int) flat.NLP {
	smooth := p.Smooth
	isLifted := func(id flat.ID) bool {
		n := smooth.Nodes[id]
		return n.Op == flat.Variable && p.variables[n.Index].equals != flat.None
	}
	inputs := func(id flat.ID) []flat.ID {
		if isLifted(id) {
			return []flat.ID{p.variables[smooth.Nodes[id].Index].start}
		}
		return smooth.Args(id)
	}
	below, above := make([]bool, len(smooth.Nodes)), make([]bool, len(smooth.Nodes))
	for _, j := range variables {
		below[smooth.Variables[j]] = true
	}
	for id := flat.ID(len(below) - 1); id >= 0; id-- {
		for _, arg := range inputs(id) {
			below[arg] = below[arg] || below[id]
		}
	}
	for id, n := range smooth.Nodes {
		above[id] = below[id] && n.Varies || slices.ContainsFunc(inputs(flat.ID(id)), func(arg flat.ID) bool { return above[arg] })
	}
	smooth.DAG = smooth.WithCallArgs(func(arg flat.ID) flat.ID {
		if isLifted(arg) && above[arg] {
			return inputs(arg)[0]
		}
		return arg
	})
	return smooth
}

// Removable returns the variables of those poles that the model is continuous through, as a log mean is.
// It looks near a point of the smooth problem. Of poles that have the same form, a true one that comes first speaks
// for all, and so do many that pass if none fails. Those that the trials or the time do not reach are left out.
func (run *Run) Removable(ctx context.Context, x []float64, poles []Pole) (variables []int) {
	const mostTrials, mostTrue, mostOfAForm = 256, 32, 100 // each trial is four passes over the model
	if len(poles) == 0 {
		return nil
	}
	p, from, units := run.in.p, run.Aside(run.Unknowns(x)), run.ModelUnits()
	forms, passed, failed := p.anonymousForms(), map[hash]int{}, map[hash]bool{}
	trials, failures := 0, 0
	for _, pole := range poles {
		form := forms[p.domains[p.variables[pole.Variable].domains-1].call]
		switch {
		case passed[form] >= mostOfAForm && !failed[form]:
			variables = append(variables, pole.Variable)
		case failed[form] && passed[form] == 0, trials >= mostTrials, failures >= mostTrue, ctx.Err() != nil:
		case run.isContinuous(pole, from, units):
			variables = append(variables, pole.Variable)
			trials, passed[form] = trials+1, passed[form]+1
		default:
			trials, failures, failed[form] = trials+1, failures+1, true
		}
	}
	return slices.Compact(variables)
}

// Aside moves each unknown by up to a thousandth of its unit, away from where something vanishes by chance.
func (run *Run) Aside(unknowns []float64) []float64 {
	return run.moved(unknowns, 1, func(_, unit float64) float64 { return 1e-3 * unit })
}

// moved returns a point within the bounds at which each unknown has moved by up to its reach, in no pattern.
func (run *Run) moved(unknowns []float64, seed int, reach func(value, unit float64) float64) []float64 {
	unknowns = slices.Clone(unknowns)
	for j, v := range run.in.p.variables {
		if i := int(v.unknown); i >= 0 {
			step, bounds := reach(unknowns[i], run.Units.Variables[j])*math.Sin(float64(seed*(1+i*i))), run.in.bounds[i]
			if !bounds.Contains(unknowns[i] + step) {
				step = -step
			}
			unknowns[i] = bounds.Clamp(unknowns[i] + step)
		}
	}
	return unknowns
}

// isContinuous follows the model's nodes at 1e-2, 1e-3 and 1e-4 units from a pole, and at 1e-4 beyond it. A node has
// a limit there if its changes shrink. A sum with one singular term has none, however small the term.
func (run *Run) isContinuous(pole Pole, from, units []float64) bool {
	m := run.in.p.Model
	var at [4][]float64
	for k, distance := range [...]float64{1e-2, 1e-3, 1e-4, -1e-4} {
		if from = run.near(pole, distance, from, units); from == nil {
			return false
		}
		at[k] = run.valuesAt(from)
	}
	vanishes := func(id flat.ID) bool { return math.Abs(at[2][id]) <= math.Abs(at[0][id])/3 }
	diverges := func(id flat.ID) bool {
		const noise = 1e-7
		allowed := math.Abs(at[1][id]-at[0][id])/2 + noise*math.Abs(at[0][id])
		return !(math.Abs(at[2][id]-at[1][id]) <= allowed && math.Abs(at[3][id]-at[2][id]) <= allowed)
	}
	singular := make([]bool, len(m.Nodes))
	for i, n := range m.Nodes {
		id, args, count := flat.ID(i), m.Args(flat.ID(i)), 0
		for _, arg := range args {
			if singular[arg] {
				count++
			}
		}
		switch {
		case n.Op == flat.Call && n.Varies:
			singular[id] = (count > 0 || m.Atom(id).Domain != nil && slices.ContainsFunc(args, func(arg flat.ID) bool {
				return vanishes(arg) || arg == run.ModelNode(pole.Variable)
			})) && diverges(id)
		case count == 1 && (n.Op != flat.Product || !slices.ContainsFunc(args, vanishes)):
			singular[id] = true
		case count > 0:
			singular[id] = diverges(id)
		}
	}
	return !singular[m.Objective] && !slices.ContainsFunc(m.Rows, func(r flat.Row) bool { return singular[r.Body] })
}

// near returns unknowns within their bounds at which a pole's variable is so many units from its edge,
// on its own side if that is positive, or nil. It takes Newton steps of least length in the given units.
func (run *Run) near(pole Pole, distance float64, from, units []float64) []float64 {
	const steps, accuracy = 30, 1e-3
	m, top := run.in.p.Model, run.ModelNode(pole.Variable)
	offset := pole.Side * distance * run.Units.Variables[pole.Variable]
	nodes, x, values := nodesBelow(m.DAG, top), slices.Clone(from), slices.Clone(run.in.constants)
	interpreter := flat.Interpreter{DAG: m.DAG}
	for range steps {
		for _, id := range nodes {
			if n := m.Nodes[id]; n.Op == flat.Variable {
				values[id] = x[n.Index]
			}
			values[id] = interpreter.Value(id, values)
		}
		miss, square := pole.Edge+offset-values[top], 0.0
		if math.Abs(miss) <= accuracy*math.Abs(offset) {
			return x
		}
		gradient := gradientOf(m.DAG, nodes, values)
		for _, s := range gradient {
			square += s.value * s.value * units[s.node] * units[s.node]
		}
		if !flat.IsFinite(miss / square) {
			break
		}
		for _, s := range gradient {
			// Half the way to a bound keeps off the edge of a domain.
			i := m.Nodes[s.node].Index
			next := x[i] + miss/square*s.value*units[s.node]*units[s.node]
			if bound := run.in.bounds[i].Clamp(next); bound != next {
				next = x[i]/2 + bound/2
			}
			x[i] = next
		}
	}
	return nil
}

// nodesBelow returns a node and those that it depends on and that vary, in order.
func nodesBelow(d *flat.DAG, top flat.ID) []flat.ID {
	seen, nodes := map[flat.ID]bool{}, []flat.ID{top}
	for k := 0; k < len(nodes); k++ {
		for _, arg := range d.Args(nodes[k]) {
			if !seen[arg] && d.Nodes[arg].Varies {
				seen[arg], nodes = true, append(nodes, arg)
			}
		}
	}
	slices.Sort(nodes)
	return nodes
}

// A slope is a derivative by the variable at a node.
type slope struct {
	node  flat.ID
	value float64
}

// gradientOf differentiates the last of what nodesBelow returns, in reverse.
func gradientOf(d *flat.DAG, nodes []flat.ID, values []float64) (gradient []slope) {
	adjoints := map[flat.ID]float64{nodes[len(nodes)-1]: 1}
	for _, id := range slices.Backward(nodes) {
		if d.Nodes[id].Op == flat.Variable {
			gradient = append(gradient, slope{id, adjoints[id]})
		}
		first, _ := d.Partials(id, values)
		for k, partial := range first {
			adjoints[d.Args(id)[k]] += adjoints[id] * partial
		}
	}
	return gradient
}
