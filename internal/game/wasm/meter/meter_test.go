package meter

import (
	"bytes"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tetratelabs/wazero"
)

func sectionOf(id byte, body string) string { return string(appendSized([]byte{id}, []byte(body))) }

// functionsOf returns the sections for functions without parameters or results, which share one body.
func functionsOf(count int, body string) string {
	counted := func(item []byte) string { return string(number(uint32(count))) + string(bytes.Repeat(item, count)) }
	return sectionOf(sectionType, "\x01\x60\x00\x00") + sectionOf(sectionFunction, counted([]byte{0})) +
		sectionOf(sectionCode, counted(appendSized(nil, []byte(body))))
}

func moduleOf(sections string) []byte { return slices.Concat(preamble, []byte(sections)) }

func validate(t *testing.T, module []byte) error {
	wasm := wazero.NewRuntimeWithConfig(t.Context(), wazero.NewRuntimeConfigInterpreter())
	defer wasm.Close(t.Context())
	_, err := wasm.CompileModule(t.Context(), module)
	return err
}

func allocatedBy(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// With the largest count in place of this one, the allocation would end the whole process.
func TestADamagedCountAllocatesNothing(t *testing.T) {
	many := string(number(4 << 20))
	names := func(id byte, body string) string { return sectionOf(sectionCustom, "\x04name"+sectionOf(id, body)) }
	for name, sections := range map[string]string{
		"parameters":          sectionOf(sectionType, "\x01\x60"+many),
		"results":             sectionOf(sectionType, "\x01\x60\x00"+many),
		"an export's name":    sectionOf(sectionExport, "\x01"+many),
		"elements":            sectionOf(sectionElement, "\x01\x00\x41\x00\x0b"+many),
		"element expressions": sectionOf(sectionElement, "\x01\x05\x70"+many),
		"data":                sectionOf(sectionData, "\x01\x01"+many),
		"the module's name":   names(0, many),
		"function names":      names(1, many),
		"local names":         names(2, "\x01\x00"+many),
		"locals":              functionsOf(300, "\x01"+string(number(maxLocals))+"\x7f\x0b"),
	} {
		allocated := allocatedBy(func() {
			if metered, _, err := Add(moduleOf(sections)); err == nil {
				_ = validate(t, metered)
			}
		})
		assert.Less(t, allocated, uint64(2<<20), name)
	}
}

// wazero reads a type index after this block type. Read as an instruction, it could hide a loop.
func TestABlockTypeOfALaterStandardIsRefusedInAnySpelling(t *testing.T) {
	for _, blockType := range []string{"\x63", "\xe3\x7f"} {
		_, _, err := Add(moduleOf(functionsOf(1, "\x00\x02"+blockType+"\x00\x00\x0b\x1a\x0b")))
		assert.ErrorContains(t, err, "not of WebAssembly 2.0")
	}
}

// wazero is the oracle: a function that it accepts must still be valid when it is metered.
func FuzzMeteredCodeStaysValid(f *testing.F) {
	f.Add([]byte("\x03\x40\x0c\x00\x0b"))
	f.Add([]byte("\x41\x00\x41\x00\x41\x09\xfc\x0b\x00"))
	f.Add([]byte("\x02\x7f\x41\x01\x41\x00\x0e\x01\x00\x00\x0b\xfd\x11\xfd\xa0\x01\x1a"))
	f.Fuzz(func(t *testing.T, code []byte) {
		sections := functionsOf(1, "\x01\x02\x7f"+string(code)+"\x0b")
		codeAt := len(functionsOf(1, "")) - len(sectionOf(sectionCode, "\x01\x00"))
		module := moduleOf(sections[:codeAt] + sectionOf(sectionMemory, "\x01\x00\x01") + sections[codeAt:])
		metered, _, err := Add(module)
		if err == nil && validate(t, module) == nil {
			require.NoError(t, validate(t, metered))
		}
	})
}

func FuzzAModuleCostsMemoryInProportionToItsSize(f *testing.F) {
	f.Add([]byte(functionsOf(2, "\x00\x03\x40\x0b\x0b") + sectionOf(sectionCustom, "\x04name\x01\x04\x01\x00\x01f")))
	f.Add([]byte(sectionOf(sectionTable, "\x01\x70\x00\x01") + sectionOf(sectionElement, "\x01\x04\x41\x00\x0b\x01\xd0\x70\x0b")))
	f.Add([]byte(sectionOf(sectionMemory, "\x01\x00\x01") + sectionOf(sectionExport, "\x01\x01m\x02\x00") +
		sectionOf(sectionData, "\x01\x00\x41\x00\x0b\x02hi")))
	f.Fuzz(func(t *testing.T, sections []byte) {
		metered, _, err := Add(moduleOf(string(sections)))
		if err != nil {
			return
		}
		allocated := allocatedBy(func() { _ = validate(t, metered) })
		require.Less(t, allocated, uint64(1+len(sections))<<20)
	})
}
