package graph

// A memo remembers the entries of a node that were built. It takes room in
// proportion to their number, however large the node.
type memo struct {
	// Both hold 1 + the scalar, at the entry's place in the node's support.
	few map[int]Scalar
	all []Scalar
}

func (m *memo) get(k int) (Scalar, bool) {
	if m.all != nil {
		return m.all[k] - 1, m.all[k] != 0
	}
	s := m.few[k]
	return s - 1, s != 0
}

// put returns the room that it took, in slots.
func (m *memo) put(k int, s Scalar, count int) (room int) {
	// A map entry costs about as much time as clearing this many slots.
	const slotsPerEntry = 64
	if m.all == nil && count <= slotsPerEntry*(len(m.few)+1) {
		m.all = make([]Scalar, count)
		for k, s := range m.few {
			m.all[k] = s
		}
		m.few, room = nil, count
	}
	if m.all != nil {
		m.all[k] = s + 1
		return room
	}
	if m.few == nil {
		m.few = map[int]Scalar{}
	}
	m.few[k] = s + 1
	const roomPerEntry = 10
	return roomPerEntry
}

// A table finds what is known of a node by its serial number. Nodes that are
// used together were mostly made together, so pages of neighbouring numbers
// stay in the cache where a map of single nodes would not.
type table[T any] struct {
	pages  map[uint64]*page[T]
	recent [16]*page[T]
}

const pageSize = 127

type page[T any] struct {
	number uint64
	slots  [pageSize]T
}

func (t *table[T]) slot(n *Node) *T {
	number := n.serial / pageSize
	p := t.recent[number%uint64(len(t.recent))]
	if p == nil || p.number != number {
		p = t.turnTo(number)
	}
	return &p.slots[n.serial-number*pageSize]
}

func (t *table[T]) turnTo(number uint64) *page[T] {
	p := t.pages[number]
	if p == nil {
		if t.pages == nil {
			t.pages = map[uint64]*page[T]{}
		}
		p = &page[T]{number: number}
		t.pages[number] = p
	}
	t.recent[number%uint64(len(t.recent))] = p
	return p
}
