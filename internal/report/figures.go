package report

import (
	"fmt"
	"io"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/nlpx-go/nlpx/internal/atomicfile"
	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// WritePNGs draws the model's figures at the result's point, as prefix-1.png,
// prefix-2.png and so on, and returns those paths.
func WritePNGs(prefix string, model *graph.Model, result *engine.Result) ([]string, error) {
	var paths []string
	for k, figure := range backstage.Figures(model) {
		c, err := chartOf(&figure, result)
		if err != nil {
			return paths, err
		}
		path := fmt.Sprintf("%s-%d.png", prefix, k+1)
		if err := atomicfile.Write(path, c.writePNG); err != nil {
			return paths, fmt.Errorf("cannot write %s: %w", path, err)
		}
		paths = append(paths, path)
	}
	return paths, nil
}

func (c *chart) writePNG(w io.Writer) error {
	const dotsPerInch = 128
	canvas := vgimg.NewWith(vgimg.UseWH(chartWidth, chartHeight), vgimg.UseDPI(dotsPerInch))
	c.draw(draw.New(canvas))
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// chartOf evaluates a figure at the result's point.
func chartOf(f *backstage.Figure, result *engine.Result) (*chart, error) {
	c := &chart{title: f.Title, xLabel: f.XLabel, yLabel: f.YLabel, equal: f.Equal, logY: f.LogY}
	if !result.Status.OK() {
		c.title = "NOT SOLVED: " + c.title // a picture may travel without its page
	}
	for _, m := range f.Marks {
		values, err := valuesOf(result, m.X, m.Y, m.R)
		if err != nil {
			return nil, err
		}
		c.addMark(m, values[0], values[1], values[2])
	}
	return c, nil
}

// valuesOf evaluates the nodes that are not nil.
func valuesOf(result *engine.Result, nodes ...*graph.Node) (values []*graph.Array, err error) {
	values = make([]*graph.Array, len(nodes))
	for k, n := range nodes {
		if n == nil {
			continue
		}
		if values[k], err = result.Value(n); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (c *chart) addMark(m backstage.Mark, x, y, r *graph.Array) {
	if m.Kind == "heatmap" {
		c.heat = newHeatMap(y)
		return
	}
	rows, columns := extent(x, y, r)
	c.wholeX = x == nil && (c.wholeX || c.series == nil)
	for j := range columns {
		s := &series{kind: m.Kind, x: column(x, j, rows), y: column(y, j, rows), slots: columns, slot: j}
		if r != nil {
			s.r = column(r, j, rows)
		}
		if len(m.Labels) > 0 {
			s.label = m.Labels[min(j, len(m.Labels)-1)]
		}
		c.add(s)
		c.equal = c.equal || r != nil
	}
}

// extent returns the rows and columns that the arrays, some of them nil, stretch to.
func extent(arrays ...*graph.Array) (rows, columns int) {
	rows, columns = 1, 1
	for _, a := range arrays {
		if a == nil || a.Shape().Rank() == 0 {
			continue
		}
		dims := append(a.Shape().Dims(), 1)
		if rows = dims[0]; dims[1] != 1 {
			columns = dims[1]
		}
	}
	return rows, columns
}

// column returns column j of a, stretched as needed. A nil array counts the rows.
func column(a *graph.Array, j, rows int) []float64 {
	values := make([]float64, rows)
	for i := range values {
		switch {
		case a == nil:
			values[i] = float64(i)
		case a.Shape().Rank() == 0:
			values[i] = a.At(0)
		default:
			width := a.Shape().Size() / rows
			values[i] = a.At(i*width + j%width)
		}
	}
	return values
}
