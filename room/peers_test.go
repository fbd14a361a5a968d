package room_test

import (
	"context"
	"log/slog"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// oneRoomCluster is the log and the peers of hubs that share one room. All news
// is lost, and the owner hears of a write a second after others can read it.
type oneRoomCluster struct {
	room.Log
	room.Peers
	owner, other *room.Hub

	mu     sync.Mutex
	stored room.Update
}

func (w *world) cluster() *oneRoomCluster {
	registry, err := builtin.Registry()
	require.NoError(w, err)
	c := &oneRoomCluster{Log: w.store}
	config := room.Config{Games: registry, Log: c, Peers: c, Logger: slog.New(slog.DiscardHandler)}
	w.stop()
	c.owner, c.other = room.NewHub(config), room.NewHub(config)
	w.hub = c.owner
	return c
}

func (c *oneRoomCluster) keep(update room.Update, done func(error)) func(error) {
	return func(err error) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.stored = room.Update{To: update.To, Last: update.Last, Data: append(c.stored.Data, update.Data...)}
		time.AfterFunc(time.Second, func() { done(err) })
	}
}

func (c *oneRoomCluster) Append(update room.Update, done func(error)) {
	c.Log.Append(update, c.keep(update, done))
}

func (c *oneRoomCluster) Finish(ending room.Ending, done func(error)) {
	c.Log.Finish(ending, c.keep(room.Update{Last: true}, done))
}

func (c *oneRoomCluster) Read(context.Context, string, int) (room.Update, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.stored.Last {
		return room.Update{}, room.ErrNotStored
	}
	return c.stored, nil
}

func (c *oneRoomCluster) Forward(command room.Command) (wsproto.Ack, error) {
	return c.owner.Do(context.Background(), command)
}

func (*oneRoomCluster) Publish(room.Update) {}
func (*oneRoomCluster) Sure() bool          { return true }

func TestAnOwnerShowsNoLessThanOtherNodesCanReadInTheLog(t *testing.T) {
	inWorld(t, func(w *world) {
		w.cluster()
		m := w.begin("tic_tac_toe", 2, `{}`)
		unanswered := func(command room.Command) {
			w.hub.Submit(w.Context(), command, func(wsproto.Ack, error) {})
			w.pass(0)
		}

		unanswered(m.command(room.Act, 0, withID(at(4), "a")))
		assert.Equal(t, []int{1}, m.state().Seats)
		unanswered(m.command(room.Resign, 1, wsproto.Play{}))
		assert.Equal(t, wsproto.StatusFinished, m.state().Status)
	})
}

func TestWhoeverHasAForwardedCommandsAnswerFindsItsCauseInTheFeed(t *testing.T) {
	inWorld(t, func(w *world) {
		c := w.cluster()
		defer func() { require.NoError(t, c.other.Close(w.Context())) }()
		m := w.create(room.Spec{GameID: "tic_tac_toe", Players: seats(2)})
		m.must(room.Ready, 0)
		feed, err := c.other.Feed(w.Context(), m.id)
		require.NoError(t, err)

		_, err = c.other.Do(w.Context(), m.command(room.Ready, 1, wsproto.Play{}))
		require.NoError(t, err)
		assert.Equal(t, wsproto.StatusActive, feed.State().Status)

		old := wsproto.Play{Action: []byte(at(0)), Turn: m.state().Turn}
		m.mark(4)
		_, err = c.other.Do(w.Context(), m.command(room.Act, 0, old))
		assert.Equal(t, wsproto.CodeActionStale, wsproto.CodeOf(err))
		assert.Equal(t, m.state().Turn, feed.State().Turn)
	})
}
