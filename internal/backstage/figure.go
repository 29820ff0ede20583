package backstage

import "github.com/nlpx-go/nlpx/pkg/graph"

// Figures returns those that the plot statements of a model file ask for.
func Figures(m *graph.Model) []Figure {
	figures, _ := (*inner.Figures(m)).([]Figure)
	return figures
}

// AddFigure appends to the figures of a model.
func AddFigure(m *graph.Model, f Figure) { *inner.Figures(m) = append(Figures(m), f) }

// A Figure is a picture of expressions at the solution. They need not obey the rules.
type Figure struct {
	Title, XLabel, YLabel string
	// Equal gives both axes one scale, and LogY makes the y axis logarithmic.
	Equal, LogY bool
	Marks       []Mark
}

// A Mark is one thing drawn in a figure.
type Mark struct {
	// Kind is "line", "points", "bars", "circles" or "heatmap".
	Kind string
	// Each column of Y is a series, or Y is the heat map. X, or nil for 0, 1, 2
	// and so on, has one column or as many. R is the radius of circles. A
	// scalar stands for all rows.
	X, Y, R *graph.Node
	// Labels name the series: none, one for all, or one for each.
	Labels []string
}
