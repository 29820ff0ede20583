package main

import (
	"fmt"
	"slices"
	"strings"
)

// A report draws results as Markdown.
type report struct {
	*results
	cpu bool
}

func (r report) clock() quantity {
	if r.cpu {
		return usedTime
	}
	return wallTime
}

var titles = map[string]string{
	self: "nlpx", cvxpy: "CVXPY", casadiSX: "CasADi SX", casadiMX: "CasADi MX", asl: "ASL", ipopt: "Ipopt", pounce: "POUNCE", openBLAS: "OpenBLAS",
}

func (r report) markdown() string {
	clock := r.clock()
	seconds := func(m measurement) string { return duration(clock(m)) }
	withIterations := func(m measurement) string {
		if !m.finished() {
			return seconds(m)
		}
		return fmt.Sprintf("%s (%d)", seconds(m), m.Iterations)
	}
	megabytes := func(m measurement) string { return rounded(m.Peak/1e6) + " MB" }
	timesOf := func(title, step string, show func(measurement) string, peers ...string) string {
		return r.byTool(title, familiesPart, step, show, r.ratios(familiesPart, step, clock, peers...), peers...)
	}
	return r.origin() +
		timesOf("Build and compile", buildStep, seconds, modellers...) +
		timesOf("One evaluation of all oracles", evaluateStep, seconds, evaluators...) +
		timesOf("Whole solve (iterations)", solveStep, withIterations, modellers...) +
		timesOf("Re-solve (iterations)", resolveStep, withIterations, modellers...) +
		r.byTool("Peak memory, with the ratio to CasADi", familiesPart, solveStep, megabytes, r.peaks(), modellers...) +
		r.byTool("Solver time (iterations), with the ratio to Ipopt", solversPart, solverStep, withIterations,
			r.ratios(solversPart, solverStep, clock, ipopt), ipopt, pounce) +
		r.optima() + r.corpus() +
		r.byTool("Dense kernels, with the ratio of rates", kernelsPart, kernelStep, seconds, r.rates(), openBLAS) +
		r.byStep("Plugin transport", transportPart, transportStep, solveStep, "Transport", "Whole solve") +
		r.byStep(fmt.Sprintf("Multistart from %d starts", starts), multistartPart, oneCoreStep, twoCoresStep, "One core", "Two cores") +
		r.summary()
}

// origin says where the figures come from.
func (r report) origin() string {
	text := "All figures come from one run"
	if len(r.runs) > 1 {
		text = fmt.Sprintf("**The figures are mixed from %d runs**", len(r.runs))
	}
	text += map[bool]string{false: ", and times are wall times.\n\n", true: ", and times are CPU times.\n\n"}[r.cpu]
	for _, h := range r.runs {
		text += fmt.Sprintf("- `%s` at commit %s on %s: %s.\n", h.Command, h.Commit, h.Date, h.Machine)
		if h.Peers != "" {
			text += "  " + h.Peers + ".\n"
		}
	}
	return text + "\n"
}

// table is empty without rows.
func table(title string, header []string, rows [][]string) string {
	if len(rows) == 0 {
		return ""
	}
	line := func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }
	text := "### " + title + "\n\n" + line(header) + strings.Repeat("|---", len(header)) + "|\n"
	for _, row := range rows {
		text += line(row)
	}
	return text + "\n"
}

func cell(m measurement, show func(measurement) string) string {
	switch {
	case !m.present():
		return ""
	case m.Status == failed:
		return failed
	case m.Status == stopped:
		return "> " + show(m)
	}
	return show(m)
}

// byTool has a row for each problem of a part, and a column for each tool.
func (r report) byTool(title, part, step string, show func(measurement) string, ratios []ratio, peers ...string) string {
	tools, header := append([]string{self}, peers...), []string{"Problem"}
	for _, tool := range tools {
		header = append(header, titles[tool])
	}
	var rows [][]string
	for k, problem := range r.problems[part] {
		row := []string{problem}
		for _, m := range r.each(part, problem, step, tools) {
			row = append(row, cell(m, show))
		}
		rows = append(rows, append(row, ratios[k].String()))
	}
	return table(title, append(header, "Ratio"), rows)
}

// byStep sets two steps of nlpx side by side, in wall time.
func (r report) byStep(title, part, step, other string, columns ...string) string {
	show := func(m measurement) string { return duration(m.Wall) }
	var rows [][]string
	for k, share := range r.shares(part, step, other) {
		problem := r.problems[part][k]
		rows = append(rows, []string{problem, cell(r.get(part, problem, self, step), show), cell(r.get(part, problem, self, other), show), share.String()})
	}
	return table(title, slices.Concat([]string{"Problem"}, columns, []string{"Ratio"}), rows)
}

// optima shows every solve on which a peer's answer is not that of nlpx.
func (r report) optima() string {
	var rows [][]string
	for _, k := range []key{{Part: familiesPart, Step: solveStep}, {Part: familiesPart, Step: resolveStep}, {Part: solversPart, Step: solverStep}} {
		for _, problem := range r.problems[k.Part] {
			own := r.get(k.Part, problem, self, k.Step)
			var others []string
			for _, m := range r.each(k.Part, problem, k.Step, []string{cvxpy, casadiSX, casadiMX, ipopt, pounce}) {
				if own.finished() && m.finished() && !agree(own, m) {
					others = append(others, fmt.Sprintf("%s %.6g", titles[m.Tool], m.Objective))
				}
			}
			if others != nil {
				rows = append(rows, []string{problem, k.Step, fmt.Sprintf("%.6g", own.Objective), strings.Join(others, ", ")})
			}
		}
	}
	return table("Different minima (†)", []string{"Problem", "Step", "nlpx", "Peers that differ"}, rows)
}

func (r report) corpus() string {
	var rows [][]string
	for _, k := range []key{{Tool: ipopt, Step: solverStep}, {Tool: pounce, Step: solverStep}, {Tool: asl, Step: evaluateStep}} {
		ratios := r.ratios(cutePart, k.Step, r.clock(), k.Tool)
		all, n := mean(ratios)
		if n == 0 {
			continue
		}
		row := []string{"Oracles against ASL", "", fmt.Sprint(n), all.String(), ""}
		if k.Step == solverStep {
			same, agreeing := mean(slices.DeleteFunc(ratios, func(x ratio) bool { return x.standing != exact || x.elsewhere }))
			row[0], row[1] = "Solver time against "+titles[k.Tool], fmt.Sprintf("%d against %d", r.solved(self), r.solved(k.Tool))
			row[4] = fmt.Sprintf("%v on %d", same, agreeing)
		}
		rows = append(rows, row)
	}
	return table(fmt.Sprintf("CUTE, %d problems", len(r.problems[cutePart])),
		[]string{"What", "Solved", "Compared", "Ratio", "Where both reach the same optimum"}, rows)
}

func (r report) summary() string {
	var rows [][]string
	for _, t := range r.targets() {
		m, _ := mean(t.ratios)
		rows = append(rows, []string{t.what, t.against, t.goal, m.String(), t.verdict(), t.details()})
	}
	return table("Targets", []string{"What", "Against", "Target", "Ratio", "Verdict", "Notes"}, rows)
}
