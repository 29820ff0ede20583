// Package limits names the bounds on what a model may cost, which
// docs/limits.md describes. They hold for the whole process.
package limits

import (
	"fmt"
	"strconv"
	"sync/atomic"
)

// A Limit bounds one count.
type Limit struct {
	Name string
	// Most is the highest setting: beyond it an index or the stack could overflow.
	Default, Most int

	unit    string
	setting atomic.Int64 // or 0 for the default
}

// uncapped is the default of [Memory] where the system sets no cap.
const uncapped = 8e9

// room is that default in this process.
var room = withinCaps(uncapped)

// fitted lowers a count to as many things of a size in bytes as a room holds, in whole millions.
func fitted(count, size, room int) int {
	const round = 1e6
	return min(count, max(room/size/round, 1)*round)
}

// The limits.
var (
	// File bounds the bytes of one file, packed or unpacked.
	File = &Limit{Name: "file", unit: "bytes", Default: 500e6, Most: 2e9}
	// Entries bounds the numbers that one array stores.
	Entries = &Limit{Name: "entries", unit: "entries", Default: 100e6, Most: 1e9}
	// Memory bounds the bytes that reading a model file leaves in use.
	Memory = &Limit{Name: "memory", unit: "bytes", Default: room, Most: 1e12}
	// Steps bounds the work of running a model file, and that of working out the entries of expressions.
	Steps = &Limit{Name: "steps", unit: "steps", Default: 100e6, Most: 1e15}
	// Nesting bounds brackets and blocks within one another.
	Nesting = &Limit{Name: "nesting", unit: "levels", Default: 1000, Most: 20_000}
	// Recursion bounds the expressions under evaluation at once.
	Recursion = &Limit{Name: "recursion", unit: "levels", Default: 20_000, Most: 200_000}
	// Scalars bounds the variables, operations and rows of a model written out entry by entry.
	Scalars = &Limit{Name: "scalars", unit: "scalars", Default: fitted(20e6, 200, room), Most: 200e6}
	// Derivatives bounds the slots, the instructions and the entries of the derivatives.
	Derivatives = &Limit{Name: "derivatives", unit: "operations", Default: fitted(50e6, 64, room), Most: 400e6}
	// Factor bounds the numbers in the built-in solver's factorization.
	Factor = &Limit{Name: "factor", unit: "entries", Default: fitted(200e6, 32, room), Most: 1e9}
)

// All lists the limits in the order in which a model meets them.
var All = []*Limit{File, Nesting, Recursion, Steps, Memory, Entries, Scalars, Derivatives, Factor}

// Max returns the highest count that is allowed.
func (l *Limit) Max() int {
	if n := l.setting.Load(); n != 0 {
		return int(n)
	}
	return l.Default
}

// A Refusal says that a limit was passed. The caller adds the place.
type Refusal struct{ Cause, Fix string }

func (r *Refusal) Error() string { return r.Cause + "\n\tfix: " + r.Fix }

// Refuse returns the refusal of a subject, such as "the model", that needs more
// than the limit. The advice says how to need less.
func (l *Limit) Refuse(subject, advice string) *Refusal {
	return l.refusal(fmt.Sprintf("%s needs more than the limit of %s %s", subject, text(l.Max()), l.unit), advice, 0)
}

// Check returns nil if count is allowed, and otherwise a refusal that states it.
func (l *Limit) Check(count float64, subject, advice string) *Refusal {
	if count <= float64(l.Max()) {
		return nil
	}
	cause := fmt.Sprintf("%s needs %.10g %s, more than the limit of %s", subject, count, l.unit, text(l.Max()))
	return l.refusal(cause, advice, count)
}

func (l *Limit) refusal(cause, advice string, needed float64) *Refusal {
	if l.Max() == l.Most || needed > float64(l.Most) {
		return &Refusal{cause, fmt.Sprintf("%s; the limit %s cannot be raised above %s", advice, l.Name, text(l.Most))}
	}
	enough := max(4*float64(l.Max()), 2*needed)
	setting := l.Name + "=" + text(int(min(enough, float64(l.Most))))
	return &Refusal{cause, fmt.Sprintf("%s, or raise the limit with --limit %s or %s=%[2]s", advice, setting, Variable)}
}

// text writes a round count briefly, such as 25e6.
func text(n int) string {
	switch {
	case n%1e9 == 0:
		return strconv.Itoa(n/1e9) + "e9"
	case n%1e6 == 0:
		return strconv.Itoa(n/1e6) + "e6"
	}
	return strconv.Itoa(n)
}
