package autodiff

// A slot is a place in the workspace.
type slot int32

// A ref stands for the number in a slot, or for its negative, so that a change
// of sign costs no instruction. From its lowest bit up it holds the sign, the stage and the slot.
type ref uint32

const negated ref = 1

const slotShift = 3

// A stage says when a slot gets its number. The latest of several is their bitwise or.
type stage uint8

const (
	whenCompiled  stage = 0b00
	whenBound     stage = 0b01
	whenEvaluated stage = 0b11
)

// The workspace starts with a page that has these two numbers, and then the variables.
const (
	zero          ref  = 0
	one           ref  = 1 << slotShift
	firstVariable slot = pageSize
)

func (s slot) known(when stage) ref { return ref(s)<<slotShift | ref(when)<<1 }

func (r ref) slot() slot   { return slot(r >> slotShift) }
func (r ref) stage() stage { return stage(r>>1) & whenEvaluated }

// plus returns the ref that lies n slots on.
func (r ref) plus(n int) ref { return r + ref(n)<<slotShift }

var signs = [2]float64{1, -1}

// in returns the number that r stands for in a workspace.
func (r ref) in(w []float64) float64 { return signs[r&negated] * w[r.slot()] }
