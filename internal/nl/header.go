package nl

import (
	"bytes"
	"encoding/binary"
	"math"
)

const (
	byteOrderMark = "\uFEFF" // which an editor may add

	noComplementarity = "write each as bounds on both sides and a product of the two that is at most 0"
	noLogic           = "state them with algebraic constraints, or use a constraint programming solver"
)

// header reads the ten lines of text that open every file, and switches to the encoding that they name.
func (r *reader) header() {
	if bytes.HasPrefix(r.data, []byte(byteOrderMark)) {
		r.next = len(byteOrderMark)
	}
	format := r.letter("the header")
	if format != 'g' && format != 'b' {
		r.refuse("give a file as AMPL, Pyomo or JuMP wrote it, not compressed",
			"this is not a .nl file: it starts with %q instead of g or b", []byte{format})
	}
	r.headerOptions()

	variables, rows, objectives := r.count("the number of variables"), r.count("the number of constraints"), r.count("the number of objectives")
	if logical := r.counts(0, 3)[2]; logical > 0 {
		r.refuse(noLogic, "logical constraints are not supported, and the file has %d", logical)
	}
	if complementary := r.nextCounts(2, 3)[2]; complementary > 0 {
		r.refuse(noComplementarity, "complementarity constraints are not supported, and the file has %d", complementary)
	}
	r.nextCounts(2, 2) // network constraints, which are rows like any other
	r.nextCounts(2, 2) // nonlinear variables
	order := r.byteOrder(format, r.nextCounts(2, 3)[2])
	if discrete := sum(r.nextCounts(2, 5)); discrete > 0 {
		r.refuse("make them continuous (in AMPL: option relax_integrality 1), or use a mixed-integer solver",
			"integer and binary variables are not supported, and the file has %d", discrete)
	}
	entries := r.nextCounts(2, 2)
	r.promisedEntries = sum(entries)
	r.nextCounts(2, 2) // lengths of names
	defined := sum(r.nextCounts(3, 5))
	const shortestFunction = 8 // bytes
	if functions := rows + objectives + defined; functions > len(r.data)/shortestFunction {
		r.damaged("the header promises %d constraints, objectives and defined variables, which %d bytes cannot hold", functions, len(r.data))
	}
	r.checkClaims(variables, rows+objectives+defined)
	r.endRecord()
	if r.ok() {
		r.order = order
		r.start, r.rows, r.objectives = make([]float64, variables), make([]function, rows), make([]function, objectives)
		r.defined = make([]function, defined)
	}
}

func (r *reader) headerOptions() {
	const most, withTolerance = 9, 3
	if r.hasField() {
		count := r.index("the number of options", most+1)
		for len(r.options) < count && r.ok() {
			r.options = append(r.options, r.integer("an option"))
		}
	}
	if len(r.options) > 1 && r.options[1] == withTolerance && r.hasField() {
		r.boundTolerance = r.real("the tolerance for bounds")
	}
	r.endRecord()
}

// counts reads n counts. Older writers leave out all but the required ones, and those are zero.
func (r *reader) counts(required, n int) []int {
	counts := make([]int, n)
	for i := range counts {
		if i < required || r.hasField() {
			counts[i] = r.index("a count in the header", math.MaxInt32)
		}
	}
	return counts
}

func (r *reader) nextCounts(required, n int) []int {
	r.endRecord()
	return r.counts(required, n)
}

func (r *reader) byteOrder(format byte, arithmetic int) binary.ByteOrder {
	const unstated, little, big = 0, 1, 2
	switch {
	case format == 'g':
	case arithmetic == unstated || arithmetic == little:
		return binary.LittleEndian
	case arithmetic == big:
		return binary.BigEndian
	default:
		r.refuse("write the file as text (in AMPL: write gSTUB)", "the numbers are in arithmetic of kind %d, which is not IEEE", arithmetic)
	}
	return nil
}

func sum(counts []int) (total int) {
	for _, n := range counts {
		total += n
	}
	return total
}
