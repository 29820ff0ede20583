package lang

import (
	"maps"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A plotStatement draws marks into the figure with its title. Its items are
// calls of marks, and keywords of the figure.
type plotStatement struct {
	span
	title expr
	items []argument
}

// markUsages has the marks by name. They have a meaning only in a plot statement.
var markUsages = map[string]string{
	"line": "line(y) or line(x, y)", "points": "points(y) or points(x, y)", "bars": "bars(y) or bars(x, y)",
	"circles": "circles(x, y, r)", "heatmap": "heatmap(M)",
}

var plotKeywords = []string{"label", "xlabel", "ylabel", "equal", "logy"}

func (p *parser) plot() statement {
	const fix = `write plot "Title": line(x, y), points(x, y)`
	start := p.advance().span
	s := &plotStatement{title: p.expression()}
	p.expect(":", fix)
	for more := true; more; more = p.accept(",") {
		var item argument
		if p.token.kind == tokenName && p.peek(1).is("=") {
			item.keyword = p.name("")
			p.advance()
		} else if p.token.endsLine() {
			panic(p.unexpected("a mark", "keep the marks on this line; further statements with this title draw into the same figure"))
		}
		item.value = p.expression()
		s.items = append(s.items, item)
	}
	s.span = p.since(start)
	return s
}

func (e *evaluator) addPlot(s *plotStatement) {
	title := e.operand(s.title).text()
	k := slices.IndexFunc(backstage.Figures(&e.model), func(f backstage.Figure) bool { return f.Title == title })
	if k < 0 {
		k = len(backstage.Figures(&e.model))
		backstage.AddFigure(&e.model, backstage.Figure{Title: title})
	}
	f := &backstage.Figures(&e.model)[k]
	for _, item := range s.items {
		if item.keyword != nil {
			setOnFigure(f, keyword{item.keyword, e.operand(item.value)})
		} else {
			e.addMark(f, item.value)
		}
	}
	if f.LogY && (f.Equal || slices.ContainsFunc(f.Marks, needsLinearAxes)) {
		panic(s.fault("leave out logy, or plot the logarithm itself", "logy does not go with equal, circles or a heat map"))
	}
}

func needsLinearAxes(m backstage.Mark) bool { return m.Kind == "circles" || m.Kind == "heatmap" }

func setOnFigure(f *backstage.Figure, k keyword) {
	switch k.name {
	case "xlabel":
		f.XLabel = k.value.text()
	case "ylabel":
		f.YLabel = k.value.text()
	case "equal":
		f.Equal = k.value.flag()
	case "logy":
		f.LogY = k.value.flag()
	case "label":
		panic(k.fault(`put it in the mark's brackets, as in line(y, label="fit")`, "a label belongs to one mark"))
	default:
		panic(k.fault(didYouMean(k.name, plotKeywords, "use label, xlabel, ylabel, equal or logy"),
			"plot has no keyword named %s", k.name))
	}
}

func (e *evaluator) addMark(f *backstage.Figure, x expr) {
	const fix = "write line(x, y), points(x, y), bars(x, y), circles(x, y, r) or heatmap(M)"
	c, ok := x.(*callExpr)
	if !ok {
		panic(x.where().fault(fix, "this is not a mark"))
	}
	m := backstage.Mark{Kind: c.callee.where().excerpt()}
	if markUsages[m.Kind] == "" {
		panic(c.fault(didYouMean(m.Kind, slices.Sorted(maps.Keys(markUsages)), fix), "there is no mark named %s", m.Kind))
	}
	if m.Kind == "heatmap" && slices.ContainsFunc(f.Marks, func(other backstage.Mark) bool { return other.Kind == m.Kind }) {
		panic(c.fault("give it a title of its own, or join the matrices with hstack or vstack", "the figure already has a heat map"))
	}
	var args []operand
	var label operand
	for _, arg := range c.args {
		switch v := e.operand(arg.value); {
		case arg.keyword == nil:
			args = append(args, v)
		case arg.keyword.name == "label":
			label = v
		default:
			setOnFigure(f, keyword{arg.keyword, v})
		}
	}
	m.Labels = labelsOf(label, setCoordinates(&m, c, args))
	f.Marks = append(f.Marks, m)
}

// setCoordinates gives m its arguments, and returns the number of its series.
func setCoordinates(m *backstage.Mark, c *callExpr, args []operand) int {
	usage := "write " + markUsages[m.Kind]
	switch n := len(args); {
	case m.Kind == "heatmap" && n == 1:
		if m.Y = args[0].node(); m.Y.Shape().Rank() != 2 || m.Y.Shape().Size() == 0 {
			panic(args[0].fault("give a matrix; reshape makes one of a vector", "a heat map needs rows and columns, but this has the shape %v", m.Y.Shape()))
		}
		return 1
	case m.Kind == "circles" && n == 3:
		m.X, m.Y, m.R = args[0].node(), args[1].node(), args[2].node()
	case needsLinearAxes(*m) || n < 1 || n > 2:
		panic(c.fault(usage, "%s was given %s", m.Kind, count(n, "argument", "arguments")))
	case n == 1:
		m.Y = args[0].node()
	default:
		m.X, m.Y = args[0].node(), args[1].node()
	}
	return seriesIn(args)
}

// seriesIn checks that the arguments of a mark agree, and counts its series.
func seriesIn(args []operand) int {
	var first graph.Shape
	series := 1
	for _, arg := range args {
		shape := arg.node().Shape()
		if shape.Rank() == 0 {
			continue
		}
		if arg.checkSize(float64(shape.Size())); first.Rank() == 0 {
			first = shape
		}
		dims := append(shape.Dims(), 1)
		if dims[0] != first.Dims()[0] || dims[1] != 1 && series != 1 && dims[1] != series {
			panic(arg.fault("give each argument one row for each point; a matrix has one column for each series, and .T turns it",
				"the shapes %v and %v do not match", first, shape))
		}
		if dims[1] != 1 {
			first, series = shape, dims[1]
		}
	}
	return series
}

// labelsOf reads one label, or a list with one for each series.
func labelsOf(o operand, series int) []string {
	if o.isNone() {
		return nil
	}
	l, ok := o.value.(*list)
	if !ok {
		return []string{o.text()}
	}
	if len(l.items) != series {
		panic(o.fault("give one label, or one for each column", "the list has %s for %d series", count(len(l.items), "label", "labels"), series))
	}
	labels := make([]string, series)
	for k, item := range l.items {
		labels[k] = o.with(item).text()
	}
	return labels
}
