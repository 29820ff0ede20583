package resultfile

import (
	"bytes"
	"encoding/json"

	"github.com/nlpx-go/nlpx/internal/engine"
)

type stateList struct {
	name   string
	values *[]float64
}

// stateLists names the lists of a state, as all forms do.
func stateLists(s *engine.State) []stateList {
	return []stateList{{"point", &s.X}, {"rows", &s.Y}, {"lower", &s.ZLower}, {"upper", &s.ZUpper}}
}

func (e *encoder) state(s *engine.State) {
	e.object(func() {
		e.key("fingerprint").text(s.Fingerprint)
		for _, list := range stateLists(s) {
			e.key(list.name).list(func() {
				for _, v := range *list.values {
					e.number(v)
				}
			})
		}
		e.key("barrier").number(s.Barrier)
	})
}

// decodeState has no error to give: another version may write a state in
// another form, and the variables still make a start.
func decodeState(text json.RawMessage) *engine.State {
	if text == nil || string(text) == "null" {
		return nil
	}
	var s struct {
		Fingerprint               string
		Point, Rows, Lower, Upper []float64
		Barrier                   float64
	}
	// Package json would read a null as zero.
	if bytes.Contains(text, []byte("null")) || json.Unmarshal(text, &s) != nil {
		return &engine.State{}
	}
	return &engine.State{Fingerprint: s.Fingerprint, X: s.Point, Y: s.Rows, ZLower: s.Lower, ZUpper: s.Upper, Barrier: s.Barrier}
}
