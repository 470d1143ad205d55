package schema

import "encoding/binary"

// Plain is what remains to be read of a value in plain form. Its methods panic if it is cut short.
type Plain []byte

// Take reads n bytes, without copying them.
func (p *Plain) Take(n int) []byte {
	rest := *p
	*p = rest[n:]
	return rest[:n:n]
}

// Uint reads an integer of at most eight bytes.
func (p *Plain) Uint(size int) uint64 {
	var wide [8]byte
	copy(wide[:], p.Take(size))
	return binary.LittleEndian.Uint64(wide[:])
}

// Count reads how many elements a vector or a list has.
func (p *Plain) Count(t *Type) int {
	if t.Kind == Vector {
		return t.Length
	}
	count := p.Uint(8)
	if count > uint64(len(*p)) {
		panic("a list in plain form counts more elements than follow")
	}
	return int(count)
}

// Bitlist reads a bitlist as Go's SSZ libraries hold one: its bits, and then a set bit.
func (p *Plain) Bitlist() []byte {
	count := int(p.Uint(8))
	packed := p.Take((count + 7) / 8)
	held := make([]byte, count/8+1)
	copy(held, packed)
	held[count/8] |= 1 << (count % 8)
	return held
}
