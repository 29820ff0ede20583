package main

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
)

// units are the factors that multiply each variable, each constraint and the objective.
type units struct {
	variables, rows []float64
	objective       float64
}

// A rescaling draws factors baseᵏ, with k uniform among the integers from -span to span.
type rescaling struct {
	span int
	base float64
	seed uint64
}

// draw depends on the problem's name, and not on which other problems run.
func (r rescaling) draw(p problem) units {
	name := fnv.New64a()
	fmt.Fprint(name, p.name)
	random := rand.New(rand.NewPCG(r.seed, name.Sum64()))
	factors := func(n int) []float64 {
		f := make([]float64, n)
		for i := range f {
			f[i] = math.Pow(r.base, float64(random.IntN(2*r.span+1)-r.span))
		}
		return f
	}
	return units{factors(p.variables), factors(p.constraints), factors(1)[0]}
}

// original converts a point of the rescaled problem back.
func (u units) original(x []float64) []float64 {
	back := make([]float64, len(x))
	for j := range x {
		back[j] = x[j] / u.variables[j]
	}
	return back
}

// restate returns the text of a .nl file in the units u.
func (u units) restate(text string) (string, error) {
	const headerLines = 10
	lines := strings.Split(text, "\n")
	if !strings.HasPrefix(text, "g") || len(lines) < headerLines {
		return "", errors.New("only a .nl file in text can be rescaled")
	}
	var n, m int
	if _, err := fmt.Sscan(lines[1], &n, &m); err != nil || n != len(u.variables) || m != len(u.rows) {
		return "", errors.New("the header's counts of variables and constraints are not those of reference.tsv")
	}
	r := restater{units: u}
	for k := headerLines; k < len(lines); k++ {
		record, _, _ := strings.Cut(lines[k], "#")
		if fields := strings.Fields(record); len(fields) > 0 {
			lines[k] = r.record(fields)
		}
		if r.err != nil {
			return "", fmt.Errorf("line %d: %w", k+1, r.err)
		}
	}
	return strings.Join(lines, "\n"), nil
}

// A restater rewrites the records of a .nl file, in order.
type restater struct {
	units
	segment byte
	factor  float64 // of the function that the segment belongs to
	entries int     // of the segment, so far
	err     error
}

func (r *restater) record(fields []string) string {
	line, key, rest := strings.Join(fields, " "), fields[0][0], fields[0][1:]
	switch {
	case key >= '0' && key <= '9':
		r.entry(fields)
		r.entries++
		return strings.Join(fields, " ")
	case key == 'v':
		return timesNext(1/r.factorAt(r.variables, rest)) + line
	case strings.IndexByte("nslofh", key) >= 0: // the other parts of an expression
		return line
	}
	r.segment, r.factor, r.entries = key, 1, 0
	switch key {
	case 'C', 'J':
		r.factor = r.factorAt(r.rows, rest)
	case 'O', 'G':
		r.factor = r.objective
	}
	if key == 'C' || key == 'O' {
		return strings.TrimSuffix(line+"\n"+timesNext(r.factor), "\n")
	}
	return line
}

// entry rescales a record of numbers: an index or a kind of bound, and then values.
func (r *restater) entry(fields []string) {
	factor := 1.0
	switch r.segment {
	case 'J', 'G', 'V':
		factor = r.factor / r.factorAt(r.variables, fields[0])
	case 'x':
		factor = r.factorAt(r.variables, fields[0])
	case 'd':
		factor = r.objective / r.factorAt(r.rows, fields[0])
	case 'b':
		factor = r.factorAt(r.variables, strconv.Itoa(r.entries))
	case 'r':
		factor = r.factorAt(r.rows, strconv.Itoa(r.entries))
	}
	for k := 1; k < len(fields) && factor != 1; k++ {
		v, err := strconv.ParseFloat(fields[k], 64)
		fields[k], r.err = fmt.Sprint(v*factor), errors.Join(r.err, err)
	}
}

// factorAt returns 1 for an index beyond the factors, as that of a defined variable is.
func (r *restater) factorAt(factors []float64, index string) float64 {
	i, err := strconv.ParseUint(index, 10, 31)
	if r.err = errors.Join(r.err, err); int(i) >= len(factors) {
		return 1
	}
	return factors[i]
}

// timesNext returns the records that multiply the expression after them by a factor.
func timesNext(factor float64) string {
	if factor == 1 {
		return ""
	}
	return fmt.Sprintf("o2\nn%v\n", factor)
}
