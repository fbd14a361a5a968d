//go:build e2e && unix

// Package torture_test has bots play every game by every transport while servers
// crash and connections are cut, and then audits what they saw.
package torture_test

import (
	"flag"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

var (
	seed  = flag.Uint64("seed", 1, "decides the faults and the bots' choices, but not the deals or the timing")
	kills = flag.Int("kills", 100, "how often at least the single server is killed in the middle of play")
)

// crash kills a single server in the middle of play, and starts it again.
func (r *run) crash(s *server, nth int) {
	r.letPlay(1 + r.random.IntN(120))
	if nth%25 == 10 { // it lives to enforce a deadline
		pause(r.t.Context(), 2*hastySec*time.Second)
	}
	s.end(os.Kill)
	down := time.Now()
	if nth%25 == 1 { // it stays down for longer than a short turn
		pause(r.t.Context(), 2*hastySec*time.Second)
	}
	r.noteOutage(audit.Outage{From: down, To: time.Now()})
	if nth%10 == 0 { // it dies again while it recovers
		s.launch()
		pause(r.t.Context(), time.Duration(r.random.IntN(100))*time.Millisecond)
		s.end(os.Kill)
	}
	s.start()
}

func TestASingleServerKeepsItsPromiseThroughCrashes(t *testing.T) {
	r := newRun(t)
	s := r.newServer(build(t))
	s.start()
	r.begin()
	killed := 0
	for killed < *kills || r.wantsMore() && killed < *kills+1000 {
		killed++
		r.crash(s, killed)
	}
	t.Logf("killed %d times in the middle of play, and %d times while it started", killed, killed/10)
	r.judge()
}

func TestTheAuditCatchesAServerThatBroadcastsBeforeItCommits(t *testing.T) {
	broken := func(program string) (rules []audit.Rule) {
		r := newRun(t)
		s := r.newServer(program)
		s.start()
		r.begin()
		for range 5 {
			r.letPlay(60)
			s.end(os.Kill)
			s.start()
		}
		r.stop(nil)
		r.finish()
		history := r.collect()
		// Stopped short, these cannot tell whether their last move was made.
		history.Witnesses = slices.DeleteFunc(history.Witnesses, func(w *audit.Witness) bool { return len(w.Moves) > 0 })
		for _, violation := range audit.Check(history) {
			rules = append(rules, violation.Rule)
		}
		slices.Sort(rules)
		return slices.Compact(rules)
	}
	honest, writeBehind := broken(build(t)), broken(buildWriteBehind(t))
	for _, rule := range []audit.Rule{audit.Lost, audit.Misacked} {
		assert.NotContains(t, honest, rule)
		assert.Contains(t, writeBehind, rule)
	}
}
