package lang

import "github.com/nlpx-go/nlpx/internal/data"

// An Outline is what can be told of a model without running it.
type Outline struct {
	// Names are those that a [Setting] may have, and Texts those of them that are given a string in quotes.
	Names, Texts []string
}

// ReadOutline parses the model in src, which messages call name. Every error is a [*graph.Diagnostic].
func ReadOutline(name string, src []byte) (Outline, error) {
	program, err := parseOnly(name, src)
	o := Outline{Names: topLevelNames(program)}
	for _, s := range program {
		if s, ok := s.(*assignStatement); ok {
			o.addTexts(s.target, s.value)
		}
	}
	return o, err
}

func parseOnly(name string, src []byte) (program []statement, err error) {
	text, err := data.Decode(name, src)
	if err != nil {
		return nil, diagnosticOf(err)
	}
	defer func() {
		switch p := recover().(type) {
		case nil:
		case abort:
			err = p.Diagnostic
		default:
			panic(p)
		}
	}()
	return parseModel(&file{name, text}), nil
}

func (o *Outline) addTexts(to *target, from expr) {
	switch from := from.(type) {
	case *literalExpr:
		if _, isText := from.value.(string); isText && to.parts == nil {
			o.Texts = append(o.Texts, to.name)
		}
	case *listExpr:
		for i := range min(len(to.parts), len(from.items)) {
			o.addTexts(to.parts[i], from.items[i])
		}
	}
}
