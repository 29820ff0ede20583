package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nlpx-go/nlpx/internal/advice"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

func (a *app) checkCommand() *cobra.Command {
	var (
		model  modelArgs
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "check MODEL",
		Short: "Say whether a model obeys the rules, give its size, and warn of likely mistakes",
		RunE: func(*cobra.Command, []string) error {
			var ofText []*graph.Diagnostic
			model.onWarning = func(w *graph.Diagnostic) { ofText = append(ofText, w) }
			c, err := a.compile(model)
			if err != nil {
				a.warn(ofText) // one of them may be the reason
				if asJSON {
					err = errors.Join(err, a.printJSON(refusal{Error: newDiagnosticJSON(err)}))
				}
				return err
			}
			summary := c.program.Summary()
			summary.Warnings = slices.Concat(ofText, advice.Warnings(c.program))
			if asJSON {
				return a.printJSON(newApproval(summary))
			}
			return a.printSummary(model.path, summary)
		},
	}
	model.bind(cmd)
	addJSONFlag(cmd, &asJSON)
	return cmd
}

func (a *app) printSummary(path string, s engine.Summary) error {
	a.warn(s.Warnings)
	convex := "not by the DCP rules, so an optimum may be only local"
	if s.Convex {
		convex = "yes, so an optimum is global"
	}
	rows := [][]string{
		{"rules", path + " obeys the DNLP rules"},
		{"convex", convex},
		{"as written", plural(s.Variables, "variable") + ", " + plural(s.Constraints, "constraint")},
		{"smooth form", plural(s.SmoothVariables, "variable") + ", " + plural(s.SmoothConstraints, "constraint")},
		{"nonzeros", fmt.Sprintf("%d in the Jacobian, %d in the Hessian", s.JacobianNonzeros, s.HessianNonzeros)},
	}
	if len(s.Warnings) > 0 {
		rows = append(rows, []string{"warnings", fmt.Sprint(len(s.Warnings))})
	}
	return a.printTable(rows)
}

// approval and refusal are the two outcomes of check --json.
type approval struct {
	OK       bool             `json:"ok"`
	Convex   bool             `json:"convex"`
	Model    size             `json:"model"`
	Smooth   smoothSize       `json:"smooth"`
	Warnings []diagnosticJSON `json:"warnings"`
}

type refusal struct {
	OK    bool           `json:"ok"`
	Error diagnosticJSON `json:"error"`
}

type size struct {
	Variables   int `json:"variables"`
	Constraints int `json:"constraints"`
}

type smoothSize struct {
	size
	Jacobian int `json:"jacobian_nonzeros"`
	Hessian  int `json:"hessian_nonzeros"`
}

type diagnosticJSON struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
	Text   string `json:"text,omitempty"`
	Cause  string `json:"cause"`
	Fix    string `json:"fix,omitempty"`
}

func newApproval(s engine.Summary) approval {
	warnings := make([]diagnosticJSON, len(s.Warnings))
	for i, w := range s.Warnings {
		warnings[i] = newDiagnosticJSON(w)
	}
	return approval{
		OK:       true,
		Convex:   s.Convex,
		Model:    size{s.Variables, s.Constraints},
		Smooth:   smoothSize{size{s.SmoothVariables, s.SmoothConstraints}, s.JacobianNonzeros, s.HessianNonzeros},
		Warnings: warnings,
	}
}

func newDiagnosticJSON(err error) diagnosticJSON {
	d, ok := errors.AsType[*graph.Diagnostic](err)
	if !ok {
		return diagnosticJSON{Cause: err.Error()}
	}
	out := diagnosticJSON{Cause: d.Cause, Fix: d.Fix}
	if s := d.Source; s != nil {
		out.File, out.Line, out.Column, out.Text = s.File, s.Line, s.Column, s.Text
	}
	return out
}
