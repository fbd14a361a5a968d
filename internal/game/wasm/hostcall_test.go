package wasm

import (
	"bytes"
	"math/rand"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A checkpoint is also where the scheduler and the collector get their turn, so an
// operation that the limit can interrupt cannot stall them.
func TestTheTimeLimitInterruptsOneHugeOperation(t *testing.T) {
	const size = 60 << 20
	for name, code := range map[string]string{
		"random_get":           i32(1<<16) + i32(size) + callRandom + drop,
		"memory.fill":          i32(1<<16) + i32(1) + i32(size) + fill,
		"memory.copy forward":  i32(1<<16) + i32(1<<17) + i32(size) + copyBytes,
		"memory.copy backward": i32(1<<17) + i32(1<<16) + i32(size) + copyBytes,
	} {
		in := mustInstantiate(t, code)
		_, grown := in.module.Memory().Grow(size >> 16)
		require.True(t, grown)
		_, err := in.ask(newStopwatch(maxInterval), []byte(loadRequest))
		assert.ErrorContains(t, err, "ran for more than the limit", name)
	}
}

func TestAHostCallWithAHugeListOrPathIsRefused(t *testing.T) {
	for want, code := range map[string]string{
		"fd_write with iovs_len 100000":  i32(2) + i32(1<<16) + i32(100_000) + i32(32) + callWrite + drop,
		"path_open with path_len 900000": i32(3) + i32(0) + i32(1<<16) + i32(900_000) + i32(0) + i64(2) + i64(0) + i32(0) + i32(32) + callOpen + drop,
	} {
		assert.ErrorContains(t, provoke(loadTiny(t, Limits{}, code)), want)
	}
}

func TestChunkedOperationsWriteWhatWholeOnesWould(t *testing.T) {
	const low, high, size = 10_000, 10_007, 300_001
	for name, c := range map[string]struct {
		code  string
		apply func(memory []byte)
	}{
		"fill":          {i32(low) + i32(7) + i32(size) + fill, func(m []byte) { copy(m[low:], bytes.Repeat([]byte{7}, size)) }},
		"copy forward":  {i32(low) + i32(high) + i32(size) + copyBytes, func(m []byte) { copy(m[low:], m[high:high+size]) }},
		"copy backward": {i32(high) + i32(low) + i32(size) + copyBytes, func(m []byte) { copy(m[high:], m[low:low+size]) }},
		"random_get":    {i32(low) + i32(size) + callRandom + drop, func(m []byte) { rand.New(rand.NewSource(42)).Read(m[low : low+size]) }},
	} {
		in := mustInstantiate(t, c.code)
		memory, _ := in.module.Memory().Read(0, 1<<20)
		rand.New(rand.NewSource(1)).Read(memory[low:])
		want := bytes.Clone(memory)
		c.apply(want)
		_, err := in.ask(newStopwatch(time.Hour), []byte(loadRequest))
		require.NoError(t, err, name)
		assert.True(t, bytes.Equal(want[low-1:], memory[low-1:]), name)
	}
	for _, code := range []string{i32(low) + i32(0) + i32(1<<20) + fill, i32(-1<<16) + i32(low) + i32(1<<17) + copyBytes} {
		assert.ErrorContains(t, provoke(loadTiny(t, Limits{}, code)), "out of bounds")
	}
}
