package script

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/dop251/goja"
)

const (
	checkInterval = 5 * time.Millisecond
	// graceTime is how long an interrupted script may take to stop. Only a built-in
	// function, which cannot be interrupted, takes longer.
	graceTime = 50 * time.Millisecond
	// runtimeBytes is what the Go runtime may use on top of a script's memory.
	runtimeBytes = 16 << 20
)

// watchdog holds the calls in a worker process to their limits. It first interrupts the
// script, so that the error can name a line, and ends the process if that does not help.
type watchdog struct {
	program Program
	timer   *time.Timer

	mu       sync.Mutex
	heap     []metrics.Sample
	baseline uint64        // the heap before any script ran
	vm       *goja.Runtime // nil between calls
	began    time.Duration // these two are processor times
	stopBy   time.Duration
	breach   error
}

func newWatchdog(program Program) *watchdog {
	w := &watchdog{program: program, heap: []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}, {Name: "/gc/heap/frees:bytes"}}}
	allocated, freed := w.heapTotals()
	w.baseline = allocated - freed
	// Each call leaves a whole interpreter as garbage, so collect seldom, but in time for
	// garbage not to be mistaken for a breach.
	debug.SetGCPercent(400)
	debug.SetMemoryLimit(int64(w.baseline + program.MemoryBytes + runtimeBytes))
	w.timer = time.AfterFunc(time.Hour, w.check)
	return w
}

func (w *watchdog) begin(vm *goja.Runtime) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.vm, w.began, w.breach = vm, processorTime(), nil
	w.timer.Reset(checkInterval)
}

// end does not return if the call, too quickly to be seen, took more memory than it may.
func (w *watchdog) end() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.timer.Stop()
	if w.breach == nil {
		if err := w.checkMemory(); err != nil {
			w.giveUp(err)
		}
	}
	w.vm = nil
}

func (w *watchdog) check() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.vm == nil {
		return
	}
	now := processorTime()
	switch {
	case w.breach == nil:
		w.breach = w.checkMemory()
		if w.breach == nil && now-w.began > w.program.CallTime {
			w.breach = fmt.Errorf("it ran for more than the limit of %v", w.program.CallTime)
		}
		if w.breach != nil {
			w.vm.Interrupt(w.breach)
			w.stopBy = processorTime() + graceTime
		}
	case now > w.stopBy:
		w.giveUp(w.breach)
	}
	if now-w.began > w.program.QuickTime {
		send(tagSlow, nil) // which also ends a looping worker whose server has gone
	}
	w.timer.Reset(checkInterval)
}

func (w *watchdog) checkMemory() error {
	limit := w.baseline + w.program.MemoryBytes
	allocated, freed := w.heapTotals()
	if used := allocated - freed; limit < used && used < 2*(limit+runtimeBytes) {
		// Garbage does not count. The script runs on during the collection and makes more,
		// so what it allocates from here on is left to the next check.
		runtime.GC()
		_, freed = w.heapTotals()
	}
	if allocated > freed+limit {
		return w.program.errMemory()
	}
	return nil
}

// heapTotals returns the bytes that this process has ever allocated, and ever freed.
func (w *watchdog) heapTotals() (allocated, freed uint64) {
	metrics.Read(w.heap)
	return w.heap[0].Value.Uint64(), w.heap[1].Value.Uint64()
}

func (w *watchdog) giveUp(breach error) {
	send(tagFailure, []byte(w.program.inBuiltIn(breach).Error()))
	exit()
}
