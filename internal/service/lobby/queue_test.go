package lobby_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/room"
)

// world is a queue over a real hub, in a bubble.
type world struct {
	*testing.T
	*lobby.Queue
	hub      *room.Hub
	presence *player.Presence
	changes  chan string
}

func inWorld(t *testing.T, rules lobby.Rules, test func(world)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		logger := slog.New(slog.DiscardHandler)
		db, err := store.Open(t.Context(), t.TempDir(), store.Config{Logger: logger})
		require.NoError(t, err)
		registry, err := builtin.Registry()
		require.NoError(t, err)
		w := world{T: t, hub: room.NewHub(room.Config{Games: registry, Log: db}), presence: new(player.Presence), changes: make(chan string, 1000)}
		w.Queue = lobby.NewQueue(w.hub, player.NewService(db, nil), w.presence, logger)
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
			_, err = w.Join(player.Player{ID: "e"}, "rps", socket)
			require.NoError(w, err)
		}
		assert.Equal(w, "c1 d2 e3", w.told())

		w.Excuse("e", "rps")
		w.Release(1)
		assert.Empty(w, w.told(), "a socket still holds it")
		assert.True(w, w.Remove("c", "rps", lobby.Banned))
		assert.False(w, w.Remove("c", "rps", lobby.Banned))
		w.Excuse("d", "rps")
		w.Release(2)
		assert.Equal(w, "c1BANNED d1 e2 d1MATCHED e1 e1MANUAL", w.told())

		w.enter("f")
		_, err = w.Poll(w.Context(), player.Player{ID: "g"}, "chess")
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
		_, joining := w.Join(x, "rps", 1)
		_, polling := w.Poll(w.Context(), x, "rps")
		_, entering := w.Enter(w.Context(), x, "rps")
		_, elsewhere := w.Join(x, "chess", 1)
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
