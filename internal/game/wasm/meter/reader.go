package meter

import (
	"encoding/binary"
	"math"
)

// reader reads the binary format of WebAssembly 2.0. It fails on anything else.
type reader struct{ rest []byte }

func (r *reader) take(n uint32) []byte {
	if uint64(n) > uint64(len(r.rest)) {
		fail("it is cut short")
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) byte() byte { return r.take(1)[0] }

func (r *reader) sized() []byte { return r.take(r.number()) }

func (r *reader) number() uint32 {
	n, size := binary.Uvarint(r.rest)
	if size <= 0 || n > math.MaxUint32 {
		fail("it is cut short, or holds a number that is too large")
	}
	r.rest = r.rest[size:]
	return uint32(n)
}

// skip passes over numbers of any width, signed or not.
func (r *reader) skip(numbers uint32) {
	for numbers > 0 {
		b := r.byte()
		if b < 0x80 {
			numbers--
		}
	}
}

func (r *reader) valueType() {
	t := r.byte()
	if (t < 0x7b || t > typeI32) && t != 0x70 && t != 0x6f {
		fail("type %#x is not of WebAssembly 2.0", t)
	}
}

func (r *reader) blockType() {
	if len(r.rest) > 0 && r.rest[0] > typeNone && r.rest[0] < 0x80 {
		r.valueType()
		return
	}
	from := r.rest
	r.skip(1)
	// A negative number in several bytes could spell a type that has an operand of its own.
	const signBit = 0x40
	if size := len(from) - len(r.rest); size > 1 && from[size-1]&signBit != 0 {
		fail("block type %#x is not of WebAssembly 2.0", from[:size])
	}
}

// locals reads a function's declarations, and returns how many locals it has.
func (r *reader) locals() (total uint64) {
	for range r.number() {
		total += uint64(r.number())
		if total > maxLocals {
			fail("a function has more than %d locals", maxLocals)
		}
		r.valueType()
	}
	return total
}

// instruction reads one instruction. The operand is the index that it names, or the second
// half of an opcode with a prefix.
func (r *reader) instruction() (op byte, operand uint32) {
	op = r.byte()
	switch {
	case op <= 0x01, op == 0x05, op == opEnd, op == 0x0f, op == 0x1a, op == 0x1b, 0x45 <= op && op <= 0xc4, op == 0xd1:
	case 0x02 <= op && op <= opIf:
		r.blockType()
	case op == 0x0c, op == 0x0d, op == opCall, opLocalGet <= op && op <= 0x26, op == 0x3f, op == 0x40, op == 0xd2:
		operand = r.number()
	case op == 0x0e: // br_table
		r.skip(r.number())
		r.skip(1)
	case op == 0x11, 0x28 <= op && op <= 0x3e: // call_indirect, loads and stores
		r.skip(2)
	case op == 0x1c: // select with types
		for range r.number() {
			r.valueType()
		}
	case op == opI32Const, op == 0x42:
		r.skip(1)
	case op == 0x43: // f32.const
		r.take(4)
	case op == 0x44: // f64.const
		r.take(8)
	case op == 0xd0: // ref.null
		r.valueType()
	case op == prefixMisc:
		operand = r.misc()
	case op == prefixSIMD:
		r.simd()
	default:
		fail("instruction %#x is not of WebAssembly 2.0", op)
	}
	return op, operand
}

const (
	miscMemoryInit = 8
	miscMemoryCopy = 10
	miscMemoryFill = 11
	miscTableInit  = 12
	miscTableCopy  = 14
	miscTableGrow  = 15
	miscTableFill  = 17
)

// isBulk reports whether the instruction's last argument is a length.
func isBulk(misc uint32) bool {
	switch misc {
	case miscMemoryInit, miscMemoryCopy, miscMemoryFill, miscTableInit, miscTableCopy, miscTableFill:
		return true
	}
	return false
}

func (r *reader) misc() (op uint32) {
	op = r.number()
	switch {
	case op == miscMemoryInit, op == miscMemoryCopy, op == miscTableInit, op == miscTableCopy:
		r.skip(2)
	case op > miscTableFill:
		fail("instruction 0xfc %#x is not of WebAssembly 2.0", op)
	case op > miscMemoryInit:
		r.skip(1)
	}
	return op
}

func (r *reader) simd() {
	op := r.byte()
	switch {
	case op <= 11, op == 92, op == 93: // loads and stores
		r.skip(2)
	case op == 12, op == 13: // const and shuffle
		r.take(16)
	case 21 <= op && op <= 34: // with a lane
		r.take(1)
	case 84 <= op && op <= 91: // loads and stores with a lane
		r.skip(2)
		r.take(1)
	case op >= 0x80: // the opcode has a second byte, which is always 1
		second := r.byte()
		if second != 1 {
			fail("instruction 0xfd %#x is not of WebAssembly 2.0", op)
		}
	}
}
