//go:build e2e && unix

package torture_test

import (
	"context"
	cryptorand "crypto/rand"
	"errors"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

// patience only keeps a broken run from hanging; no step should take this long.
const patience = 2 * time.Minute

// run is some servers, the bots that play on them, and all that those have seen.
type run struct {
	t *testing.T
	// random belongs to the test's goroutine, which plans the faults.
	random   *rand.Rand
	balancer *balancer
	servers  []*server
	http     *http.Client
	secret   string

	admin client
	// These are players' ids, and keys is by id.
	regulars, agents, residents []string
	keys                        map[string]string

	// progress rises with each answer to a move.
	progress atomic.Int64
	closing  atomic.Bool
	playing  sync.WaitGroup
	// stop ends the bots' context.
	stop      context.CancelCauseFunc
	residency residency
	texts     sync.Map

	// pulses is the set of all that must be alive after a fault.
	pulses          sync.Map
	slowestRecovery time.Duration

	mu      sync.Mutex
	history audit.History
	played  map[audit.Pairing]bool
	// mishaps are the refusals that a bot had no reason to expect.
	mishaps []error
}

func newRun(t *testing.T) *run {
	t.Logf("seed %d", *seed)
	r := &run{
		t: t, random: rand.New(rand.NewPCG(*seed, 0)), secret: cryptorand.Text() + cryptorand.Text(),
		http: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}},
		keys: make(map[string]string), played: make(map[audit.Pairing]bool),
	}
	r.balancer = newBalancer(t, fork(r.random))
	t.Cleanup(r.http.CloseIdleConnections)
	return r
}

func (r *run) as(key string) client { return client{r.balancer.url, r.http, key} }

func (r *run) stranger() client { return r.as("") }

// begin sets the bots playing, once the servers are up.
func (r *run) begin() {
	r.admin = r.as(r.servers[0].adminKey())
	r.regulars, r.agents = r.register("ada", "bob", "cyd", "dee"), r.register("eve", "fay")
	r.residents = r.register("gus", "hal", "ivy", "jon")
	ctx, stop := context.WithCancelCause(r.t.Context())
	r.stop = stop
	r.t.Cleanup(r.playing.Wait)
	r.t.Cleanup(r.residency.running.Wait)
	r.balancer.cutting.Store(true)
	for _, share := range deal(tables(), *atOnce) {
		played := 0
		r.repeat(ctx, func(random *rand.Rand) error {
			played++
			return r.playMatch(ctx, share[played%len(share)], random)
		})
	}
	r.repeat(ctx, func(random *rand.Rand) error { return r.playLeague(ctx, random) })

	for _, id := range r.residents {
		random := fork(r.random)
		r.residency.running.Go(func() { r.reside(ctx, id, random) })
	}
	for _, t := range residentTables {
		r.repeat(ctx, func(random *rand.Rand) error { return r.hostMatch(ctx, t, random) })
	}
	r.repeat(ctx, func(*rand.Rand) error { return r.hostLeague(ctx) })
}

func (r *run) register(names ...string) (ids []string) {
	for _, name := range names {
		body, err := r.stranger().post(r.t.Context(), "/api/players", object{"name": name})
		require.NoError(r.t, err)
		id := body.Get("data.playerId").Str
		ids, r.keys[id] = append(ids, id), body.Get("data.apiKey").Str
	}
	return ids
}

func (r *run) repeat(ctx context.Context, play func(*rand.Rand) error) {
	random := fork(r.random)
	r.playing.Go(func() {
		for !r.closing.Load() && ctx.Err() == nil {
			if err := play(random); err != nil {
				r.noteMishap(err)
			}
			pause(ctx, r.pace())
		}
	})
}

// pace is the longest that a bot thinks, and the time between its polls. When the run
// is closing, the bots hurry.
func (r *run) pace() time.Duration {
	if r.closing.Load() {
		return min(*pace, 25*time.Millisecond)
	}
	return *pace
}

// noteMishap leaves out a denial, which is the audit's to report.
func (r *run) noteMishap(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !errors.Is(err, errDenied) {
		r.mishaps = append(r.mishaps, err)
	}
}

// enter adds the witnesses of a match that is over.
func (r *run) enter(gameID string, witnesses ...*audit.Witness) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.history.Witnesses = append(r.history.Witnesses, witnesses...)
	for _, w := range witnesses {
		moved := slices.ContainsFunc(w.Actions, func(a *audit.Action) bool { return len(a.Acks) > 0 && a.Acks[0].Accepted })
		if moved || len(w.Moves) > 0 && len(w.Reports) > 0 || w.Seat == audit.Spectator {
			r.played[audit.Pairing{GameID: gameID, Transport: w.Transport}] = true
		}
	}
}

// wantsMore reports whether some game has yet to be played by some transport, in
// a run that has gone well so far.
func (r *run) wantsMore() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.mishaps) == 0 && slices.ContainsFunc(pairings(), func(p audit.Pairing) bool { return !r.played[p] })
}

func (r *run) noteOutage(o audit.Outage) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.history.Outages = append(r.history.Outages, o)
}

func (r *run) pause(d time.Duration) { pause(r.t.Context(), d) }

// between is for the test's goroutine.
func (r *run) between(least, most time.Duration) time.Duration {
	return least + time.Duration(r.random.Int64N(int64(most-least)))
}

// await polls for what must come about.
func (r *run) await(what string, holds func() bool) {
	r.t.Helper()
	for began := time.Now(); !holds(); r.pause(5 * time.Millisecond) {
		if time.Since(began) > patience {
			require.FailNow(r.t, "waited in vain for "+what)
		}
	}
}

// letPlay paces faults by moves rather than by time, so that they strike in the
// middle of play on any machine.
func (r *run) letPlay(moves int) {
	r.t.Helper()
	goal := r.progress.Load() + int64(moves)
	r.await("the bots to move", func() bool { return r.progress.Load() >= goal })
}

// finish lets the matches under way end, for as long as any makes progress.
func (r *run) finish() {
	r.closing.Store(true)
	playing, over := context.WithCancel(r.t.Context())
	defer over()
	go r.stopWhenStuck(playing)
	r.playing.Wait()
	r.await("the residents to finish", r.residency.closeIfEmpty)
	r.stop(nil)
	r.residency.running.Wait()
	r.balancer.cutting.Store(false)
}

func (r *run) stopWhenStuck(ctx context.Context) {
	for before := int64(-1); before < r.progress.Load(); {
		before = r.progress.Load()
		pause(ctx, patience)
		if ctx.Err() != nil {
			return
		}
	}
	r.stop(errors.New("it did not finish"))
}

// intern keeps one copy of each text, which several clients receive.
func (r *run) intern(text audit.JSON) audit.JSON {
	kept, ok := r.texts.Load(text)
	if !ok {
		text = audit.JSON(strings.Clone(string(text)))
		kept, _ = r.texts.LoadOrStore(text, text)
	}
	return kept.(audit.JSON)
}

func (r *run) eventOf(frame audit.JSON) audit.Event {
	var note audit.JSON
	if fields := frame.Get("[note,eval]").Raw; fields != "[]" {
		note = r.intern(audit.JSON(fields))
	}
	return audit.Event{
		Type: strings.Clone(frame.Get("type").Str), Sequence: int(frame.Get("sequence").Int()), At: frame.Get("at").Time(),
		Payload: r.intern(audit.JSON(frame.Get("payload").Raw)),
		Private: r.intern(audit.JSON(frame.Get("private").Raw).Without("legalActions")),
		Note:    note, Received: time.Now(),
	}
}
