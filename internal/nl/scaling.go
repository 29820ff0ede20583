package nl

import (
	"fmt"
	"math"

	"github.com/nlpx-go/nlpx/internal/backstage"
)

const scalingSuffix = "scaling_factor"

// A factor is an entry of that suffix. As in Ipopt, the scaled item is value times the item.
type factor struct {
	on    Items
	item  int
	value float64
	place place
}

// nominals turns the factors into sizes. Of two for one item, the later counts.
func (f *File) nominals(p *problem) (n backstage.Nominals, err error) {
	if len(p.factors) > 0 {
		n.Unknowns, n.Constraints = map[int]float64{}, map[int]float64{}
	}
	for _, s := range p.factors {
		switch size := 1 / s.value; {
		case !(size > 0) || math.IsInf(size, 0):
			return n, f.badFactor(p.where, s)
		case s.on == OnVariables:
			n.Unknowns[s.item] = size
		case s.on == OnConstraints:
			n.Constraints[s.item] = size
		case s.item == 0: // the model has only the first objective
			n.Objective = size
		}
	}
	return n, nil
}

func (f *File) badFactor(where origin, s factor) error {
	item := "the objective"
	switch {
	case s.on == OnVariables:
		item = "the variable " + f.VariableNames[s.item]
	case s.on == OnConstraints:
		item = "the constraint " + f.ConstraintNames[s.item]
	case f.Objectives > 1:
		item = fmt.Sprintf("objective %d", s.item)
	}
	fault := "and must be positive and finite"
	if s.value > 0 && !math.IsInf(s.value, 0) {
		fault = "so small that its reciprocal is infinite"
	}
	return where.diagnostic(s.place, fmt.Sprintf("the %s of %s is %g, %s", scalingSuffix, item, s.value, fault),
		"give 1 over the magnitude that you expect of it, or leave it out of the suffix")
}
