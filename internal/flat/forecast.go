package flat

// A forecast sizes a model from its first rows, which saves copying it each time it doubles.
type forecast struct {
	before  size // the first row
	pending int  // entries of constraints until the sample is complete
}

const (
	// The sample is one part in this many of all entries.
	sampleShare = 16
	// The rows that follow it may be far simpler, so it can raise the room by at most this factor.
	boldest = 8
)

func (m *Model) startForecast() {
	entries := 0
	for i := range m.Written.Constraints {
		// A fault is reported when the constraint is lowered.
		shape, _ := m.Written.Constraints[i].Shape()
		entries += min(shape.Size(), 1<<30)
	}
	m.forecast = forecast{m.size(), entries / sampleShare}
}

// countEntry notes that an entry of a constraint has been lowered.
func (m *Model) countEntry() {
	if m.forecast.pending--; m.forecast.pending != 0 {
		return
	}
	now, before := m.size(), m.forecast.before
	times := min(sampleShare, boldest*now.nodes/max(now.nodes-before.nodes, 1))
	// The starts and bounds come last.
	settings := len(m.Variables)
	m.reserve(m.within(size{times*(now.nodes-before.nodes) + settings, times * (now.args - before.args), times*(now.coefs-before.coefs) + settings}))
	m.Rows = Grow(m.Rows, m.within(size{nodes: sampleShare * len(m.Rows)}).nodes)
}
