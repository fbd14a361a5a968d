package meter

import "slices"

// One memory.fill or memory.copy can cover the whole memory, and nothing can interrupt it.
// So each is replaced by a call to a function that does the same in chunks, and burns fuel
// for each chunk. If a range is out of bounds, some chunks may be written before the trap.
// Nobody can tell, because an instance that has trapped is discarded.

const chunkBytes = 64 << 10

// The parameters of both functions. For a fill, the source is the byte to write.
const (
	paramTarget = iota
	paramSource
	paramLength
)

var (
	memoryFill = []byte{prefixMisc, miscMemoryFill, 0}
	memoryCopy = []byte{prefixMisc, miscMemoryCopy, 0, 0}
)

func (m meter) fillBody() []byte {
	chunk := slices.Concat(get(paramTarget), get(paramSource), constant(chunkBytes), memoryFill, advance(paramTarget))
	return m.chunked(chunk, memoryFill)
}

// copyBody copies from the end if the target lies above the source, so that overlapping
// bytes are read before they are overwritten.
func (m meter) copyBody() []byte {
	lastChunk := func(param uint32) []byte { return slices.Concat(get(param), get(paramLength), []byte{opI32Add}) }
	chunk := slices.Concat(
		get(paramTarget), get(paramSource), []byte{opI32GtU, opIf, typeNone},
		lastChunk(paramTarget), lastChunk(paramSource), constant(chunkBytes), memoryCopy,
		[]byte{opElse},
		get(paramTarget), get(paramSource), constant(chunkBytes), memoryCopy, advance(paramTarget), advance(paramSource),
		[]byte{opEnd},
	)
	return m.chunked(chunk, memoryCopy)
}

// chunked returns the body of this function:
//
//	for length > chunkBytes {
//		length -= chunkBytes
//		chunk
//	}
//	operation(target, source, length)
func (m meter) chunked(chunk, operation []byte) []byte {
	return slices.Concat(
		[]byte{noLocals, opLoop, typeNone},
		get(paramLength), constant(chunkBytes), []byte{opI32GtU, opIf, typeNone},
		get(paramLength), constant(chunkBytes), []byte{opI32Sub}, instruction(opLocalSet, paramLength),
		m.burn(constant(chunkBytes>>unitShift)...), chunk,
		instruction(opBr, 1), []byte{opEnd, opEnd},
		m.burn(opLocalGet, paramLength, opI32Const, unitShift, opI32ShrU),
		get(paramTarget), get(paramSource), get(paramLength), operation, []byte{opEnd},
	)
}

func get(param uint32) []byte { return instruction(opLocalGet, param) }

// advance moves an address on by one chunk.
func advance(param uint32) []byte {
	return slices.Concat(get(param), constant(chunkBytes), []byte{opI32Add}, instruction(opLocalSet, param))
}
