package canon

import (
	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/flat"
)

// nominalOfUnknown returns the typical size that the user gave to an unknown of the model, or 0 for none.
func (in *Instance) nominalOfUnknown(unknown int) float64 {
	m := in.p.Model
	if id := m.Unknowns[unknown].Nominal; id != flat.None {
		return in.constants[id]
	}
	return backstage.NominalsOf(m.Written).Unknowns[unknown]
}

// nominalOfRow is nominalOfUnknown for the Body of one of the model's Rows.
func (in *Instance) nominalOfRow(modelRow int) float64 {
	m := in.p.Model
	return backstage.NominalsOf(m.Written).Constraints[int(m.Rows[modelRow].Constraint)]
}

// nominalOfObjective is nominalOfUnknown for the objective.
func (in *Instance) nominalOfObjective() float64 {
	return backstage.NominalsOf(in.p.Model.Written).Objective
}
