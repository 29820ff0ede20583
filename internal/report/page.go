package report

import (
	"bytes"
	_ "embed" // for the page's template
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"
	"time"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/explain"
	"github.com/nlpx-go/nlpx/internal/resultfile"
)

//go:embed page.html
var pageTemplate string

// maxFigures bounds the model's figures on a page, as a loop can make any number.
const maxFigures = 40

// A page is what the template shows. All its strings are escaped there.
type page struct {
	Name, Verdict, Message           string
	Solved                           bool
	Facts                            [][2]string
	Causes                           []explain.Table
	Figures, Convergence, Multistart []picture
	MoreFigures                      int
	Variables, Reports               valueTable
	Constraints                      constraintTable
	Runs                             runTable
}

// A picture is a drawing in SVG or in PNG, or else the fault that kept it from being drawn.
type picture struct {
	Title, Fault string
	SVG          template.HTML
	PNG          template.URL
}

// WriteHTML writes the page about the model called name. It has no scripts, and refers to no other file.
func WriteHTML(w io.Writer, name string, r *resultfile.Result) error {
	o := r.Outcome
	p := page{
		Name: name, Verdict: verdict(r), Message: o.Message, Solved: o.Status.OK(), Facts: facts(r), Causes: o.Diagnosis.Tables(),
		Variables: variableTable(o), Constraints: constraintsOf(r.Model, o), Runs: runsOf(o),
		MoreFigures: max(0, len(backstage.Figures(r.Model))-maxFigures),
	}
	if p.Solved {
		p.Reports = reportTable(r.Model, o)
	}
	for _, f := range backstage.Figures(r.Model)[:len(backstage.Figures(r.Model))-p.MoreFigures] {
		if c, err := chartOf(&f, o); err != nil {
			p.Figures = append(p.Figures, picture{Title: f.Title, Fault: err.Error()})
		} else {
			p.Figures = append(p.Figures, c.picture())
		}
	}
	for _, c := range convergenceCharts(o.Steps, r.Model.Objective != nil) {
		p.Convergence = append(p.Convergence, c.picture())
	}
	if c := histogram(o.Runs); c != nil && r.Model.Objective != nil {
		p.Multistart = []picture{c.picture()}
	}
	return template.Must(template.New("page").Parse(pageTemplate)).Execute(w, p)
}

func verdict(r *resultfile.Result) string {
	format := "%s: a local optimum"
	switch {
	case !r.Outcome.Status.OK():
		format = "NOT SOLVED (%s)"
	case r.Model.Objective == nil:
		format = "%s: a feasible point"
	case r.Outcome.Global:
		format = "%s: a global optimum"
	}
	return fmt.Sprintf(format, r.Outcome.Status)
}

func facts(r *resultfile.Result) [][2]string {
	o := r.Outcome
	var all [][2]string
	if r.Model.Objective != nil {
		name := "Objective"
		if !o.Status.OK() {
			name = "Objective at the last point"
		}
		all = append(all, [2]string{name, number(o.Objective, objectiveDigits)})
	}
	return append(all, [][2]string{
		{"Violation", number(o.Violation, 2)}, {"Solver", r.SolverName},
		{"Iterations", fmt.Sprint(o.Iterations)}, {"Time", r.Total.Round(time.Millisecond).String()},
	}...)
}

// picture draws in SVG, unless the chart has so many points that PNG is smaller.
func (c *chart) picture() picture {
	const maxPoints = 3000
	points := 0
	for _, s := range c.series {
		points += len(s.x)
	}
	p := picture{Title: c.title}
	var out bytes.Buffer
	var err error
	if points > maxPoints {
		err = c.writePNG(&out)
		p.PNG = template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(out.Bytes()))
	} else {
		canvas := vgsvg.New(chartWidth, chartHeight)
		c.draw(draw.New(canvas))
		_, err = canvas.WriteTo(&out)
		// vgsvg escapes all text. What precedes the element is for a file of its own.
		_, element, _ := bytes.Cut(out.Bytes(), []byte("<svg"))
		// An image must fill its box, as it does in PNG.
		p.SVG = template.HTML("<svg" + strings.ReplaceAll(string(element), "<image ", `<image preserveAspectRatio="none" `))
	}
	if err != nil {
		p.Fault = err.Error()
	}
	return p
}
