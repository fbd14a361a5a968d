// Package meter rewrites a WebAssembly module so that it cannot run for long
// without calling a checkpoint, where the host may pause or stop it.
//
// Go cannot preempt compiled guest code, so a guest that does not come back
// stalls the garbage collector and with it the process. wazero's own remedy,
// WithCloseOnContextDone, leaves the guest at every turn of every loop, which
// makes a Go guest five times slower, and never sees recursion without a loop.
//
// A metered module instead burns fuel on entering a function, on each turn of a
// loop, and for each bulk copy, and calls the checkpoint when it has none left.
// All additions go last in their sections, so no index changes.
package meter

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

const (
	// fuelPerCheckpoint is the fuel between two checkpoints: about 0.1 ms of ordinary code.
	fuelPerCheckpoint = 20_000
	// A unit of fuel pays for 1<<unitShift bytes of code to run, or of data to copy.
	unitShift = 8

	maxTableEntries = 1 << 20
	maxLocals       = 50_000
)

const (
	sectionCustom    = 0
	sectionType      = 1
	sectionImport    = 2
	sectionFunction  = 3
	sectionTable     = 4
	sectionMemory    = 5
	sectionGlobal    = 6
	sectionExport    = 7
	sectionStart     = 8
	sectionElement   = 9
	sectionCode      = 10
	sectionData      = 11
	sectionDataCount = 12
)

var (
	preamble     = []byte("\x00asm\x01\x00\x00\x00")
	sectionOrder = []byte{
		sectionType, sectionImport, sectionFunction, sectionTable, sectionMemory, sectionGlobal,
		sectionExport, sectionStart, sectionElement, sectionDataCount, sectionCode, sectionData, sectionCustom,
	}
)

// section is the body of a section. Most begin with a count of their items; the
// others begin with another number, which is kept the same way.
type section struct {
	count uint32
	items []byte
}

func (s *section) add(item ...byte) (index uint32) {
	s.count, s.items = s.count+1, slices.Concat(s.items, item)
	return s.count - 1
}

// Add returns the module with metering, and the index of its checkpoint function.
// It checks only what it must; the result has yet to be validated.
func Add(module []byte) (metered []byte, checkpoint uint32, err error) {
	defer catch(&err)
	if !bytes.HasPrefix(module, preamble) {
		return nil, 0, errors.New("it does not begin as a WebAssembly module does")
	}
	sections := split(module[len(preamble):])
	checkCounts(sections)
	checkTables(sections[sectionTable])
	imported := countImports(sections[sectionImport])
	types, functions, code := sections[sectionType], sections[sectionFunction], sections[sectionCode]
	if functions.count != code.count {
		fail("it declares %d functions and defines %d", functions.count, code.count)
	}

	var m meter
	m.fuel = sections[sectionGlobal].add(typeI32, mutable, opI32Const, 0, opEnd)
	m.checkpoint = imported + functions.add(number(types.add(typeFunc, 0, 0))...)
	m.bulk = imported + functions.add(number(types.add(typeFunc, 1, typeI32, 1, typeI32))...)
	// The chunked functions are valid only in a module that has a memory.
	hasMemory := sections[sectionMemory].count > 0
	if hasMemory {
		chunkedType := number(types.add(typeFunc, 3, typeI32, typeI32, typeI32, 0))
		m.fill = imported + functions.add(chunkedType...)
		m.copy = imported + functions.add(chunkedType...)
	}
	bodies := reader{code.items}
	code.items = make([]byte, 0, len(code.items)*5/4)
	for range code.count {
		code.items = appendSized(code.items, m.rewrite(bodies.sized()))
	}
	code.add(appendSized(nil, m.checkpointBody())...)
	code.add(appendSized(nil, m.bulkBody())...)
	if hasMemory {
		code.add(appendSized(nil, m.fillBody())...)
		code.add(appendSized(nil, m.copyBody())...)
	}

	metered = slices.Clone(preamble)
	for _, id := range sectionOrder {
		if s := sections[id]; s.items != nil {
			metered = appendSized(append(metered, id), append(number(s.count), s.items...))
		}
	}
	return metered, m.checkpoint, nil
}

// split returns every section by its id, empty if the module has none. Of the
// custom ones it keeps the names, for stack traces.
func split(data []byte) map[byte]*section {
	sections := make(map[byte]*section)
	for _, id := range sectionOrder {
		sections[id] = new(section)
	}
	for r := (reader{data}); len(r.rest) > 0; {
		id, body := r.byte(), reader{r.sized()}
		if id == sectionCustom && !bytes.HasPrefix(body.rest, []byte("\x04name")) {
			continue
		}
		s := sections[id]
		if s == nil || s.items != nil {
			fail("section %d is unknown or comes twice", id)
		}
		s.count, s.items = body.number(), body.rest
		// wazero would allocate room for that many items before noticing that they are missing.
		if id != sectionStart && id != sectionDataCount && uint64(s.count) > uint64(len(s.items)) {
			fail("section %d is too short for its %d items", id, s.count)
		}
	}
	return sections
}

// countImports returns the number of imported functions. It refuses any other kind of
// import, since the host offers none.
func countImports(imports *section) uint32 {
	r := reader{imports.items}
	for range imports.count {
		from, name, kind := r.sized(), r.sized(), r.byte()
		if kind != kindFunction {
			fail("it imports %.40q from %.40q, which is not a function", name, from)
		}
		r.number()
	}
	return imports.count
}

// checkTables bounds tables, which the limit on memory does not cover.
func checkTables(tables *section) {
	r, entries := reader{tables.items}, uint64(0)
	for range tables.count {
		r.valueType()
		hasMax := r.byte()&1 != 0
		entries += uint64(r.number())
		if entries > maxTableEntries {
			fail("its tables have more than %d entries", maxTableEntries)
		}
		if hasMax {
			r.number()
		}
	}
}

func number(n uint32) []byte { return binary.AppendUvarint(nil, uint64(n)) }

func appendSized(to, data []byte) []byte {
	return append(binary.AppendUvarint(to, uint64(len(data))), data...)
}

// malformed carries an error from deep in the module to [Add].
type malformed struct{ error }

func fail(format string, args ...any) { panic(malformed{fmt.Errorf(format, args...)}) }

func catch(err *error) {
	recovered := recover()
	switch cause := recovered.(type) {
	case nil:
	case malformed:
		*err = cause.error
	default:
		panic(cause)
	}
}
