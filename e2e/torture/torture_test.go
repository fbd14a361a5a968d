//go:build e2e && unix

// Package torture_test has bots play every game by every transport while servers, links
// and databases fail. It checks that play goes on after each fault, and at the end it
// audits what the bots saw.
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
	seed   = flag.Uint64("seed", 1, "decides the faults and the bots' choices, but not the deals or the timing")
	kills  = flag.Int("kills", 50, "how often the server on SQLite is killed in the middle of play")
	rounds = flag.Int("rounds", 1, "how often the servers on PostgreSQL suffer each kind of fault")
	atOnce = flag.Int("tables", len(tables()), "how many kinds of match are played at once, beside the residents' and the leagues")
	pace   = flag.Duration("pace", 150*time.Millisecond, "the longest that a bot thinks, and the time between its polls")
)

// crash kills a single server in the middle of play, and starts it again.
func (r *run) crash(s *server, nth int) {
	r.letPlay(1 + r.random.IntN(40))
	s.end(os.Kill)
	down := time.Now()
	if nth%25 == 1 { // it stays down for longer than a short turn
		r.pause(2 * hastyTurn)
	}
	r.noteOutage(audit.Outage{From: down, To: time.Now()})
	if nth%10 == 0 { // it dies again while it recovers
		s.launch()
		r.pause(r.between(0, 100*time.Millisecond))
		s.end(os.Kill)
	}
	s.start()
}

func TestAServerOnSQLiteKeepsItsPromiseThroughCrashesAndPauses(t *testing.T) {
	r := newRun(t)
	s := r.newServer(program(t))
	s.start()
	r.begin()
	pause := fault{name: "the server is paused", stopsPlay: true, strike: s.freeze}
	for nth := 1; nth <= *kills; nth++ {
		r.crash(s, nth)
		switch {
		case nth%50 == 5:
			r.suffer(pause)
		case nth%25 == 0:
			r.awaitRecovery("a crash")
		}
	}
	t.Logf("killed %d times in the middle of play, and %d times while it started", *kills, *kills/10)
	r.judgeFaults()
}

func TestAServerOnPostgresKeepsItsPromiseThroughFailures(t *testing.T) {
	d := startSingle(t)
	d.begin()
	d.sufferAll(d.singleServerFaults())
	d.judgeFaults()
}

func TestAClusterKeepsItsPromiseThroughFailures(t *testing.T) {
	d := startCluster(t, 3)
	d.begin()
	d.sufferAll(d.clusterFaults())
	if stoppages := d.judgeFaults().Stoppages; len(stoppages) > 0 {
		t.Logf("%d rooms lost their owner, and played again after %v at the median and %v at most",
			len(stoppages), stoppages[len(stoppages)/2].Round(time.Millisecond), slices.Max(stoppages).Round(time.Millisecond))
	}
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
	honest, writeBehind := broken(program(t)), broken(buildWriteBehind(t))
	for _, rule := range []audit.Rule{audit.Lost, audit.Misacked} {
		assert.NotContains(t, honest, rule)
		assert.Contains(t, writeBehind, rule)
	}
}
