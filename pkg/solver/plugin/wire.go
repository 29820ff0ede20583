package plugin

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/nlpx-go/nlpx/internal/pluginpb"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// encodeProblem leaves the patterns in the shared frame, unless that is nil.
func encodeProblem(p *solver.NLP, opts solver.Options, shared *frame) *pluginpb.Problem {
	m := &pluginpb.Problem{
		Lower: p.Lower, Upper: p.Upper, Start: p.Start,
		RowLower: p.RowLower, RowUpper: p.RowUpper, Linear: p.Linear,
		Jacobian: &pluginpb.Pattern{Rows: p.Jacobian.Rows, Cols: p.Jacobian.Cols},
		Hessian:  &pluginpb.Pattern{Rows: p.Hessian.Rows, Cols: p.Hessian.Cols},
		Options: &pluginpb.Options{
			Tolerance:      opts.Tolerance,
			MaxIterations:  int64(opts.MaxIterations),
			TimeLimitNanos: int64(opts.TimeLimit),
			Native:         opts.Native,
			Log:            opts.Log != nil,
		},
	}
	if shared != nil {
		m.SharedMemory = true
		m.Jacobian, m.Hessian = shared.storePattern(jacobian, p.Jacobian), shared.storePattern(hessian, p.Hessian)
	}
	// A start that does not fit is no use, and a C library would read past its end.
	if p.Warm != nil && fitsProblem(*p.Warm, p) {
		m.Warm = encodeOutcome(*p.Warm, nil)
	}
	return m
}

// decodeProblem leaves the oracles, the log and the entries of shared patterns to the caller.
func decodeProblem(m *pluginpb.Problem) (*solver.NLP, solver.Options) {
	p := &solver.NLP{
		Lower: m.GetLower(), Upper: m.GetUpper(), Start: m.GetStart(),
		RowLower: m.GetRowLower(), RowUpper: m.GetRowUpper(), Linear: m.GetLinear(),
		Jacobian: decodePattern(m.GetJacobian()),
		Hessian:  decodePattern(m.GetHessian()),
	}
	if p.Linear == nil {
		p.Linear = make([]bool, len(p.RowLower))
	}
	if m.GetWarm() != nil {
		warm := decodeResult(m.GetWarm())
		p.Warm = &warm
	}
	o := m.GetOptions()
	return p, solver.Options{
		Tolerance:     o.GetTolerance(),
		MaxIterations: int(o.GetMaxIterations()),
		TimeLimit:     time.Duration(o.GetTimeLimitNanos()),
		Native:        o.GetNative(),
	}
}

func decodePattern(m *pluginpb.Pattern) solver.Pattern {
	if size := m.GetSize(); size > 0 {
		return solver.Pattern{Rows: make([]int32, size), Cols: make([]int32, size)}
	}
	return solver.Pattern{Rows: m.GetRows(), Cols: m.GetCols()}
}

// storePattern borrows the room for o's values, which no request has used yet.
func (f *frame) storePattern(o oracle, p solver.Pattern) *pluginpb.Pattern {
	words := f.results[o]
	for k := range words {
		words[k] = math.Float64frombits(uint64(p.Rows[k])<<32 | uint64(p.Cols[k]))
	}
	return &pluginpb.Pattern{Size: int64(p.Len())}
}

func (f *frame) loadPattern(o oracle, dst solver.Pattern) {
	for k, word := range f.results[o] {
		bits := math.Float64bits(word)
		dst.Rows[k], dst.Cols[k] = int32(bits>>32), int32(bits)
	}
}

func (f *frame) encodeRequest() *pluginpb.Request {
	m := &pluginpb.Request{Want: uint32(f.want), X: f.x}
	if f.want.has(hessian) {
		m.Sigma, m.Y = f.sigma, f.y
	}
	return m
}

// decodeRequest reports whether m fits the frame.
func (f *frame) decodeRequest(m *pluginpb.Request) bool {
	f.want, f.sigma = oracleSet(m.GetWant()), m.GetSigma()
	copy(f.x, m.GetX())
	copy(f.y, m.GetY())
	return len(m.GetX()) == len(f.x) && (!f.want.has(hessian) || len(m.GetY()) == len(f.y))
}

func (f *frame) encodeReply() *pluginpb.Reply {
	m := &pluginpb.Reply{NotFinite: uint32(f.notFinite)}
	for o := range oracleCount {
		if f.want.has(o) {
			m.Values = append(m.Values, f.results[o]...)
		}
	}
	return m
}

func (f *frame) decodeReply(m *pluginpb.Reply) {
	f.notFinite = oracleSet(m.GetNotFinite())
	rest := m.GetValues()
	for o := range oracleCount {
		if f.want.has(o) {
			rest = rest[copy(f.results[o], rest):]
		}
	}
}

func encodeOutcome(res solver.Result, err error) *pluginpb.Outcome {
	return &pluginpb.Outcome{
		Status: string(res.Status), Message: validText(res.Message), Iterations: int64(res.Iterations),
		X: res.X, Y: res.Y, ZLower: res.ZLower, ZUpper: res.ZUpper, Barrier: res.Barrier,
		Fault: encodeFault(err),
	}
}

func decodeResult(m *pluginpb.Outcome) solver.Result {
	return solver.Result{
		Status: solver.Status(m.GetStatus()), Message: m.GetMessage(), Iterations: max(0, int(m.GetIterations())),
		X: m.GetX(), Y: m.GetY(), ZLower: m.GetZLower(), ZUpper: m.GetZUpper(), Barrier: m.GetBarrier(),
	}
}

// fitsProblem reports whether each vector of res is absent or has p's size.
func fitsProblem(res solver.Result, p *solver.NLP) bool {
	fits := func(v []float64, n int) bool { return len(v) == 0 || len(v) == n }
	n := len(p.Start)
	return fits(res.X, n) && fits(res.Y, len(p.RowLower)) && fits(res.ZLower, n) && fits(res.ZUpper, n)
}

// decodeOutcome lets through only a result that callers can index by p's sizes.
func decodeOutcome(m *pluginpb.Outcome, p *solver.NLP) (solver.Result, error) {
	res := decodeResult(m)
	if !fitsProblem(res, p) {
		return solver.Result{}, nonsense("a result that does not fit the problem")
	}
	if m.GetFault() != nil {
		return res, decodeFault(m.GetFault())
	}
	switch res.Status {
	case solver.Solved, solver.Acceptable:
		if res.X == nil {
			return solver.Result{}, nonsense("a solution without a point")
		}
	case solver.Infeasible, solver.Unbounded, solver.Limit, solver.Interrupted, solver.Failed:
	default:
		return solver.Result{}, nonsense(fmt.Sprintf("the unknown status %.40q", res.Status))
	}
	return res, nil
}

// sentinels are the errors that errors.Is still finds on the host's side.
var sentinels = [...]error{
	pluginpb.Fault_UNAVAILABLE: solver.ErrUnavailable,
	pluginpb.Fault_OPTION:      solver.ErrOption,
	pluginpb.Fault_NOT_FINITE:  solver.ErrNotFinite,
	pluginpb.Fault_UNSUPPORTED: solver.ErrUnsupported,
}

// A faultError is an error from a plugin.
type faultError struct {
	text string
	kind error
}

func (e faultError) Error() string { return e.text }
func (e faultError) Unwrap() error { return e.kind }

func encodeFault(err error) *pluginpb.Fault {
	if err == nil {
		return nil
	}
	m := &pluginpb.Fault{Text: validText(err.Error())}
	for kind, sentinel := range sentinels {
		if errors.Is(err, sentinel) {
			m.Kind = pluginpb.Fault_Kind(kind)
			break
		}
	}
	return m
}

func decodeFault(m *pluginpb.Fault) error {
	err := faultError{text: cmp.Or(m.GetText(), "the solver failed and gave no reason")}
	if kind := int(m.GetKind()); 0 <= kind && kind < len(sentinels) {
		err.kind = sentinels[kind]
	}
	return err
}

// validText makes s fit a protobuf string, which a C library's text may not.
func validText(s string) string { return strings.ToValidUTF8(s, "?") }
