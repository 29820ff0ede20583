package canon

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// Fingerprint identifies the structure of the smooth problem: its operations,
// and what each variable and row stands for. Numbers do not go into it, and
// nor do the order of the nodes and those out of use, which numbers can change.
func (p *Problem) Fingerprint() string {
	forms := formsOf(p.Smooth.DAG, true)
	text := make([]byte, 0, 8*(2+len(p.variables)+len(p.rows)))
	write := func(h hash) { text = binary.LittleEndian.AppendUint64(text, uint64(h)) }
	write(hash(len(p.variables)))
	write(forms[p.Smooth.Objective])
	for _, v := range p.variables {
		write(hash(v.unknown))
	}
	for i, r := range p.rows {
		write(hash(r.written).with(forms[p.Smooth.Rows[i]]))
	}
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:16])
}

// A hash is the same on every machine, as it is stored in files.
type hash uint64

// with mixes in v, by the finalizer of SplitMix64 (Steele, Lea and Flood, 2014).
func (h hash) with(v hash) hash {
	h = (h+1)*0x9e3779b97f4a7c15 + v
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}

// formsOf returns a hash of the expression of each node. That of a constant is zero, and unless they are named all variables have the same.
func formsOf(d *flat.DAG, named bool) []hash {
	forms := make([]hash, len(d.Nodes))
	inAnyOrder := func(op flat.Op, args []flat.ID) hash {
		var total hash
		for _, arg := range args {
			total += forms[arg]
		}
		return hash(op).with(total)
	}
	var ofTerms flat.ByTerms[hash]
	for i, n := range d.Nodes {
		switch id := flat.ID(i); {
		case !n.Varies:
		case n.Op == flat.Variable && !named:
			forms[id] = hash(n.Op)
		case n.Op == flat.Variable:
			forms[id] = hash(n.Op).with(hash(n.Index))
		case n.Op == flat.Dense:
			shared := ofTerms.Of(d, id)
			if *shared == 0 {
				*shared = inAnyOrder(n.Op, d.Args(id))
			}
			forms[id] = *shared
		case n.Op == flat.Call:
			forms[id] = formOfCall(d.Atom(id).Name, d.Args(id), forms)
		default:
			forms[id] = inAnyOrder(n.Op, d.Args(id))
		}
	}
	return forms
}

func formOfCall(name string, args []flat.ID, forms []hash) hash {
	h := hash(flat.Call)
	for _, letter := range name {
		h = 131*h + hash(letter)
	}
	for _, arg := range args {
		h = h.with(forms[arg])
	}
	return h
}
