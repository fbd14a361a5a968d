package lobby_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/internal/testing/storetest"
	"github.com/parlor/parlor/room"
)

// world is a queue over a real hub, in a bubble.
type world struct {
	*testing.T
	*lobby.Queue
	hub      *room.Hub
	presence *player.Presence
	changes  chan string
	outages  *outage.Tracker
	log      *doubtfulLog
}

func inWorld(t *testing.T, rules lobby.Rules, test func(world)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		logger := slog.New(slog.DiscardHandler)
		db, err := store.Open(t.Context(), storetest.Folder(t), store.Config{Logger: logger})
		require.NoError(t, err)
		registry, err := builtin.Registry()
		require.NoError(t, err)
		w := world{T: t, presence: new(player.Presence), changes: make(chan string, 1000), outages: new(outage.Tracker), log: &doubtfulLog{Log: db}}
		w.hub = room.NewHub(room.Config{Games: registry, Log: w.log, Logger: logger})
		w.Queue = lobby.NewQueue(w.hub, player.NewService(db, player.TokenConfig{}), w.presence, w.outages, logger)
		w.SetRules("rps", rules)
		for _, gameID := range []string{"rps", "chess"} {
			w.Observe(gameID, func(c lobby.Change) { w.changes <- fmt.Sprint(c.PlayerID, c.Position, c.Left) })
		}
		defer func() {
			w.Close()
			require.NoError(t, errors.Join(w.hub.Close(t.Context()), db.Close()))
		}()
		test(w)
	})
}

func (w world) enter(ids ...string) {
	for _, id := range ids {
		_, err := w.Enter(w.Context(), player.Player{ID: id}, "rps")
		assert.NoError(w, err)
	}
}

func (w world) after(d time.Duration) world {
	<-time.After(d)
	synctest.Wait()
	return w
}

// told returns the changes since the last call.
func (w world) told() string {
	synctest.Wait()
	var all []string
	for len(w.changes) > 0 {
		all = append(all, <-w.changes)
	}
	return strings.Join(all, " ")
}

func (w world) tables() (tables []string) {
	for _, feed := range w.hub.Live() {
		tables = append(tables, feed.Players()[0].PlayerID+feed.Players()[1].PlayerID)
	}
	return tables
}

func TestTicketsEndEachForItsReason(t *testing.T) {
	inWorld(t, lobby.Rules{MaxMatches: 1}, func(w world) {
		w.enter("a", "b")
		assert.Equal(w, "a1 b2 a1MATCHED b2MATCHED", w.told())
		_, err := w.Enter(w.Context(), player.Player{ID: "a"}, "rps")
		assert.ErrorIs(w, err, lobby.ErrHasTicket)
		w.enter("c", "d")
		for _, socket := range []int{1, 2} {
			_, err = w.Join(player.Player{ID: "e"}, "rps", socket, false)
			require.NoError(w, err)
		}
		assert.Equal(w, "c1 d2 e3", w.told())

		require.NoError(w, w.DropExclusive("e", "rps", time.Now()))
		w.Release(1)
		assert.Empty(w, w.told(), "a socket still holds it")
		for _, waiting := range []bool{true, false} {
			removed, err := w.Remove("c", "rps", lobby.Banned)
			require.NoError(w, err)
			assert.Equal(w, waiting, removed)
		}
		require.NoError(w, w.DropExclusive("d", "rps", time.Now()))
		w.Release(2)
		assert.Equal(w, "c1BANNED d1 e2 d1MATCHED e1 e1MANUAL", w.told())

		w.enter("f")
		_, err = w.Poll(w.Context(), player.Player{ID: "g"}, "chess", false)
		require.NoError(w, err)
		w.after(20*time.Second).Heartbeat("f", "rps")
		w.after(20 * time.Second).presence.Touch("f")
		w.presence.Touch("g")
		assert.Equal(w, "f1 g1", w.after(39*time.Second).told())
		assert.Equal(w, "f1TIMEOUT", w.after(time.Second).told())
		assert.Equal(w, "g1TIMEOUT", w.after(20*time.Second).told())
	})
}

func TestAdmissionAndRatings(t *testing.T) {
	barred, ratings := errors.New("barred"), map[string]int{"a": 2000, "b": 1500, "c": 1601, "d": 1600, "e": 1850}
	inWorld(t, lobby.Rules{ByRating: true, Admit: func(_ context.Context, id string) (int, error) {
		if id == "x" {
			return 0, barred
		}
		return ratings[id], nil
	}}, func(w world) {
		x := player.Player{ID: "x"}
		_, joining := w.Join(x, "rps", 1, false)
		_, polling := w.Poll(w.Context(), x, "rps", false)
		_, entering := w.Enter(w.Context(), x, "rps")
		_, elsewhere := w.Join(x, "chess", 1, false)
		assert.Equal(w, []error{barred, barred, barred, nil}, []error{joining, polling, entering, elsewhere})

		w.enter("a", "b", "c", "d", "e")
		assert.Equal(w, []string{"bd"}, w.after(9*time.Second).tables())
		assert.Equal(w, []string{"bd", "ae"}, w.after(time.Second).tables())
		places, length := w.Places("rps", 5)
		require.Equal(w, 1, length)
		assert.Equal(w, []any{"c", 1, 1601}, []any{places[0].PlayerID, places[0].Position, places[0].Rating})
	})
}

func TestCapHoldsWhenEverybodyComesAtOnce(t *testing.T) {
	inWorld(t, lobby.Rules{MaxMatches: 3}, func(w world) {
		var all sync.WaitGroup
		for _, id := range strings.Split("abcdefghijk", "") {
			all.Go(func() { w.enter(id) })
		}
		all.Wait()
		assert.Len(w, w.after(0).tables(), 3)
		assert.Equal(w, 5, w.Len("rps"))
		assert.Len(w, w.after(30*time.Second).tables(), 2, "the ready checks have lapsed")
		assert.Equal(w, 1, w.Len("rps"))
	})
}

func TestATicketDoesNotLapseDuringAnOutage(t *testing.T) {
	inWorld(t, lobby.Rules{}, func(w world) {
		w.enter("a")
		call := w.outages.Begin("database")
		w.after(2 * time.Minute)
		call.End(true)
		assert.Equal(w, 1, w.after(59*time.Second).Len("rps"))
		assert.Zero(w, w.after(2*time.Second).Len("rps"))
	})
}

func TestAnObserverMayCallTheQueue(t *testing.T) {
	inWorld(t, lobby.Rules{}, func(w world) {
		w.Observe("rps", func(c lobby.Change) { assert.NoError(w, w.Leave(c.PlayerID, "rps")) })
		w.enter("a")
		assert.Equal(w, "a1 a1MANUAL", w.told())
	})
}

// doubtfulLog can lose one write without being able to say that it did.
type doubtfulLog struct {
	roomlog.Log
	doubtNext atomic.Bool
}

func (l *doubtfulLog) Append(update roomlog.Update, done func(error)) {
	doubt := l.doubtNext.Swap(false)
	if doubt {
		done(roomlog.ErrMaybeSaved)
		return
	}
	l.Log.Append(update, done)
}

func TestPlayersAreSeatedAgainOnlyOnceTheirRoomIsKnownNotToExist(t *testing.T) {
	inWorld(t, lobby.Rules{}, func(w world) {
		w.log.doubtNext.Store(true)
		for _, id := range []string{"a", "b"} {
			_, err := w.Join(player.Player{ID: id}, "rps", id, false)
			require.NoError(w, err)
		}
		w.Match("rps")
		w.after(0).Match("rps")
		assert.Empty(w, w.after(0).tables())
		assert.Equal(w, []string{"ab"}, w.after(time.Second).tables())
	})
}

// storedLine is the database of a cluster of one node, with a line for rps alone.
type storedLine struct {
	lobby.Cluster
	data   atomic.Pointer[[]byte]
	broken atomic.Bool
}

func (w world) share(data string) *storedLine {
	s := new(storedLine)
	s.data.Store(new([]byte(data)))
	w.Share(s, s)
	return s
}

func (s *storedLine) Node() string                              { return "node" }
func (s *storedLine) JoinedAt() time.Time                       { return time.Time{} }
func (s *storedLine) Broadcast(string, any)                     {}
func (s *storedLine) Listen(string, func([]byte)) (stop func()) { return func() {} }

func (s *storedLine) Line(context.Context, string) ([]byte, error) { return *s.data.Load(), nil }

func (s *storedLine) Lines(context.Context) (map[string][]byte, error) {
	return map[string][]byte{"rps": *s.data.Load()}, nil
}

func (s *storedLine) EditLine(_ string, edit func([]byte) ([]byte, error)) error {
	if s.broken.Load() {
		return roomlog.ErrNotSaved
	}
	data, err := edit(*s.data.Load())
	if data != nil {
		s.data.Store(&data)
	}
	return err
}

const releasedLine = `{"gameId":"rps","version":1,"usualWait":30000000000,"departures":null,"tickets":[{"id":"q-1","playerId":"a",
	"name":"a","rating":1500,"createdAt":"2000-01-01T00:00:00Z","polled":true,"heardAt":"2000-01-01T00:00:00Z"}]}`

func TestAReleasedTicketIsStillKeptByHeartbeats(t *testing.T) {
	inWorld(t, lobby.Rules{}, func(w world) {
		w.share(releasedLine)
		w.after(50*time.Second).Heartbeat("a", "rps")
		assert.Equal(w, 1, w.after(59*time.Second).Len("rps"))
	})
}

func TestTheQueueFollowsADatabaseThatWentBackInTime(t *testing.T) {
	inWorld(t, lobby.Rules{}, func(w world) {
		db := w.share(releasedLine)
		require.NoError(w, w.Leave("a", "rps"))
		db.data.Store(new([]byte(releasedLine)))
		w.Refresh(w.Context())
		assert.Equal(w, 1, w.Len("rps"))
	})
}

func TestLeavingTheQueueFailsIfItIsNotSaved(t *testing.T) {
	inWorld(t, lobby.Rules{}, func(w world) {
		w.share(releasedLine).broken.Store(true)
		assert.ErrorIs(w, w.Leave("a", "rps"), roomlog.ErrNotSaved)
		assert.ErrorIs(w, w.Cancel(w.Context(), "a", "q-1"), roomlog.ErrNotSaved)
	})
}
