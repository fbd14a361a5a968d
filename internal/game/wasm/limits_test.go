package wasm

import (
	"encoding/binary"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const loadRequest = `{"op":"load"}`

var flagged = i32(flagAt) + loadByte

func TestAHostileCallFailsAlone(t *testing.T) {
	const outOfTime = "ran for more than the limit of 50ms"
	for name, c := range map[string]struct{ code, want string }{
		"loop":             {loop + again + end, outOfTime},
		"recursion":        {i32(60) + callFork, outOfTime},
		"bulk copies":      {loop + i32(1<<16) + i32(0) + i32(15<<16) + fill + again + end, outOfTime},
		"system calls":     {loop + i32(1<<16) + i32(1<<16) + callRandom + drop + again + end, outOfTime},
		"endless memory":   {loop + i32(1) + grow + i32(-1) + equal + when + unreachable + end + again + end, "unreachable"},
		"exit":             {i32(0) + callExit, "exit_code(0)"},
		"wild pointer":     {i32(-1) + loadByte + drop, "out of bounds"},
		"reply outside":    {replyAt(1<<20-1, 2), "outside its memory"},
		"reply too large":  {replyAt(0, 512<<10+1), "524289 bytes, and the limit is 524288"},
		"reply of nothing": {replyAt(0, 8), "cannot be read"},
	} {
		t.Run(name, func(t *testing.T) {
			// An instance that has failed is not used again, or the flag would change its answer.
			game := loadTiny(t, Limits{CallTime: 50 * time.Millisecond, MemoryMiB: 4},
				i32(9), loadByte, when, replyAt(infoAt, 1), end, i32(9), i32(1), storeByte, c.code)
			for range 2 {
				assert.ErrorContains(t, provoke(game), c.want)
				assert.NoError(t, start(game))
			}
		})
	}
}

func TestEndlessRecursionOverflowsOnlyTheGuestsStack(t *testing.T) {
	game := loadTiny(t, Limits{CallTime: time.Hour}, i32(0), callSelf)
	assert.ErrorContains(t, provoke(game), "stack overflow")
	assert.NoError(t, start(game))
}

func TestOneMatchDoesNotPayForWhatAnotherLeaked(t *testing.T) {
	game := loadTiny(t, Limits{MemoryMiB: 8}, i32(24), grow, i32(-1), equal, when, unreachable, end)
	for range 20 {
		require.NoError(t, provoke(game))
	}
}

func TestAFailureTellsWhatTheGuestPrinted(t *testing.T) {
	// A vector at 16 of the 4096 bytes from infoAt, written to standard error.
	game := loadTiny(t, Limits{}, i32(17), i32(infoAt>>8), storeByte, i32(21), i32(16), storeByte,
		i32(2), i32(16), i32(1), i32(32), callWrite, drop, unreachable)
	err := provoke(game)
	assert.ErrorContains(t, err, `it printed: {"info":`)
	assert.Less(t, len(err.Error()), 3000)
}

func mustInstantiate(t *testing.T, onLoad string) *instance {
	t.Helper()
	in, err := mustCompile(t, tiny{onLoad: onLoad}.module(), Limits{}).instantiate()
	require.NoError(t, err)
	return in
}

func TestAGuestHasNoFilesAndNoRealClock(t *testing.T) {
	const errnoAt, timeAt, firstFolder, badDescriptor = 8, 16, 3, 8
	in := mustInstantiate(t, i32(errnoAt)+
		i32(firstFolder)+i32(0)+i32(requestAt+2)+i32(2)+i32(0)+i64(2)+i64(0)+i32(0)+i32(32)+callOpen+storeByte+
		i32(0)+i64(0)+i32(timeAt)+callClock+drop)
	_, err := in.ask(newStopwatch(time.Hour), []byte(loadRequest))
	require.NoError(t, err)
	seen, _ := in.module.Memory().Read(0, 32)
	assert.EqualValues(t, badDescriptor, seen[errnoAt])
	assert.Equal(t, "2022-01-01", time.Unix(0, int64(binary.LittleEndian.Uint64(seen[timeAt:]))).UTC().Format(time.DateOnly))
}

// The guest goes on until the test sets its flag, so this test fails by hanging.
func TestABusyGuestStallsNeitherTheSchedulerNorTheCollector(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for _, code := range []string{loop + flagged + when + replyAt(0, 0) + end + again + end, i32(60) + callFork} {
		in, busy, done := mustInstantiate(t, code), make(chan struct{}), make(chan error)
		watch := newStopwatch(time.Hour)
		watch.onSlow = func() error { close(busy); return nil }
		go func() {
			_, err := in.ask(watch, []byte(loadRequest))
			done <- err
		}()
		<-busy
		runtime.GC()
		in.module.Memory().WriteByte(flagAt, 1)
		require.NoError(t, <-done)
	}
}

func TestHealthyCallsPassAnyNumberOfSlowOnes(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	p := newPool(mustCompile(t, tiny{onLoad: loop + again + end}.module(), Limits{CallTime: quickTime + time.Millisecond}).newRunner)
	accept := func([]byte) error { return nil }
	p.slow.enter() // stands for a call that is still looping
	var loopers sync.WaitGroup
	for range 8 {
		loopers.Go(func() { assert.ErrorContains(t, p.call([]byte(loadRequest), accept), "ran for more than") })
		runtime.Gosched()
		assert.NoError(t, p.call([]byte(`{"op":"start"}`), accept))
	}
	p.slow.leave()
	loopers.Wait()
	assert.Empty(t, p.quick)
	assert.Empty(t, p.slow)
}

func TestSlowCallsThatEndAreNotFailed(t *testing.T) {
	game := loadTiny(t, Limits{CallTime: time.Hour}, i32(23), callFork)
	var callers sync.WaitGroup
	for range 4 {
		callers.Go(func() { assert.NoError(t, provoke(game)) })
	}
	callers.Wait()
}

func TestWaitingForAnInstanceCostsNoTime(t *testing.T) {
	game := loadTiny(t, Limits{CallTime: 20 * time.Millisecond}, i32(15), callFork)
	var callers sync.WaitGroup
	for range 1000 {
		callers.Go(func() { assert.NoError(t, provoke(game)) })
	}
	callers.Wait()
}

func TestWaitingForAProcessorCostsLittleTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		watch := newStopwatch(time.Second)
		for range time.Second / maxInterval {
			<-time.After(time.Minute)
			require.NoError(t, watch.checkpoint())
		}
		<-time.After(time.Minute)
		assert.EqualError(t, watch.checkpoint(), "it ran for more than the limit of 1s")
	})
}
