package lang

import (
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A running is one turn of a for statement.
type running struct {
	*forStatement
	turn int
	// where describes it and the turns around it, once that was asked for.
	where string
}

func (e *evaluator) loop(s *forStatement) {
	turn := 0
	e.eachTurn(e.operand(s.subject), func(item operand) {
		destructure(s.target, item, e.bind)
		e.loops = append(e.loops, running{forStatement: s, turn: turn})
		e.run(s.body)
		e.loops = e.loops[:len(e.loops)-1]
		turn++
	})
}

// where describes the turns that are running, as in "i = 2, j = 0".
func (e *evaluator) where() (text string) {
	for k := range e.loops {
		l := &e.loops[k]
		if l.where == "" {
			if l.where = e.describe(l); k > 0 {
				l.where = text + ", " + l.where
			}
		}
		text = l.where
	}
	return text
}

// describe gives the values of a loop's names, or else the place of its item.
func (e *evaluator) describe(l *running) string {
	var names, values []string
	l.target.eachName(func(t *target) {
		names = append(names, t.name)
		if text, ok := briefly(e.globals[t.name]); ok {
			values = append(values, t.name+" = "+text)
		}
	})
	if values == nil {
		return strings.Join(names, ", ") + " = " + l.subject.where().source().Text + "[" + strconv.Itoa(l.turn) + "]"
	}
	return strings.Join(values, ", ")
}

// briefly writes a number or a short string.
func briefly(v value) (text string, ok bool) {
	const longest = 40
	switch v := v.(type) {
	case string:
		if len(v) <= longest {
			return strconv.Quote(v), true
		}
	case *graph.Node:
		if v.Literal() != nil && v.Shape().Rank() == 0 {
			return strconv.FormatFloat(v.Literal().At(0), 'g', 15, 64), true
		}
	}
	return "", false
}
