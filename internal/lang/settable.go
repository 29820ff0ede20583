package lang

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/data"
)

// SettableNames returns the names that a [Setting] is likely to take in the model
// at path, or none if that does not parse. It runs nothing and reads no data, so
// it leaves out every name whose first value mentions a variable, even as len(x).
func SettableNames(path string) []string {
	src, err := data.ReadFile(path)
	if err != nil {
		return nil
	}
	program, _ := parseOnly(path, src)
	s := nameSurvey{varying: map[string]bool{"variable": true}, seen: map[string]bool{}}
	s.visit(program, false)
	return s.settable
}

// A nameSurvey follows which names depend on variables through a model's syntax.
type nameSurvey struct {
	varying, seen map[string]bool
	settable      []string
}

func (s *nameSurvey) visit(block []statement, inLoop bool) {
	for _, statement := range block {
		switch st := statement.(type) {
		case *assignStatement:
			s.assign(st.target, st.value, inLoop)
		case *defStatement:
			s.varying[st.name.name] = s.mentionsVariable(st.body)
		case *forStatement:
			s.assign(st.target, st.subject, true)
			s.visit(st.body, true)
		case *ifStatement:
			for _, b := range st.branches {
				s.visit(b.body, inLoop)
			}
		}
	}
}

func (s *nameSurvey) assign(to *target, value expr, inLoop bool) {
	varies := s.mentionsVariable(value)
	to.eachName(func(t *target) {
		s.varying[t.name] = varies
		if inLoop || s.seen[t.name] {
			return
		}
		if s.seen[t.name] = true; !varies {
			s.settable = append(s.settable, t.name)
		}
	})
}

// mentionsVariable passes over indices and conditions, which must be constant.
func (s *nameSurvey) mentionsVariable(e expr) bool {
	switch e := e.(type) {
	case *nameExpr:
		return s.varying[e.name]
	case *unaryExpr:
		return s.mentionsVariable(e.operand)
	case *chainExpr:
		return s.mentionsVariable(e.first) || slices.ContainsFunc(e.links, func(l link) bool { return s.mentionsVariable(l.operand) })
	case *conditionalExpr:
		return s.mentionsVariable(e.then) || s.mentionsVariable(e.otherwise)
	case *listExpr:
		return slices.ContainsFunc(e.items, s.mentionsVariable)
	case *comprehensionExpr:
		return s.mentionsVariable(e.item) || slices.ContainsFunc(e.clauses, func(c clause) bool { return s.mentionsVariable(c.subject) })
	case *callExpr:
		return s.mentionsVariable(e.callee) || slices.ContainsFunc(e.args, func(a argument) bool { return s.mentionsVariable(a.value) })
	case *attributeExpr:
		return e.name.name != "shape" && s.mentionsVariable(e.owner)
	case *indexExpr:
		return s.mentionsVariable(e.owner)
	}
	return false
}
