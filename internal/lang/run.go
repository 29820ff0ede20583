package lang

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

func (e *evaluator) run(block []statement) {
	for _, s := range block {
		switch s := s.(type) {
		case *assignStatement:
			destructure(s.target, e.operand(s.value), e.assign)
			e.fresh = e.fresh[:0]
		case *objectiveStatement:
			e.setObjective(s)
		case *constraintStatement:
			e.addConstraint(s)
		case *reportStatement:
			e.addReport(s)
		case *plotStatement:
			e.addPlot(s)
		case *defStatement:
			e.bind(s.name, operand{e.define(s), &s.span})
		case *forStatement:
			e.loop(s)
		case *ifStatement:
			e.choose(s)
		}
	}
}

func (e *evaluator) assign(to *target, v operand) {
	if replaced, ok := e.setting(to.name, v); ok {
		v = replaced
	}
	e.bind(to, v)
}

// bind names a value, unless the name is taken for good.
func (e *evaluator) bind(to *target, v operand) {
	n, _ := v.value.(*graph.Node)
	declares, inLoop := slices.Contains(e.fresh, n), len(e.loops) > 0
	if old, taken := e.declared[to.name]; taken && (!old.numbered || !declares || !inLoop) {
		kind := "parameter"
		if old.node.Varies() {
			kind = "variable"
		}
		panic(to.fault("choose another name; to demand a value, write subject to "+to.name+" == ...",
			"%s names the %s of line %d, so it cannot be bound again", to.name, kind, old.node.Source().Line))
	}
	if declares {
		e.declared[to.name] = declaration{n, inLoop}
	}
	e.globals[to.name] = v.value
}

func (e *evaluator) choose(s *ifStatement) {
	e.branches++
	for _, b := range s.branches {
		if b.condition == nil || e.operand(b.condition).holds() {
			e.run(b.body)
			return
		}
	}
}

func (e *evaluator) setObjective(s *objectiveStatement) {
	if first := e.model.Source; first != nil {
		panic(s.fault("add up the terms in one objective", "the model already has an objective, on line %d", first.Line))
	}
	o := e.operand(s.value)
	n := o.node()
	if n.Shape().Size() != 1 {
		panic(o.fault("reduce it with sum, max or a norm", "the objective must be a scalar, but it has the shape %v", n.Shape()))
	}
	e.model.Objective = o.place(graph.Reshape(n, graph.Shape{}))
	e.model.Maximize, e.model.Source = s.maximize, s.source()
}

func (e *evaluator) addConstraint(s *constraintStatement) {
	e.spend(&s.span, stepsPerConstraint)
	c := graph.Constraint{Relation: s.relation, Label: s.label, Source: s.source()}
	if s.floor != nil {
		c.Floor = e.operand(s.floor).node()
	}
	c.Left, c.Right = e.operand(s.left).node(), e.operand(s.right).node()
	_, err := c.Shape()
	s.check(err)
	e.model.Constraints = append(e.model.Constraints, c)
	backstage.SetLoop(&e.model.Constraints[len(e.model.Constraints)-1], backstage.Loop{InLoop: len(e.loops) > 0, Where: e.where()})
}

func (e *evaluator) addReport(s *reportStatement) {
	inLoop := len(e.loops) > 0
	if _, taken := e.reported[s.name]; taken && !inLoop {
		panic(s.fault("give each report its own name", "there is already a report named %s", s.name))
	}
	n := e.operand(s.value).node()
	e.reported[s.name] = n
	backstage.AddReport(&e.model, backstage.Report{Name: s.name, Value: n, InLoop: inLoop})
}
