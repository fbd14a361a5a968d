package meter

import "slices"

const (
	opLoop      = 0x03
	opIf        = 0x04
	opEnd       = 0x0b
	opCall      = 0x10
	opLocalGet  = 0x20
	opGlobalGet = 0x23
	opGlobalSet = 0x24
	opI32Const  = 0x41
	opI32LtS    = 0x48
	opI32Sub    = 0x6b
	opI32ShrU   = 0x76
	prefixMisc  = 0xfc
	prefixSIMD  = 0xfd

	typeI32      = 0x7f
	typeFunc     = 0x60
	typeNone     = 0x40
	mutable      = 1
	kindFunction = 0
	noLocals     = 0
)

// meter holds the indices of what was added to a module.
type meter struct {
	fuel       uint32 // a global
	checkpoint uint32 // func(), which fills the tank
	bulk       uint32 // func(length) length, which burns fuel for a bulk operation
}

// burn returns code that burns the fuel that cost leaves on the stack.
func (m meter) burn(cost ...byte) []byte {
	get, set := instruction(opGlobalGet, m.fuel), instruction(opGlobalSet, m.fuel)
	return slices.Concat(
		get, cost, []byte{opI32Sub}, set,
		get, []byte{opI32Const, 0, opI32LtS, opIf, typeNone}, instruction(opCall, m.checkpoint), []byte{opEnd},
	)
}

func (m meter) checkpointBody() []byte {
	return slices.Concat([]byte{noLocals}, constant(tank), instruction(opGlobalSet, m.fuel), []byte{opEnd})
}

func (m meter) bulkBody() []byte {
	return slices.Concat([]byte{noLocals}, m.burn(opLocalGet, 0, opI32Const, unitShift, opI32ShrU), []byte{opLocalGet, 0, opEnd})
}

// rewrite meters one function. Between two burns it only moves forward, so its
// length bounds the work that each must pay for.
func (m meter) rewrite(body []byte) []byte {
	r := reader{body}
	r.locals()
	burn := m.burn(constant(uint32(1 + len(body)>>unitShift))...)
	out := slices.Concat(body[:len(body)-len(r.rest)], burn)
	for len(r.rest) > 0 {
		from := r.rest
		op, operand := r.instruction()
		switch {
		case op == opGlobalSet && operand >= m.fuel, op == opCall && operand >= m.checkpoint:
			fail("it uses a global or a function that it does not have")
		case op == prefixMisc && operand == miscTableGrow:
			fail("it uses table.grow, which would escape the limit on memory")
		case op == prefixMisc && isBulk(operand):
			out = append(out, instruction(opCall, m.bulk)...)
		}
		out = append(out, from[:len(from)-len(r.rest)]...)
		if op == opLoop {
			out = append(out, burn...)
		}
	}
	return out
}

func instruction(op byte, index uint32) []byte { return append([]byte{op}, number(index)...) }

// constant is i32.const, whose operand is signed.
func constant(n uint32) []byte {
	code := instruction(opI32Const, n)
	if last := &code[len(code)-1]; *last&0x40 != 0 {
		*last |= 0x80
		code = append(code, 0)
	}
	return code
}
