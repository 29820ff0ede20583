package resultfile

import (
	"bufio"
	"encoding/json"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// maxDenseEntries is the nominal size above which a sparse matrix is written
// as its stored entries, and not as a list of rows.
const maxDenseEntries = 4_000_000

// WriteJSON writes the result as one JSON object on one line.
func (r *Result) WriteJSON(w io.Writer) error {
	e := &encoder{out: bufio.NewWriter(w)}
	o := r.Outcome
	e.object(func() {
		e.key("format").integer(format)
		e.key("status").text(string(o.Status))
		e.key("message").text(o.Message)
		e.key("solver").text(r.SolverName)
		e.key("objective").number(o.Objective)
		e.key("violation").number(o.Violation)
		e.key("global").boolean(o.Global)
		e.key("iterations").integer(o.Iterations)
		e.key("variables").entries(r.variables())
		e.key("duals").entries(r.duals(true))
		e.key("reports").entries(r.reports())
		e.key("seconds").object(func() {
			e.key("read").number(seconds(r.Read))
			e.key("compile").number(seconds(r.Compile))
			e.key("derivatives").number(seconds(o.Derivatives))
			e.key("solver").number(seconds(o.Solver))
			e.key("total").number(seconds(r.Total))
		})
		e.certificate(o.Errors)
		if o.Diagnosis != nil {
			e.key("diagnosis").diagnosis(o.Diagnosis)
		}
		if len(o.Runs) > 0 {
			e.runs(o)
			e.optima(o)
		}
		if o.State != nil {
			e.key("state").state(o.State)
		}
		if o.Part != nil {
			e.key("shard").shard(r)
		}
	})
	e.write("\n")
	return e.out.Flush()
}

// certificate writes its key too, or nothing if the point was not measured.
func (e *encoder) certificate(c *kkt.Errors) {
	if c == nil {
		return
	}
	e.key("certificate").object(func() {
		e.key("primal").number(c.Primal)
		e.key("dual").number(c.Dual)
		e.key("gap").number(c.Gap)
		e.key("decrement").number(c.Decrement)
	})
}

// ArrayJSON returns an array as the JSON result writes it.
func ArrayJSON(a *graph.Array) string {
	var text strings.Builder
	e := &encoder{out: bufio.NewWriter(&text)}
	e.array(a)
	_ = e.out.Flush() // a builder takes any write
	return text.String()
}

// seconds divides once, so that the number prints with nine decimals at most.
func seconds(d time.Duration) float64 { return float64(d) / float64(time.Second) }

// An encoder streams JSON. Package json cannot: it sorts the keys of a map,
// refuses NaN and holds the whole text in memory.
type encoder struct {
	out *bufio.Writer
	// afterValue says that a comma must precede the next value or key.
	afterValue bool
	// exact keeps what a result leaves out and a merge needs, such as infinities.
	exact bool
}

// write leaves a failure for Flush to return.
func (e *encoder) write(s string) { _, _ = e.out.WriteString(s) }

func (e *encoder) token(s string) {
	if e.afterValue {
		e.write(", ")
	}
	e.write(s)
	e.afterValue = true
}

func (e *encoder) nested(opening, closing string, body func()) {
	e.token(opening)
	e.afterValue = false
	body()
	e.write(closing)
	e.afterValue = true
}

func (e *encoder) object(body func()) { e.nested("{", "}", body) }
func (e *encoder) list(body func())   { e.nested("[", "]", body) }
func (e *encoder) integer(i int)      { e.token(strconv.Itoa(i)) }

func (e *encoder) boolean(b bool) { e.token(strconv.FormatBool(b)) }

func (e *encoder) key(name string) *encoder {
	e.text(name)
	e.write(": ")
	e.afterValue = false
	return e
}

func (e *encoder) text(s string) {
	quoted, _ := json.Marshal(s) // every string has an encoding
	e.token(string(quoted))
}

// number writes the fewest digits that read back as v.
func (e *encoder) number(v float64) {
	if e.exact && math.IsInf(v, 0) {
		e.text(strconv.FormatFloat(v, 'g', -1, 64))
		return
	}
	if math.IsNaN(v) || math.IsInf(v, 0) {
		e.token("null")
		return
	}
	e.token(strconv.FormatFloat(withoutNegativeZero(v), 'g', -1, 64))
}

func (e *encoder) entries(entries []*entry) {
	e.object(func() {
		for _, named := range entries {
			e.key(named.name)
			if !named.isList {
				e.array(named.values[0])
				continue
			}
			e.list(func() {
				for _, a := range named.values {
					e.array(a)
				}
			})
		}
	})
}

func (e *encoder) array(a *graph.Array) {
	switch dims := a.Shape().Dims(); {
	case len(dims) == 0:
		e.number(a.At(0))
	case len(dims) == 1:
		e.row(a, 0, dims[0])
	case a.IsSparse() && a.Shape().Size() > maxDenseEntries:
		e.sparse(a, dims[0], dims[1])
	default:
		e.list(func() {
			for i := range dims[0] {
				e.row(a, i*dims[1], dims[1])
			}
		})
	}
}

func (e *encoder) row(a *graph.Array, first, length int) {
	e.list(func() {
		for j := range length {
			e.number(a.At(first + j))
		}
	})
}

func (e *encoder) sparse(a *graph.Array, rows, cols int) {
	eachStored := func(name string, write func(position int, value float64)) {
		e.key(name).list(func() {
			for position, value := range a.Stored() {
				write(position, value)
			}
		})
	}
	e.object(func() {
		e.key("shape").list(func() { e.integer(rows); e.integer(cols) })
		eachStored("rows", func(position int, _ float64) { e.integer(position / cols) })
		eachStored("cols", func(position int, _ float64) { e.integer(position % cols) })
		eachStored("values", func(_ int, value float64) { e.number(value) })
	})
}
