// Package headroom gives a server more heap or more threads than the runtime would, where
// the defaults slow it down.
package headroom

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	// headroomBytes is how far the heap of a busy process may grow between collections, at least.
	headroomBytes = 64 << 20

	// A process is busy once it allocates busyBytes in an interval, until it has not for calmTime.
	interval  = 250 * time.Millisecond
	busyBytes = 4 << 20
	calmTime  = time.Second
	// A percentage that suited a small heap is far too much once the heap has grown, so a
	// raised one is looked at this often.
	recheckInterval = 20 * time.Millisecond

	// These are the runtime's default for GOGC, and the heap below which it does not collect.
	defaultPercent = 100
	minHeapBytes   = 4 << 20
)

// Keep lets a busy process with a small heap collect its garbage less often, until ctx ends.
// It returns the extra memory to the system whenever the process calms down.
//
// Go collects whenever the heap has doubled. A server that keeps 20 MB and discards 200 MB a
// second does so ten times a second, and each time shrinks stacks that must then grow again.
// A higher GOGC would mend that, but would also multiply a large heap, and an idle one.
//
// Keep does nothing if GOGC is set, or if the program has chosen a percentage of its own.
// GOMEMLIMIT still holds. The setting is the whole process's, so only a command should call it.
func Keep(ctx context.Context) {
	if os.Getenv("GOGC") != "" || currentPercent() != defaultPercent {
		return
	}
	defer debug.SetGCPercent(defaultPercent)
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	var busyUntil time.Time
	for allocated, percent := readHeap().allocated, defaultPercent; ; {
		var recheck <-chan time.Time
		if percent != defaultPercent {
			recheck = time.After(recheckInterval)
		}
		select {
		case <-ticker.C:
			before := allocated
			allocated = readHeap().allocated
			if allocated-before >= busyBytes {
				busyUntil = time.Now().Add(calmTime)
			}
		case <-recheck:
		case <-ctx.Done():
			return
		}

		busy, wanted := time.Now().Before(busyUntil), defaultPercent
		if busy {
			wanted = max(defaultPercent, int(100*headroomBytes/max(readHeap().kept, minHeapBytes)))
		}
		if wanted == percent {
			continue
		}
		percent = wanted
		debug.SetGCPercent(percent)
		if !busy {
			debug.FreeOSMemory()
		}
	}
}

func currentPercent() int {
	samples := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	metrics.Read(samples)
	return int(samples[0].Value.Uint64())
}

// heapSizes are in bytes: all that was ever allocated, and what GOGC is a percentage of.
type heapSizes struct{ allocated, kept uint64 }

func readHeap() heapSizes {
	samples := []metrics.Sample{
		{Name: "/gc/heap/allocs:bytes"}, {Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/stack:bytes"}, {Name: "/gc/scan/globals:bytes"},
	}
	metrics.Read(samples)
	sizes := heapSizes{allocated: samples[0].Value.Uint64()}
	for _, sample := range samples[1:] {
		sizes.kept += sample.Value.Uint64()
	}
	return sizes
}
