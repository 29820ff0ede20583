package autodiff

import "github.com/nlpx-go/nlpx/internal/flat"

// An instruction sets the slot of out to c + a·b, or to c - a·b if out is negated.
type instruction struct {
	out     ref
	c, a, b slot
}

// A stream is straight-line code. It grows by segments, and so is never copied.
type stream struct {
	segments []segment
	tail     []instruction // runs last
	before   int           // the number of instructions before the tail
}

// A segment runs its code, and then its filling if that has a tally.
type segment struct {
	code []instruction
	filling
}

// A filling has a tally fill n slots from out on.
type filling struct {
	tally *tally
	out   slot
	n     int32
}

func (s *stream) emit(in instruction) {
	if len(s.tail) == cap(s.tail) {
		s.renewTail()
	}
	s.tail = append(s.tail, in)
}

func (s *stream) size() int { return s.before + len(s.tail) }

func (s *stream) renewTail() {
	const longest = 1 << 13
	s.endSegment(filling{})
	s.tail = make([]instruction, 0, min(s.before+8, longest))
}

// endSegment puts a filling after the code so far.
func (s *stream) endSegment(f filling) {
	if s.before = s.size(); f.tally != nil {
		s.before += len(f.tally.runs) + len(f.tally.updates)
	}
	checkSize(s.before)
	flat.Push(&s.segments, segment{s.tail, f})
	s.tail = s.tail[len(s.tail):]
}
