package nl

import (
	"bytes"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A problem is a file as it was read, with every index checked.
type problem struct {
	where          origin
	options        []int
	boundTolerance float64

	start, duals              []float64
	bounds, rowBounds         []graph.Interval
	rows, objectives, defined []function
	suffixes                  []Suffix
	factors                   []factor
	// tokens holds all expressions, each in prefix order.
	tokens []token
}

// A function is an expression plus linear terms.
type function struct {
	place     place // of the expression; zero until that is read
	root      int   // in tokens
	variables []int
	coefs     []float64
	maximize  bool
}

// A reader fills in a problem.
type reader struct {
	scanner
	problem
	// Counts of the entries in J and G segments. These come last, so they show whether a file is whole.
	promisedEntries, entries int
	// The bytes that the counts in the header will take, and the linear terms so far.
	claimed, terms int
}

func parse(path string, data []byte) (*problem, error) {
	r := &reader{scanner: scanner{origin: origin{path: path}, data: data, line: 1}}
	r.header()
	r.tokens = make([]token, 0, r.likelyTokens())
	for r.next < len(r.data) {
		r.segment()
	}
	r.checkWhole()
	if !r.ok() {
		return nil, r.fault
	}
	p := r.problem
	p.where = r.origin
	return &p, nil
}

// likelyTokens guesses their number from the records that the header leaves unexplained.
func (r *reader) likelyTokens() int {
	const most, bytesPerRecord = 1 << 22, 6
	records := len(r.data) / bytesPerRecord
	if r.order == nil {
		records = bytes.Count(r.data, []byte{'\n'})
	}
	return min(max(records-r.promisedEntries-2*len(r.start)-2*len(r.rows), 0), most)
}

func (r *reader) segment() {
	switch key := r.letter("a segment"); key {
	case 'C':
		r.body(r.choose("the number of a constraint", r.rows))
	case 'O':
		f := r.choose("the number of an objective", r.objectives)
		f.maximize = r.integer("the sense of an objective") != 0
		r.body(f)
	case 'V':
		r.definedVariable()
	case 'J':
		r.linearPart(r.choose("the number of a constraint", r.rows))
	case 'G':
		r.linearPart(r.choose("the number of an objective", r.objectives))
	case 'b':
		r.bounds = r.intervals(len(r.start))
	case 'r':
		r.rowBounds = r.intervals(len(r.rows))
	case 'x':
		r.starts(r.start, "the number of a variable")
	case 'd':
		if r.duals == nil {
			r.duals = make([]float64, len(r.rows))
		}
		r.starts(r.duals, "the number of a constraint")
	case 'k':
		r.columnLengths()
	case 'S':
		r.suffix()
	default:
		r.otherSegment(key)
	}
}

func (r *reader) otherSegment(key byte) {
	switch {
	case key == 'F':
		for range 3 {
			r.integer("a property of a function")
		}
		r.refuse("write it with AMPL's own operators", "external functions are not supported, and the file calls %.64q", r.name("the name of a function"))
	case key == 'L':
		r.refuse(noLogic, "logical constraints are not supported")
	case r.order == nil && endsField(key) && len(bytes.TrimSpace(r.data[r.record:])) == 0:
		r.next = len(r.data)
	default:
		r.damaged("no segment starts with %q", []byte{key})
	}
}

// choose reads an index, and returns that function, or a spare one after a fault.
func (r *reader) choose(what string, among []function) *function {
	if i := r.index(what, len(among)); r.ok() {
		return &among[i]
	}
	return &function{}
}

// body ends the line that opens a segment, and reads the expression of f.
func (r *reader) body(f *function) {
	at := r.openBody(f)
	f.root, f.place = r.expression(), at
}

func (r *reader) openBody(f *function) place {
	at := r.place()
	if f.place != 0 {
		r.damaged("this segment appears twice")
	}
	r.endRecord()
	return at
}

func (r *reader) definedVariable() {
	i := r.index("the number of a defined variable", len(r.start)+len(r.defined)) - len(r.start)
	if i < 0 {
		r.damaged("variable %d is an unknown, so it cannot be defined", i+len(r.start))
	}
	terms := r.count("the number of linear terms")
	r.integer("the user of a defined variable")
	if !r.ok() {
		return
	}
	f := &r.defined[i]
	at := r.openBody(f)
	r.linearTerms(f, terms, r.reference)
	// The place marks it as defined, so setting that last rules out cycles.
	f.root = r.expression()
	f.place = at
}

// reference reads the number of an unknown, or of a variable that is already defined.
func (r *reader) reference() int {
	i := r.index("the number of a variable", len(r.start)+len(r.defined))
	if r.ok() && i >= len(r.start) && r.defined[i-len(r.start)].place == 0 {
		r.damaged("variable %d is used before it is defined", i)
	}
	return i
}

func (r *reader) linearPart(f *function) {
	terms := r.count("the number of linear terms")
	if f.coefs != nil {
		r.damaged("this segment appears twice")
	}
	r.endRecord()
	r.entries += terms
	r.linearTerms(f, terms, func() int { return r.index("the number of a variable", len(r.start)) })
}

func (r *reader) linearTerms(f *function, terms int, variable func() int) {
	r.terms += terms
	if r.checkMemory(); !r.ok() {
		return
	}
	f.variables, f.coefs = make([]int, 0, terms), make([]float64, 0, terms)
	for k := 0; k < terms && r.ok(); k++ {
		if j, c := variable(), r.finite("a coefficient"); c != 0 {
			f.variables, f.coefs = append(f.variables, j), append(f.coefs, c)
		}
		r.endRecord()
	}
}

func (r *reader) intervals(count int) []graph.Interval {
	r.endRecord()
	intervals := make([]graph.Interval, 0, count)
	for len(intervals) < count && r.ok() {
		intervals = append(intervals, r.interval())
		r.endRecord()
	}
	return intervals
}

func (r *reader) interval() graph.Interval {
	const what = "a bound"
	switch kind := r.letter(what); kind {
	case '0':
		return graph.Interval{Lo: r.real(what), Hi: r.real(what)}
	case '1':
		return graph.AtMost(r.real(what))
	case '2':
		return graph.AtLeast(r.real(what))
	case '3':
	case '4':
		return graph.Point(r.real(what))
	case '5':
		r.refuse(noComplementarity, "complementarity constraints are not supported")
	default:
		r.damaged("the kind of a bound must be 0 to 4, not %q", []byte{kind})
	}
	return graph.Reals()
}

// records ends the line that opens a segment, and reads count more.
func (r *reader) records(count int, record func()) {
	r.endRecord()
	for k := 0; k < count && r.ok(); k++ {
		record()
		r.endRecord()
	}
}

func (r *reader) starts(dst []float64, what string) {
	r.records(r.count("the number of starts"), func() {
		if i, v := r.index(what, len(dst)), r.finite("a start"); r.ok() {
			dst[i] = v
		}
	})
}

// columnLengths skips the layout of the Jacobian, which a model does not need.
func (r *reader) columnLengths() {
	r.records(r.count("the number of columns"), func() { r.index("the end of a column", math.MaxInt32) })
}

func (r *reader) suffix() {
	const itemsMask, isReal = 3, 4
	kind, count := r.index("the kind of a suffix", math.MaxInt32), r.count("the number of values")
	s := Suffix{Name: r.name("the name of a suffix"), On: Items(kind & itemsMask)}
	items := [...]int{len(r.start), len(r.rows), len(r.objectives), 1}[s.On]
	scales := s.Name == scalingSuffix && s.On != OnProblem
	r.records(count, func() {
		const what = "the value of a suffix"
		item, value := r.index("the item of a suffix", items), 0.0
		switch {
		case kind&isReal == 0:
			value = float64(r.integer(what))
		case scales:
			value = r.float(what) // a NaN is refused later, when its item has a name
		default:
			value = r.real(what)
		}
		s.Indices, s.Values = append(s.Indices, item), append(s.Values, value)
		if scales {
			r.factors = append(r.factors, factor{s.On, item, value, r.place()})
		}
		// Ignoring this suffix would solve another problem than the one that was stated.
		if s.Name == "sosno" && s.On == OnVariables && value != 0 {
			r.refuse("use a mixed-integer solver", "special ordered sets (the suffix sosno) are not supported")
		}
	})
	r.suffixes = append(r.suffixes, s)
}

func (r *reader) checkWhole() {
	unread := func(f function) bool { return f.place == 0 }
	switch {
	case slices.ContainsFunc(r.rows, unread):
		r.damaged("the file ends without the segment C%d", slices.IndexFunc(r.rows, unread))
	case slices.ContainsFunc(r.objectives, unread):
		r.damaged("the file ends without the segment O%d", slices.IndexFunc(r.objectives, unread))
	case len(r.rowBounds) < len(r.rows):
		r.damaged("the file ends without the bounds of its constraints (segment r)")
	case len(r.bounds) < len(r.start):
		r.damaged("the file ends without the bounds of its variables (segment b)")
	case r.entries < r.promisedEntries:
		r.damaged("the file ends after %d of the %d linear terms that its header promises", r.entries, r.promisedEntries)
	}
}
