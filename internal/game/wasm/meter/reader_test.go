package meter

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// If an operand were misread, a loop could go unmetered. Here each looks like one.
func TestEachInstructionIsReadWhole(t *testing.T) {
	for name, code := range map[string]string{
		"nop":               "\x01",
		"block of a type":   "\x02\x03",
		"block of a value":  "\x02\x7b",
		"br_table":          "\x0e\x02\x03\x83\x03\x03",
		"call_indirect":     "\x11\x03\x03",
		"select with types": "\x1c\x01\x7f",
		"table.set":         "\x26\x03",
		"i64.store32":       "\x3e\x03\x83\x03",
		"least i64":         "\x42" + strings.Repeat("\x80", 9) + "\x7f",
		"f32.const":         "\x43\x03\x83\x03\x83",
		"f64.const":         "\x44" + strings.Repeat("\x03", 8),
		"i64.extend32_s":    "\xc4",
		"ref.null":          "\xd0\x70",
		"trunc_sat":         "\xfc\x07",
		"memory.init":       "\xfc\x08\x03\x00",
		"data.drop":         "\xfc\x09\x03",
		"table.fill":        "\xfc\x11\x03",
		"v128.store":        "\xfd\x0b\x03\x03",
		"i8x16.shuffle":     "\xfd\x0d" + strings.Repeat("\x03", 16),
		"replace_lane":      "\xfd\x22\x03",
		"load8_lane":        "\xfd\x54\x00\x03\x03",
		"load64_zero":       "\xfd\x5d\x03\x03",
		"i32x4.add":         "\xfd\xae\x01",
	} {
		r := reader{[]byte(code + "next")}
		r.instruction()
		assert.Equal(t, "next", string(r.rest), name)
	}
}

func TestConstantsAreSigned(t *testing.T) {
	assert.Equal(t, "\x41\x3f", string(constant(63)))
	assert.Equal(t, "\x41\xc0\x00", string(constant(64)))
	assert.Equal(t, "\x41\x80\xc0\x00", string(constant(8192)))
}
