package plugin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// roleEnv makes the test binary a plugin, or a host for a test to end.
const roleEnv = "NLPX_TEST_ROLE"

// guestEnv gives a host's plugin another role than "plugin".
const guestEnv = "NLPX_TEST_GUEST"

func TestMain(m *testing.M) {
	switch os.Getenv(roleEnv) {
	case "":
		_ = os.Setenv("GORACE", "atexit_sleep_ms=0") // or each plugin lingers for a second under -race
		m.Run()
	case "plugin":
		fmt.Print("a banner\nand one without its newline")
		Serve(func() (solver.Solver, Info, error) {
			return fake{}, Info{Name: "fake", Version: "1.2", Library: "libfake"}, nil
		})
	case "unlicensed":
		Serve(func() (solver.Solver, Info, error) { return nil, Info{}, errors.New("no licence") })
	case "future":
		fmt.Println("1|99|unix|socket|grpc|")
	case "stranger":
		fmt.Println("usage: something else")
		os.Exit(7)
	case "mute":
		time.Sleep(time.Minute)
	case "host":
		runHost()
	default:
		roles[os.Getenv(roleEnv)]()
	}
}

// runHost prints a plugin's log, and the result after an interrupt.
func runHost() {
	_ = os.Setenv(roleEnv, cmp.Or(os.Getenv(guestEnv), "plugin"))
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	opts := act(os.Args[1])
	opts.Log = os.Stdout
	res, err := Open(os.Args[0]).Solve(ctx, problem(2), opts)
	fmt.Println(res.Status, res.X, err)
}

func openFake(t testing.TB, role string) *Client {
	t.Helper()
	t.Setenv(roleEnv, role)
	exe, err := os.Executable()
	require.NoError(t, err)
	c := Open(exe)
	t.Cleanup(c.Close)
	return c
}

// eachTransport runs test with shared memory, where there is any, and without.
func eachTransport(t *testing.T, test func(t *testing.T, c *Client)) {
	for _, transport := range []string{"default", "stream"} {
		t.Run(transport, func(t *testing.T) {
			t.Setenv(transportEnv, transport)
			test(t, openFake(t, "plugin"))
		})
	}
}

// act returns the options that make the fake solver do something.
func act(what string) solver.Options {
	return solver.Options{Native: map[string]string{"act": what}}
}

// fake gets the gradient at twice the start, and then acts as its options say.
// Its result has its process id for the iterations.
type fake struct{}

func (fake) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	res := solver.Result{Status: solver.Solved, Iterations: os.Getpid(), X: scaled(2, p.Start)}
	if err := p.Oracles.Gradient(make([]float64, len(res.X)), res.X); err != nil {
		return res, err
	}
	switch opts.Native["act"] {
	case "probe":
		res.Message = fmt.Sprint(probe(p))
	case "echo":
		p.Oracles, opts.Log = nil, nil
		res.Message = fmt.Sprint(*p, opts)
	case "trips":
		for i := range opts.MaxIterations {
			res.X[0] = float64(i)
			_, _ = p.Oracles.Objective(res.X)
		}
	case "print":
		fmt.Println("out")
		fmt.Fprintln(os.Stderr, "err")
		fmt.Print(strings.Repeat("x", opts.MaxIterations))
	case "wait":
		fmt.Println(os.Getpid())
		<-ctx.Done()
		res.Status, res.X = solver.Interrupted, scaled(3, p.Start)
	case "hang":
		fmt.Println(os.Getpid())
		time.Sleep(time.Minute)
	case "panic":
		panic("out of cheese")
	case "exit":
		fmt.Println("giving up")
		os.Exit(0)
	case "refuse":
		return solver.Result{}, fmt.Errorf("%w: colour \xff", solver.ErrOption)
	case "short point":
		res.X = res.X[1:]
	case "no point":
		res.X = nil
	case "odd status":
		res.Status = "splendid"
	default:
		if misdeed := misdeeds[opts.Native["act"]]; misdeed != nil {
			misdeed(p, &res)
		}
	}
	return res, nil
}

// probe records what the oracles answer to a fixed series of calls.
func probe(p *solver.NLP) (record []string) {
	note := func(size int, call func(dst []float64) error) {
		dst := make([]float64, size)
		if err := call(dst); err != nil {
			record = append(record, strconv.FormatBool(errors.Is(err, solver.ErrNotFinite)))
			return
		}
		record = append(record, fmt.Sprint(dst))
	}
	o, n := p.Oracles, len(p.Start)
	for _, scale := range []float64{0, math.Copysign(0, -1), 1, 1, -1, 1.0 / 3} {
		x := scaled(scale, p.Start)
		note(n, func(dst []float64) error { return o.Jacobian(dst, x) })
		note(1, func(dst []float64) (err error) { dst[0], err = o.Objective(x); return err })
		note(n, func(dst []float64) error { return o.Hessian(dst, x, 2, x) })
		note(n, func(dst []float64) error { return o.Hessian(dst, x, 3, p.Start) })
		note(n, func(dst []float64) error { return o.Constraints(dst, x) })
		note(n, func(dst []float64) error { return o.Gradient(dst, x) })
	}
	return record
}

func scaled(by float64, x []float64) []float64 {
	x = slices.Clone(x)
	for i := range x {
		x[i] *= by
	}
	return x
}

// problem has n variables from 1, 2, ..., and as many rows.
func problem(n int) *solver.NLP {
	p := &solver.NLP{Oracles: &markers{}, Linear: make([]bool, n)}
	var diagonal []int32
	for i := range n {
		p.Start, diagonal = append(p.Start, float64(i+1)), append(diagonal, int32(i))
	}
	p.Lower, p.Upper = scaled(math.Inf(-1), p.Start), scaled(9, p.Start)
	p.RowLower, p.RowUpper = scaled(-5, p.Start), scaled(math.Inf(1), p.Start)
	p.Jacobian = solver.Pattern{Rows: diagonal, Cols: make([]int32, n)}
	p.Hessian = solver.Pattern{Rows: diagonal, Cols: diagonal}
	return p
}

// markers are oracles whose results show which was called, and with what. The
// objective and the Jacobian are undefined at a negative point.
type markers struct {
	onGradient func() error
}

func mark(dst, x []float64, by float64) {
	for i := range dst {
		dst[i] = by * x[i]
	}
}

func undefinedIfNegative(x []float64) error {
	if x[0] < 0 {
		return fmt.Errorf("log: %w", solver.ErrNotFinite)
	}
	return nil
}

func (*markers) Objective(x []float64) (float64, error) { return 1 / x[0], undefinedIfNegative(x) }

func (m *markers) Gradient(dst, x []float64) error {
	mark(dst, x, 3)
	if m.onGradient != nil {
		return m.onGradient()
	}
	return nil
}

func (*markers) Constraints(dst, x []float64) error {
	mark(dst, x, 5)
	return nil
}

func (*markers) Jacobian(dst, x []float64) error {
	mark(dst, x, 7)
	return undefinedIfNegative(x)
}

func (*markers) Hessian(dst, x []float64, sigma float64, y []float64) error {
	for i := range dst {
		dst[i] = sigma*x[i] + 11*y[i]
	}
	return nil
}

// pidOf runs a plain solve and returns the process that did it.
func pidOf(t *testing.T, c *Client) int {
	t.Helper()
	res, err := c.Solve(t.Context(), problem(2), solver.Options{})
	require.NoError(t, err)
	require.Equal(t, []float64{2, 4}, res.X)
	return res.Iterations
}

// writerFunc is a log that reacts to output.
type writerFunc func(text string)

func (f writerFunc) Write(p []byte) (int, error) {
	f(string(p))
	return len(p), nil
}
