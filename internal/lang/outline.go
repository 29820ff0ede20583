package lang

import "github.com/nlpx-go/nlpx/internal/data"

// An Outline is what can be told of a model without running it.
type Outline struct {
	// Names are those that a [Setting] may have, and Texts those of them that are given a string in quotes.
	Names, Texts []string
}

// ReadOutline parses the model in src, which messages call name. Every error is a [*graph.Diagnostic].
func ReadOutline(name string, src []byte) (o Outline, err error) {
	text, err := data.Decode(name, src)
	if err != nil {
		return o, diagnosticOf(err)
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
	program := parseModel(&file{name, text})
	for _, s := range program {
		if s, ok := s.(*assignStatement); ok {
			o.addTexts(s.target, s.value)
		}
	}
	o.Names = topLevelNames(program)
	return o, nil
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
