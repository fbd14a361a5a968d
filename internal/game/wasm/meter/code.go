package meter

import "slices"

const (
	opLoop      = 0x03
	opIf        = 0x04
	opElse      = 0x05
	opEnd       = 0x0b
	opBr        = 0x0c
	opCall      = 0x10
	opLocalGet  = 0x20
	opLocalSet  = 0x21
	opGlobalGet = 0x23
	opGlobalSet = 0x24
	opI32Const  = 0x41
	opI32LtS    = 0x48
	opI32GtU    = 0x4b
	opI32Add    = 0x6a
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
	checkpoint uint32 // func(), which restores the fuel
	bulk       uint32 // func(length) length, which burns fuel for a bulk operation
	fill, copy uint32 // func(target, source, length), which replace memory.fill and memory.copy
}

// burn returns code that subtracts fuel, and calls the checkpoint if it has run out. The
// amount is what the instructions in cost leave on the stack.
func (m meter) burn(cost ...byte) []byte {
	getFuel, setFuel := instruction(opGlobalGet, m.fuel), instruction(opGlobalSet, m.fuel)
	return slices.Concat(
		getFuel, cost, []byte{opI32Sub}, setFuel,
		getFuel, []byte{opI32Const, 0, opI32LtS, opIf, typeNone}, instruction(opCall, m.checkpoint), []byte{opEnd},
	)
}

func (m meter) checkpointBody() []byte {
	return slices.Concat([]byte{noLocals}, constant(fuelPerCheckpoint), instruction(opGlobalSet, m.fuel), []byte{opEnd})
}

func (m meter) bulkBody() []byte {
	return slices.Concat([]byte{noLocals}, m.burn(opLocalGet, 0, opI32Const, unitShift, opI32ShrU), []byte{opLocalGet, 0, opEnd})
}

// rewrite meters one function. Fuel is burnt on entry and at the top of each loop. Between
// those points execution only moves forward, so the function's length bounds the work done.
func (m meter) rewrite(body []byte) []byte {
	r := reader{body}
	r.locals()
	burn := m.burn(constant(uint32(1 + len(body)>>unitShift))...)
	out := slices.Concat(body[:len(body)-len(r.rest)], burn)
	for len(r.rest) > 0 {
		from := r.rest
		op, operand := r.instruction()
		code := from[:len(from)-len(r.rest)]
		switch {
		case op == opGlobalSet && operand >= m.fuel, op == opCall && operand >= m.checkpoint:
			fail("it uses a global or a function that it does not have")
		case op == prefixMisc && operand == miscTableGrow:
			fail("it uses table.grow, which would escape the limit on memory")
		case op == prefixMisc && operand == miscMemoryFill:
			code = instruction(opCall, m.fill)
		case op == prefixMisc && operand == miscMemoryCopy:
			code = instruction(opCall, m.copy)
		case op == prefixMisc && isBulk(operand):
			out = append(out, instruction(opCall, m.bulk)...)
		}
		out = append(out, code...)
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
