package canon

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/internal/rules"
	"github.com/nlpx-go/nlpx/internal/scale"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Starts returns a start for each unknown of the model: from given, else from
// its declaration, else NaN for none.
func (in *Instance) Starts(given map[*graph.Variable]*graph.Array) ([]float64, error) {
	m := in.p.Model
	starts := make([]float64, len(m.Unknowns))
	for i, u := range m.Unknowns {
		if starts[i] = math.NaN(); u.Start != flat.None {
			starts[i] = in.constants[u.Start]
		}
	}
	for v := range given {
		if !m.Has(v) {
			return nil, &graph.Diagnostic{
				Source: v.Source, Cause: v.Name + " has a start but is not part of this problem",
				Fix: "give starts only to variables that the problem uses",
			}
		}
	}
	for _, block := range m.VariableBlocks {
		v := block.Of
		if given[v] == nil {
			continue
		}
		own := starts[block.First:][:v.Count()]
		if err := backstage.Unknowns(v, own, given[v]); err != nil {
			return nil, &graph.Diagnostic{Source: v.Source, Cause: "the start does not fit: " + err.Error(), Fix: "give a start of the variable's shape"}
		}
		if k := slices.IndexFunc(own, func(x float64) bool { return !flat.IsFinite(x) }); k >= 0 {
			return nil, &graph.Diagnostic{Source: v.Source, Cause: "the start of " + v.Entry(k) + " is not finite", Fix: "give a finite start, or none"}
		}
	}
	return starts, nil
}

// Draw replaces starts with random ones as in section 4.4 of the paper: an
// unknown is drawn from its sample box, or, if it has no start, from its bounds
// if they are finite. Draw reports whether it drew anything.
func (in *Instance) Draw(starts []float64, random *rand.Rand) (drew bool) {
	for i, u := range in.p.Model.Unknowns {
		box := in.bounds[i]
		if u.SampleLower != flat.None {
			box = between(u.SampleLower, u.SampleUpper, in.constants)
		} else if !math.IsNaN(starts[i]) || !flat.IsFinite(box.Hi-box.Lo) {
			continue
		}
		starts[i], drew = box.Lo+random.Float64()*(box.Hi-box.Lo), drew || box.Lo < box.Hi
	}
	return drew
}

// A Run holds the numbers of the smooth problem for one start.
type Run struct {
	Lower, Upper, Start []float64
	RowLower, RowUpper  []float64
	// Values has the constant nodes of the smooth problem, and at the start its
	// variables and what their starts depend on.
	Values []float64
	// Infeasible says why no point can be feasible, if that is plain without solving.
	Infeasible string
	Units      *scale.Units

	in       *Instance
	unknowns []float64 // the start of each unknown, in use or not
}

// Start returns the bounds and the start of the smooth problem, given what Starts returns.
func (in *Instance) Start(starts []float64) *Run { return in.StartIn(in.Units(starts), starts) }

// StartIn is Start in the given units, which set default starts and margins.
func (in *Instance) StartIn(units *scale.Units, starts []float64) *Run {
	p, smooth := in.p, in.p.Smooth
	n := len(p.variables)
	run := &Run{
		Lower: make([]float64, n), Upper: make([]float64, n), Start: make([]float64, n),
		Values: in.smoothConstants(units), Units: units, in: in, unknowns: make([]float64, len(starts)),
	}
	for i, b := range in.bounds {
		if run.unknowns[i] = b.Clamp(starts[i]); math.IsNaN(starts[i]) || isEmpty(b) {
			run.unknowns[i] = b.Interior()
		}
		if isEmpty(b) {
			run.refuse(in.conflict(i))
		}
	}
	run.startVariables(&flat.Interpreter{DAG: smooth.DAG}, starts)
	run.boundRows()
	return run
}

// smoothConstants returns the value of each node of the smooth problem that does not vary. Without units, margins are zero.
func (in *Instance) smoothConstants(units *scale.Units) []float64 {
	const marginInUnits = 1e-9
	p, smooth := in.p, in.p.Smooth
	values := make([]float64, len(smooth.Nodes))
	for i, id := range smooth.Parameters {
		if p.imports[i] != flat.None {
			values[id] = in.constants[p.imports[i]]
		}
	}
	for j := 0; units != nil && j < len(p.variables); j++ {
		if v := &p.variables[j]; v.hasMargin {
			values[v.margin] = marginInUnits * units.Variables[j]
		}
	}
	(&flat.Interpreter{DAG: smooth.DAG}).Constants(values)
	return values
}

// Next returns a run from other starts that keeps to the same side of each pole.
func (run *Run) Next(starts []float64) *Run {
	next := run.in.StartIn(run.Units, starts)
	for j, x := range next.Start {
		bounds := graph.Interval{Lo: run.Lower[j], Hi: run.Upper[j]}
		if next.Lower[j], next.Upper[j] = bounds.Lo, bounds.Hi; !bounds.Contains(x) {
			next.Start[j] = run.Start[j]
		}
	}
	return next
}

func (run *Run) refuse(reason string) {
	if run.Infeasible == "" {
		run.Infeasible = reason
	}
}

// conflict says which bounds leave an unknown no value.
func (in *Instance) conflict(unknown int) string {
	m := in.p.Model
	name := func(source int32) string {
		if source < 0 {
			return "its declaration"
		}
		return m.RowName(m.Rows[in.p.plain[source].row])
	}
	v, k := m.VariableOf(unknown)
	b, sources := in.bounds[unknown], in.sources[unknown]
	switch {
	case math.IsInf(b.Lo, 1):
		return fmt.Sprintf("%s must be infinite by %s", v.Entry(k), name(sources.lower))
	case math.IsInf(b.Hi, -1):
		return fmt.Sprintf("%s must be infinite by %s", v.Entry(k), name(sources.upper))
	}
	return fmt.Sprintf("%s must be at least %g by %s, and at most %g by %s", v.Entry(k), b.Lo, name(sources.lower), b.Hi, name(sources.upper))
}

// startVariables goes through the smooth problem in order, since an auxiliary starts at the value of an earlier node.
func (run *Run) startVariables(interpreter *flat.Interpreter, starts []float64) {
	p, smooth := run.in.p, run.in.p.Smooth
	told := make([]bool, len(p.startsFrom)) // whether a user's start went into the value
	for i, needed := range p.startsFrom {
		switch id, n := flat.ID(i), &smooth.Nodes[i]; {
		case n.Op == flat.Variable:
			v := &p.variables[n.Index]
			if v.unknown >= 0 {
				told[id] = !math.IsNaN(starts[v.unknown])
			} else {
				told[id] = told[v.start]
			}
			bounds, start := run.place(v, told[id], run.Units.Variables[n.Index])
			run.Lower[n.Index], run.Upper[n.Index], run.Start[n.Index], run.Values[id] = bounds.Lo, bounds.Hi, start, start
		case needed && n.Varies:
			run.Values[id] = interpreter.Value(id, run.Values)
			told[id] = slices.ContainsFunc(smooth.Args(id), func(arg flat.ID) bool { return told[arg] })
		}
	}
}

// findStartsFrom marks the nodes that the start of an auxiliary depends on, as far as the last variable.
func (p *Problem) findStartsFrom() {
	if len(p.variables) == 0 {
		return
	}
	p.startsFrom = make([]bool, p.Smooth.Variables[len(p.variables)-1]+1)
	for i := range p.variables {
		if v := &p.variables[i]; v.unknown < 0 {
			p.startsFrom[v.start] = true
		}
	}
	p.Smooth.Reach(p.startsFrom)
}

// place returns the bounds and the start of a variable of the smooth problem.
func (run *Run) place(v *variable, told bool, unit float64) (bounds graph.Interval, start float64) {
	analysis := run.in.analysis
	interior := func() float64 {
		inUnits := bounds.Scale(1 / unit)
		nearest := inUnits.Clamp(0)
		// An end that is far away stands for none, and must not draw the start to itself.
		if inUnits.Lo < nearest-kkt.Far {
			inUnits.Lo = math.Inf(-1)
		}
		if inUnits.Hi > nearest+kkt.Far {
			inUnits.Hi = math.Inf(1)
		}
		return inUnits.Interior() * unit
	}
	if v.unknown >= 0 {
		bounds, start = run.in.bounds[v.unknown], run.unknowns[v.unknown]
		domain := run.domainOf(v, bounds, start, told)
		if bounds = bounds.Intersect(domain); !told || start <= domain.Lo || start >= domain.Hi {
			start = interior()
		}
		return bounds, start
	}
	if bounds, start = v.bounds, run.Values[v.start]; v.hasMargin {
		bounds.Lo = run.Values[v.margin]
	}
	if v.relaxes != flat.None {
		bounds = bounds.Intersect(analysis.Held(v.relaxes))
	}
	reach := v.reach.Intersect(bounds)
	if v.equals != flat.None {
		reach = reach.Intersect(analysis.Range(v.equals))
	} else if v.relaxes != flat.None {
		reach = reach.Intersect(analysis.Range(v.relaxes))
	}
	bounds = bounds.Intersect(run.domainOf(v, reach, start, told))
	// A value that nobody chose is worth keeping only if it is well inside.
	margin := 1e-3 * unit
	if told {
		margin = 0
	}
	switch {
	case start > bounds.Lo+margin && start < bounds.Hi-margin:
		return bounds, start
	case v.nested && v.domains == 0 && bounds.Contains(start):
		// A unit for each term of tanh(sum(pos(x))) would put the start where tanh is flat.
		const share = 0.01
		return bounds, start + share*(interior()-start)
	}
	return bounds, interior()
}

// domainOf returns where the atoms that take a variable need it to be. Of a
// domain in pieces it chooses the one that the range or else the start is on.
func (run *Run) domainOf(v *variable, reach graph.Interval, start float64, told bool) graph.Interval {
	p, domain := run.in.p, graph.Reals()
	if v.domains == 0 {
		return domain
	}
	if !told || !flat.IsFinite(start) {
		start = 0
	}
	// The second round settles the pieces once the plain domains have narrowed the range.
	var few [2]graph.Interval
	for range 2 {
		near := rules.Within(reach, start)
		if narrowed := reach.Intersect(domain); !isEmpty(narrowed) {
			near = rules.Within(narrowed, start)
		}
		domain = graph.Reals()
		for link := v.domains; link > 0; link = p.domains[link-1].next {
			ref := p.domains[link-1]
			ranges := constantRanges(few[:0], p.Smooth.DAG, ref.call, run.Values)
			domain = domain.Intersect(p.Smooth.Atom(ref.call).Domain(int(ref.arg), ranges, near))
		}
		if !domain.IsPoint() {
			break
		}
		domain = graph.AtLeast(domain.Lo)
	}
	if v.unknown >= 0 && isEmpty(reach.Intersect(domain)) && !isEmpty(reach) {
		variable, k := p.Model.VariableOf(int(v.unknown))
		call := p.domains[v.domains-1].call
		run.refuse(fmt.Sprintf("%s is bounded to %v, but %s needs it in %v", variable.Entry(k), reach, describe(p.Smooth.DAG, call), domain))
	}
	return domain
}

// describe names a node by what the user wrote, and where.
func describe(d *flat.DAG, id flat.ID) string {
	text := d.OriginOf(id).String()
	if source := d.SourceOf(id); source != nil && source.Line > 0 {
		text += fmt.Sprintf(" on line %d", source.Line)
	}
	return text
}

func (run *Run) boundRows() {
	in, p, m := run.in, run.in.p, run.in.p.Model
	run.RowLower, run.RowUpper = make([]float64, len(p.rows)), make([]float64, len(p.rows))
	for i, r := range p.rows {
		bounds := in.rowBounds(i)
		if r.written >= 0 && isEmpty(bounds) {
			run.refuse(fmt.Sprintf("%s asks for a value in %v", m.RowName(m.Rows[r.written]), bounds))
		}
		run.RowLower[i], run.RowUpper[i] = bounds.Lo, bounds.Hi
	}
	for _, r := range p.constant {
		if written := m.Rows[r.written]; run.isFalse(r) {
			run.refuse(fmt.Sprintf("%s depends on no variable and is false: %g is not in %v",
				m.RowName(written), run.Values[r.body], between(written.Lower, written.Upper, in.constants)))
		}
	}
	for i := range run.Lower {
		if run.Lower[i] > run.Upper[i] {
			run.refuse("the argument of " + describe(p.Smooth.DAG, p.Smooth.Variables[i]) + " cannot be inside its domain")
		}
	}
}

// rowBounds returns those of a row of the smooth problem.
func (in *Instance) rowBounds(row int) graph.Interval {
	switch r := &in.p.rows[row]; {
	case r.written >= 0:
		written := &in.p.Model.Rows[r.written]
		return between(written.Lower, written.Upper, in.constants)
	case r.relaxes != flat.None:
		return in.analysis.Held(r.relaxes)
	default:
		return r.bounds
	}
}

// isFalse judges a row in which nothing varies. It has no unit, so only its own numbers
// give it a size, and beside a zero it may miss by the rounding of numbers near 1.
func (run *Run) isFalse(r constantRow) bool {
	written := &run.in.p.Model.Rows[r.written]
	by := excess(run.Values[r.body], between(written.Lower, written.Upper, run.in.constants))
	return !(by <= rounding || by <= Tolerance*largestTerm(run.in.p.Smooth.DAG, r.body, run.Values) && flat.IsFinite(by))
}
