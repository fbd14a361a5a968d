package league_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/storetest"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

// disk is the real store, except that it takes only so many more writes.
type disk struct {
	*store.Store
	writesLeft atomic.Int64
	// resultLag is how long after storing a result it says so.
	resultLag time.Duration
}

func (d *disk) write(do func() error) error {
	left := d.writesLeft.Add(-1)
	if left < 0 {
		return errors.New("the disk is gone")
	}
	return do()
}

func (d *disk) Append(update roomlog.Update, done func(error)) {
	if err := d.write(func() error { d.Store.Append(update, done); return nil }); err != nil {
		done(err)
	}
}

func (d *disk) Finish(ending roomlog.Ending, done func(error)) {
	doneLate := func(err error) { time.AfterFunc(d.resultLag, func() { done(err) }) }
	if err := d.write(func() error { d.Store.Finish(ending, doneLate); return nil }); err != nil {
		done(err)
	}
}

func (d *disk) CloseRound(id string, round int, results []league.Result, next league.Plan) error {
	return d.write(func() error { return d.Store.CloseRound(id, round, results, next) })
}

func (d *disk) PlanFirstRound(id string, plan league.Plan) error {
	return d.write(func() error { return d.Store.PlanFirstRound(id, plan) })
}

func (d *disk) FinishLeague(id string, revision int, now time.Time) error {
	return d.write(func() error { return d.Store.FinishLeague(id, revision, now) })
}

func (d *disk) RetireLeague(id string) error {
	return d.write(func() error { return d.Store.RetireLeague(id) })
}

// world is a league service in a bubble. Nobody comes to its matches, so each
// round takes the five seconds of the ready check.
type world struct {
	*testing.T
	disk    *disk
	hub     *room.Hub
	leagues *league.Service
	began   time.Time
	// spec is what fill asks for, and rooms counts the matches of the leagues that are over.
	spec  league.Spec
	rooms int
	stop  func()

	mu        sync.Mutex
	announced []string
}

func inWorld(t *testing.T, test func(w *world)) {
	synctest.Test(t, func(t *testing.T) {
		db, err := store.Open(t.Context(), storetest.Folder(t), store.Config{Logger: slog.New(slog.DiscardHandler)})
		require.NoError(t, err)
		w := &world{T: t, disk: &disk{Store: db}, began: time.Now(), spec: league.Spec{GameID: "even_odd", MaxPlayers: new(4)}}
		for _, id := range []string{"a", "b", "c", "d"} {
			_, err := db.CreatePlayer(id, id, nil, time.Now())
			require.NoError(t, err)
		}
		defer func() {
			w.stop()
			require.NoError(t, db.Close())
		}()
		w.start()
		test(w)
	})
}

func (w *world) start() {
	registry, err := builtin.Registry()
	require.NoError(w, err)
	logger := slog.New(slog.DiscardHandler)
	w.disk.writesLeft.Store(1 << 30)
	w.hub = room.NewHub(room.Config{Games: registry, Log: w.disk, Logger: logger})
	w.leagues = league.NewService(w.disk, w.hub, new(player.Presence), logger, 1)
	require.NoError(w, w.hub.Recover(w.Context()))
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { w.leagues.Run(ctx, w) })
	w.stop = func() {
		require.NoError(w, w.hub.Close(context.Background()))
		cancel()
		running.Wait()
	}
}

func (w *world) announce(what ...any) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.announced = append(w.announced, fmt.Sprint(time.Since(w.began), what))
}

func (w *world) RoundStarting(_ *league.Report, round league.Round) {
	w.announce("start", round.Number)
}
func (w *world) MatchStarting(context.Context, []league.Entrant)    {}
func (w *world) RoundFinished(_ *league.Report, round league.Round) { w.announce("end", round.Number) }
func (w *world) LeagueFinished(context.Context, *league.Report)     { w.announce("over") }

// fill runs a league of four, the first of whom has the given contact.
func (w *world) fill(contact league.Contact) string {
	created, err := w.leagues.Create(w.spec)
	require.NoError(w, err)
	for _, id := range []string{"a", "b", "c", "d"} {
		_, err := w.leagues.Join(w.Context(), league.Entrant{LeagueID: created.ID, PlayerID: id, Name: id, Contact: contact}, false)
		require.NoError(w, err)
		contact = league.Contact{}
	}
	return created.ID
}

// requirePlayedOnce checks that a league is over with so many matches, and left no room but theirs.
func (w *world) requirePlayedOnce(id string, matches int) {
	report, err := w.leagues.Report(w.Context(), id, league.Viewer{}, league.Excerpt{})
	require.NoError(w, err)
	require.Equal(w, league.Finished, report.Status)
	seated := 0
	for _, standing := range report.Standings {
		seated += standing.Played
	}
	require.Equal(w, matches*report.Seats, seated)
	w.rooms += matches
	played, _, err := w.disk.Matches(w.Context(), history.Query{Limit: 1000})
	require.NoError(w, err)
	require.Len(w, played, w.rooms)
	require.Zero(w, w.hub.LiveCount())
	toRun, err := w.disk.LeaguesToRun(w.Context())
	require.NoError(w, err)
	require.Empty(w, toRun)
}

func TestRoundsFollowEachOtherAndTheirMatchesRunAtOnce(t *testing.T) {
	inWorld(t, func(w *world) {
		id := w.fill(league.Contact{})
		parlortest.Advance(time.Minute)
		w.requirePlayedOnce(id, 6)
		assert.Equal(w, []string{
			"0s [start 1]", "5s [end 1]", "5s [start 2]", "10s [end 2]", "10s [start 3]", "15s [end 3]", "15s [over]",
		}, w.announced)
	})
}

func TestCalledPlayersGetThreeSecondsToListen(t *testing.T) {
	inWorld(t, func(w *world) {
		w.fill(league.Contact{Target: outbound.Target{URL: "http://player.example"}, Token: "t"})
		parlortest.Advance(9 * time.Second)
		assert.Equal(w, []string{"3s [start 1]", "8s [end 1]", "8s [start 2]"}, w.announced)
	})
}

func TestAMatchThatWasTakenOverLeavesTimeForItsResultToReachCalledPlayers(t *testing.T) {
	inWorld(t, func(w *world) {
		w.fill(league.Contact{Target: outbound.Target{URL: "http://player.example"}, Token: "t"})
		parlortest.Advance(4 * time.Second)
		w.stop()
		w.start()
		parlortest.Advance(11 * time.Second)
		assert.Equal(w, []string{"3s [start 1]", "4s [start 1]", "10s [end 1]", "10s [start 2]", "15s [end 2]", "15s [start 3]"}, w.announced)
	})
}

func TestEveryFormatResumesAfterDyingAtAnyWrite(t *testing.T) {
	for name, test := range map[string]struct {
		spec league.Spec
		// Each match takes two writes, and each round one. So do finishing, retiring, and any first plan.
		matches, otherWrites int
	}{
		"round robin": {league.Spec{GameID: "even_odd"}, 6, 3 + 2},
		"swiss":       {league.Spec{GameID: "even_odd", Format: league.Swiss}, 4, 2 + 3},
		"knockout":    {league.Spec{GameID: "even_odd", Format: league.Knockout}, 3, 2 + 3},
		"three seats": {league.Spec{GameID: "doudizhu", Options: []byte(`{"readySec":4}`)}, 4, 4 + 3 - 2*2}, // two are walkovers,
	} {
		t.Run(name, func(t *testing.T) {
			inWorld(t, func(w *world) {
				w.spec, w.spec.MaxPlayers = test.spec, new(4)
				for survived := range 2*test.matches + test.otherWrites {
					w.disk.writesLeft.Store(int64(survived))
					id := w.fill(league.Contact{})
					parlortest.Advance(20 * time.Second)
					require.Negative(w, w.disk.writesLeft.Load(), "no write failed")
					w.stop()
					w.start()
					parlortest.Advance(time.Minute)
					report, err := w.leagues.Report(w.Context(), id, league.Viewer{}, league.Excerpt{})
					require.NoError(w, err)
					for _, round := range report.Rounds {
						for _, match := range round.Matches {
							if match.Walkover {
								w.rooms--
							}
						}
					}
					w.requirePlayedOnce(id, test.matches)
				}
			})
		})
	}
}

func TestLeagueGoesOnWhenTheDiskRecovers(t *testing.T) {
	inWorld(t, func(w *world) {
		w.disk.writesLeft.Store(4)
		id := w.fill(league.Contact{})
		parlortest.Advance(3 * time.Minute)
		w.disk.writesLeft.Store(1 << 30)
		parlortest.Advance(2 * time.Minute)
		w.requirePlayedOnce(id, 6)
	})
}

func TestTwoDriversPlayNoMatchTwice(t *testing.T) {
	inWorld(t, func(w *world) {
		id := w.fill(league.Contact{})
		ctx, cancel := context.WithTimeout(w.Context(), time.Minute)
		defer cancel()
		w.leagues.Run(ctx, w)
		w.requirePlayedOnce(id, 6)
	})
}

func TestADriverWaitsForAStoredResultToReachItsRoom(t *testing.T) {
	inWorld(t, func(w *world) {
		w.disk.resultLag = 200 * time.Millisecond
		id := w.fill(league.Contact{})
		parlortest.Advance(5*time.Second + w.disk.resultLag/2)
		ctx, cancel := context.WithTimeout(w.Context(), time.Minute)
		defer cancel()
		w.leagues.Run(ctx, w)
		w.requirePlayedOnce(id, 6)
	})
}

func TestAnAbortedMatchCountsForNeither(t *testing.T) {
	inWorld(t, func(w *world) {
		id := w.fill(league.Contact{})
		synctest.Wait()
		_, err := w.hub.Do(w.Context(), room.Command{Verb: room.Abort, RoomID: w.hub.RoomsOf(w.Context(), "a")[0].Header().ID})
		require.NoError(w, err)
		parlortest.Advance(time.Minute)

		report, err := w.leagues.Report(w.Context(), id, league.Viewer{}, league.Excerpt{})
		require.NoError(w, err)
		assert.Equal(w, league.Finished, report.Status)
		assert.True(w, report.Rounds[0].Matches[0].Cancelled)
		played := map[string]int{}
		for _, standing := range report.Standings {
			played[standing.PlayerID] = standing.Played
		}
		assert.Equal(w, map[string]int{"a": 2, "b": 2, "c": 3, "d": 3}, played)
	})
}

func TestJoinsAtOnceNeverOverfillALeague(t *testing.T) {
	inWorld(t, func(w *world) {
		created, err := w.leagues.Create(league.Spec{GameID: "even_odd", MaxPlayers: new(2)})
		require.NoError(w, err)
		var joining sync.WaitGroup
		outcomes := make([]string, 4)
		for i, id := range []string{"a", "b", "c", "d"} {
			joining.Go(func() {
				entrant, err := w.leagues.Join(w.Context(), league.Entrant{LeagueID: created.ID, PlayerID: id, Number: 2}, false)
				outcomes[i] = fmt.Sprint(entrant.Number, wsproto.CodeOf(err))
			})
		}
		joining.Wait()
		assert.ElementsMatch(w, []string{"1", "2", "0" + league.CodeNotOpen, "0" + league.CodeNotOpen}, outcomes)
	})
}
