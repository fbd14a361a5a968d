//go:build e2e && unix

package torture_test

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"
)

// recoveryLimit is how soon after the last fault has healed everything must work again.
const recoveryLimit = 15 * time.Second

// pulse stands for something that must keep going, such as a client in a room or a
// socket. It is alive if it beats or ends.
type pulse struct {
	run *run
	// waitsFor says what has not happened if it is silent.
	waitsFor string
	// prompt, if set, asks for a beat. It must not block.
	prompt func()
	// lastBeat is in Unix milliseconds, like the times of events.
	lastBeat atomic.Int64
}

func (r *run) newPulse(prompt func(), format string, args ...any) *pulse {
	p := &pulse{run: r, waitsFor: fmt.Sprintf(format, args...), prompt: prompt}
	r.pulses.Store(p, true)
	return p
}

func (p *pulse) beat(at time.Time) { p.lastBeat.Store(at.UnixMilli()) }

func (p *pulse) end() { p.run.pulses.Delete(p) }

func (p *pulse) aliveSince(moment time.Time) bool {
	_, lasts := p.run.pulses.Load(p)
	return !lasts || p.lastBeat.Load() >= moment.UnixMilli()
}

// awaitRecovery ends the run unless play goes on in good time: every client sees a new
// move in its room, every socket answers, and the queue and the leagues move on.
func (r *run) awaitRecovery(after string) {
	r.t.Helper()
	healed := time.Now()
	var silent []*pulse
	for key := range r.pulses.Range {
		p := key.(*pulse)
		silent = append(silent, p)
		if p.prompt != nil {
			p.prompt()
		}
	}
	slowest := "nothing"
	for len(silent) > 0 && time.Since(healed) < recoveryLimit {
		slowest = silent[0].waitsFor
		r.pause(20 * time.Millisecond)
		silent = slices.DeleteFunc(silent, func(p *pulse) bool { return p.aliveSince(healed) })
	}
	if len(silent) == 0 {
		r.slowestRecovery = max(r.slowestRecovery, time.Since(healed))
		r.t.Logf("%s: play went on after %v; the longest wait was for %s", after, time.Since(healed).Round(100*time.Millisecond), slowest)
		return
	}

	var waits []string
	for _, p := range silent {
		waits = append(waits, p.waitsFor)
	}
	slices.Sort(waits)
	for _, s := range r.servers {
		s.dumpGoroutines()
	}
	r.mu.Lock()
	reportSome(r, r.mishaps)
	r.mu.Unlock()
	r.t.Fatalf("%v after %s, the run still waits for:\n%s", recoveryLimit, after, strings.Join(waits, "\n"))
}
