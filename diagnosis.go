package nlpx

import (
	"github.com/nlpx-go/nlpx/internal/explain"
)

// A Diagnosis says why a solve ended without an answer. It has conflicts, runaways or an invalid number.
type Diagnosis struct {
	// Conflicts are separate reasons why no point is feasible. MoreConflicts
	// counts those that were seen but are left out.
	Conflicts     []Conflict
	MoreConflicts int
	// Runaways make the problem unbounded. MoreRunaways counts those left out.
	Runaways     []Runaway
	MoreRunaways int
	// Invalid is the operation that stopped the solver, or nil.
	Invalid *InvalidNumber
}

// A Conflict is a set of requirements that cannot all hold.
type Conflict struct {
	Members []ConflictMember
	// More counts the members that are left out.
	More int
	// Global says that they hold together nowhere, because they are linear or
	// the problem is convex. Otherwise that is known only near the last point.
	Global bool
	// Minimal says that each constraint and bound was shown to be needed.
	Minimal bool
}

// A ConflictMember is one entry of a constraint, of a variable's bound or of an atom's domain.
type ConflictMember struct {
	Kind MemberKind
	// Name is the label, which may be empty, the variable's name or the expression.
	Name string
	// Index has the subscripts of the entry. It is nil for a scalar, or if they are unknown.
	Index []int
	// Pass counts from 0 the constraints that one statement made in a loop. It is -1 outside one.
	Pass int
	// Source is nil if the place is unknown.
	Source *Source
	// Violation is by how much it is missed at the result's point, or 0 within the tolerance.
	Violation float64
}

// MemberKind says what a [ConflictMember] is an entry of.
type MemberKind string

// The kinds of member.
const (
	ConstraintMember MemberKind = "constraint"
	LowerBoundMember MemberKind = "lower bound"
	UpperBoundMember MemberKind = "upper bound"
	DomainMember     MemberKind = "domain"
)

// A Runaway is an entry of a variable whose movement improves the objective without end.
type Runaway struct {
	Name string
	// Index is nil for a scalar.
	Index []int
	// Direction is 1 or -1.
	Direction int
	// Value is the entry at the last point. Limit is where it is going: an
	// infinity, or a bound at which the objective has a pole.
	Value, Limit float64
}

// An InvalidNumber is the first operation that gave NaN or an infinity.
type InvalidNumber struct {
	// Atom is an atom's name, "*" for a product or "+" for a weighted sum. Expression is the text around it.
	Atom, Expression string
	// Index has the subscripts of the expression's entry. It is nil for a scalar, or if they are unknown.
	Index []int
	// Source is nil if the place is unknown.
	Source *Source
	// Arguments are the values that the atom took. A sum has only the size of the largest.
	Arguments []float64
	// Derivative is 0 if the value is not finite, or else the order of the derivative that is not.
	Derivative int
}

func diagnosisOf(found *explain.Diagnosis) *Diagnosis {
	if found == nil {
		return nil
	}
	d := &Diagnosis{MoreConflicts: found.MoreConflicts, MoreRunaways: found.MoreRunaways, Invalid: (*InvalidNumber)(found.Invalid)}
	for _, c := range found.Conflicts {
		conflict := Conflict{More: c.More, Global: c.Global, Minimal: c.Minimal}
		for _, m := range c.Members {
			conflict.Members = append(conflict.Members, ConflictMember{
				Kind: MemberKind(m.Kind), Name: m.Name, Index: m.Index, Pass: m.Pass, Source: m.Source, Violation: m.Violation,
			})
		}
		d.Conflicts = append(d.Conflicts, conflict)
	}
	for _, r := range found.Runaways {
		d.Runaways = append(d.Runaways, Runaway(r))
	}
	return d
}
