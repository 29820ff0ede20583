package canon

import (
	"fmt"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/rules"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// An Instance is a [Problem] with values for its parameters. It is immutable.
type Instance struct {
	p         *Problem
	constants []float64        // for each node of the model that does not vary, and each setting
	bounds    []graph.Interval // of each unknown
	sources   []boundSources
	analysis  *rules.Analysis
}

// Bind gives parameters new values; the rest keep their own. It checks the
// rules again, since a sign may have changed. A fault is a [*graph.Diagnostic].
func (p *Problem) Bind(values map[*graph.Parameter]*graph.Array) (*Instance, error) {
	if len(values) == 0 {
		return p.own, nil
	}
	for parameter := range values {
		if !p.Model.Has(parameter) {
			return nil, &graph.Diagnostic{
				Source: parameter.Source,
				Cause:  "the parameter " + parameter.Name + " is not part of this problem",
				Fix:    "set only parameters that the problem uses",
			}
		}
	}
	return p.bind(values)
}

func (p *Problem) bind(values map[*graph.Parameter]*graph.Array) (*Instance, error) {
	m := p.Model
	in := &Instance{p: p, constants: m.NewValues()}
	for _, block := range m.ParameterBlocks {
		value, size := values[block.Of], block.Of.Value.Shape().Size()
		if value == nil {
			value = block.Of.Value
		}
		if size == 0 {
			continue
		}
		if err := backstage.Entries(block.Of, in.constants[m.Parameters[block.First]:][:size], value); err != nil {
			return nil, err
		}
	}
	(&flat.Interpreter{DAG: m.DAG}).Constants(in.constants)
	if err := in.checkConstants(); err != nil {
		return nil, err
	}
	in.bounds, in.sources = p.boundsAt(in.constants)
	if err := in.checkDeclarations(); err != nil {
		return nil, err
	}
	in.analysis = rules.Analyze(m, in.constants, in.bounds)
	if err := in.analysis.Check(); err != nil {
		return nil, err
	}
	return in, nil
}

// Analyze returns what the rules know of a model that [flat.LowerExpression] made, at its parameters' own values.
func Analyze(m *flat.Model) (*rules.Analysis, error) {
	in, err := (&Problem{Model: m, used: slices.Repeat([]bool{true}, len(m.Nodes))}).bind(nil)
	if err != nil {
		return nil, err
	}
	return in.analysis, nil
}

// Analysis returns what the rules found.
func (in *Instance) Analysis() *rules.Analysis { return in.analysis }

// checkConstants finds the first constant that the model cannot compute with.
func (in *Instance) checkConstants() error {
	m := in.p.Model
	interpreter := flat.Interpreter{DAG: m.DAG}
	for i, id := range m.Parameters {
		if math.IsNaN(in.constants[id]) {
			parameter, k := m.ParameterOf(i)
			return &graph.Diagnostic{
				Source: parameter.Source,
				Cause:  "the parameter " + parameter.Name + parameter.Value.Shape().Subscript(k) + " is not a number",
				Fix:    "give it a value",
			}
		}
	}
	for _, id := range m.Doubtful {
		cause := ""
		switch n := m.Nodes[id]; {
		case n.Op == flat.Call && !n.Varies:
			cause = backstage.Undefined(m.Atom(id), interpreter.ArgValues(id, in.constants), in.constants[id])
		case n.Varies && in.p.used[id]:
			cause = in.badOperand(id)
		}
		if cause != "" {
			return &graph.Diagnostic{Source: in.placeOf(id), Cause: cause, Fix: "check the data and the parameters that go into it"}
		}
	}
	for _, r := range m.Rows {
		for _, side := range [...]flat.ID{r.Body, r.Lower, r.Upper} {
			if side != flat.None && math.IsNaN(in.constants[side]) {
				return &graph.Diagnostic{
					Source: m.Written.Constraints[r.Constraint].Source,
					Cause:  "a side of " + m.RowName(r) + " is not a number", Fix: "check the data that goes into it",
				}
			}
		}
	}
	return nil
}

// badOperand says what is wrong with the constants that a varying node takes, or returns "".
func (in *Instance) badOperand(id flat.ID) string {
	const notFinite = "a constant in this expression is infinite or not a number"
	m := in.p.Model
	n := m.Nodes[id]
	if n.Op == flat.Linear || n.Op == flat.Dense {
		if !flat.IsFinite(m.Offset(id)) || slices.ContainsFunc(m.Coefs(id), func(c float64) bool { return !flat.IsFinite(c) }) {
			return notFinite
		}
	}
	var ranges []graph.Interval
	for k, arg := range m.Args(id) {
		if m.Nodes[arg].Varies {
			continue
		}
		v := in.constants[arg]
		if !flat.IsFinite(v) {
			return notFinite
		}
		if n.Op != flat.Call || m.Atom(id).Domain == nil {
			continue
		}
		if ranges == nil {
			ranges = constantRanges(make([]graph.Interval, 0, 2), m.DAG, id, in.constants)
		}
		if domain := m.Atom(id).Domain(k, ranges, v); !domain.Contains(v) {
			return fmt.Sprintf("%s was given the constant %g, and needs one in %v", m.Atom(id).Name, v, domain)
		}
	}
	return ""
}

// constantRanges appends the ranges of a node's arguments, with nothing known of those that vary.
func constantRanges(dst []graph.Interval, d *flat.DAG, id flat.ID, constants []float64) []graph.Interval {
	for _, arg := range d.Args(id) {
		if d.Nodes[arg].Varies {
			dst = append(dst, graph.Reals())
		} else {
			dst = append(dst, flat.Known(constants[arg]))
		}
	}
	return dst
}

// placeOf returns where a node was written, or else the statement that first needs it.
func (in *Instance) placeOf(id flat.ID) *graph.Source {
	m := in.p.Model
	if source := m.SourceOf(id); source != nil {
		return source
	}
	needs := make([]bool, len(m.Nodes))
	needs[id] = true
	for user := id + 1; int(user) < len(needs); user++ {
		needs[user] = slices.ContainsFunc(m.Args(user), func(arg flat.ID) bool { return needs[arg] })
	}
	for _, r := range m.Rows {
		if !needs[m.Objective] && needs[r.Body] {
			return m.Written.Constraints[r.Constraint].Source
		}
	}
	return m.Written.Source
}

// checkDeclarations finds a variable whose own settings contradict each other.
func (in *Instance) checkDeclarations() error {
	m := in.p.Model
	for i, u := range m.Unknowns {
		cause, fix := "", ""
		value := func(id flat.ID) float64 {
			if id == flat.None {
				return 0
			}
			return in.constants[id]
		}
		switch declared, lo, hi := between(u.Lower, u.Upper, in.constants), value(u.SampleLower), value(u.SampleUpper); {
		case math.IsNaN(value(u.Lower)) || math.IsNaN(value(u.Upper)):
			cause, fix = "a bound of %s is not a number", "give a number; inf and -inf stand for no bound"
		case isEmpty(declared):
			cause, fix = "the bounds "+declared.String()+" of %s leave it no value", "make the lower bound at most the upper one"
		case !flat.IsFinite(value(u.Start)):
			cause, fix = "the start of %s is not finite", "give a finite start, or none"
		case !flat.IsFinite(hi-lo) || lo > hi:
			cause, fix = "the sample box of %s is empty or not finite", "give finite ends, the lower one first"
		case u.Nominal != flat.None && (value(u.Nominal) <= 0 || !flat.IsFinite(value(u.Nominal))):
			cause = fmt.Sprintf("the nominal size of %%s is %g, and must be positive and finite", value(u.Nominal))
			fix = "give the magnitude that you expect of it, such as 1e5 for a pressure in pascals, or none"
		default:
			continue
		}
		v, k := m.VariableOf(i)
		return &graph.Diagnostic{Source: v.Source, Cause: fmt.Sprintf(cause, v.Entry(k)), Fix: fix}
	}
	return nil
}
