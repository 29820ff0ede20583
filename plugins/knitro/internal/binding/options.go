package binding

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// algorithms has the short names that the option "algorithm" takes besides Knitro's own.
var algorithms = map[string]int32{"ipm": algorithmBarrier, "sqp": algorithmSQP, "alm": algorithmLagrangian}

// configure sets our defaults, then the common options, then the native ones.
func (l *library) configure(kc handle, p *solver.NLP, opts solver.Options) error {
	integers, floats := settings(p, opts)
	for id, value := range integers {
		if l.setInt(kc, id, value) != 0 {
			return l.refusedSetting(id, value)
		}
	}
	for id, value := range floats {
		if l.setFloat(kc, id, value) != 0 {
			return l.refusedSetting(id, value)
		}
	}
	// Knitro 14.1 has only the older option. If neither works, the host keeps the time.
	if seconds := opts.TimeLimit.Seconds(); seconds > 0 && l.setFloat(kc, paramMaxTime, seconds) != 0 {
		l.setFloat(kc, paramMaxTimeReal, seconds)
	}
	for _, name := range slices.Sorted(maps.Keys(opts.Native)) {
		if err := l.setNative(kc, name, opts.Native[name]); err != nil {
			return err
		}
	}
	return nil
}

func (l *library) refusedSetting(id int32, value any) error {
	return fmt.Errorf("%w: %s refused the value %v for option number %d of knitro.h", solver.ErrOption, l, value, id)
}

func settings(p *solver.NLP, opts solver.Options) (integers map[int32]int32, floats map[int32]float64) {
	integers = map[int32]int32{
		// Domains are bounds, and the functions are undefined beyond them.
		paramHonorBounds:   honorAlways,
		paramHessian:       hessianExact,
		paramHessianOfRows: 1,
		// The oracles serve one caller at a time.
		paramThreads:         1,
		paramConcurrentEvals: 0,
	}
	floats = map[int32]float64{
		paramOptTol: cmp.Or(max(0, opts.Tolerance), 1e-8),
		// Stock Knitro accepts an unscaled violation of up to 1e-3.
		paramFeasTolAbs: 1e-7,
	}
	if opts.Log == nil {
		integers[paramOutputLevel] = outputNone
	}
	if opts.MaxIterations > 0 {
		integers[paramMaxIterations] = int32(min(opts.MaxIterations, math.MaxInt32))
	}
	if hasWarmDuals(p) {
		integers[paramWarmStart] = 1
		if p.Warm.Barrier > 0 {
			floats[paramInitialBarrier] = p.Warm.Barrier
		}
	}
	return integers, floats
}

func (l *library) setNative(kc handle, name, value string) error {
	id, kind := int32(paramAlgorithm), int32(0)
	// From Knitro 15 that name is deprecated, so it is not looked up.
	known := name == "algorithm" || l.paramID(kc, name, &id) == 0
	if !known || l.paramType(kc, id, &kind) != 0 {
		meant, found := spell.Guess(name, func(other string) bool { return other == "algorithm" || l.paramID(kc, other, &id) == 0 })
		return fmt.Errorf("%w: Knitro has no option %q; %s", solver.ErrOption, name,
			spell.Advice(meant, found, `its manual lists them under "Knitro options"`))
	}
	if l.set(kc, id, kind, value) {
		return nil
	}
	hint := `see "Knitro options" in its manual`
	switch {
	case id == paramAlgorithm:
		hint = "it takes ipm, sqp, alm (from Knitro 15) or one of Knitro's own values"
	case kind == typeFloat:
		hint = "it takes a number, in the range that Knitro's manual gives"
	}
	return fmt.Errorf("%w: Knitro's option %q cannot be %q; %s", solver.ErrOption, name, value, hint)
}

// set reports whether Knitro accepts value for an option of the given type.
func (l *library) set(kc handle, id, kind int32, value string) bool {
	if algorithm, ok := algorithms[value]; ok && id == paramAlgorithm {
		return l.setInt(kc, id, algorithm) == 0
	}
	number, err := strconv.ParseFloat(value, 64)
	switch {
	case kind == typeFloat:
		return err == nil && !math.IsNaN(number) && l.setFloat(kc, id, finite(number)) == 0
	case kind == typeInteger && err == nil:
		whole := number == math.Trunc(number) && math.Abs(number) <= math.MaxInt32
		return whole && l.setInt(kc, id, int32(number)) == 0
	}
	return l.setText(kc, id, value) == 0 // text, or the name of one of an integer's values
}
