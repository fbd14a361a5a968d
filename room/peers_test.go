package room_test

import (
	"context"
	"log/slog"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/games"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// slowAnswers is a cluster's log of one room, which other nodes can read a second
// before its writer hears that the write is done.
type slowAnswers struct {
	room.Log
	room.Peers
	mu     sync.Mutex
	stored room.Update
}

func (l *slowAnswers) keep(update room.Update, done func(error)) func(error) {
	return func(err error) {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.stored = room.Update{To: update.To, Last: update.Last}
		time.AfterFunc(time.Second, func() { done(err) })
	}
}

func (l *slowAnswers) Append(update room.Update, done func(error)) {
	l.Log.Append(update, l.keep(update, done))
}

func (l *slowAnswers) Finish(ending room.Ending, done func(error)) {
	l.Log.Finish(ending, l.keep(room.Update{Last: true}, done))
}

func (l *slowAnswers) Read(context.Context, string, int) (room.Update, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.stored.Last {
		return room.Update{}, room.ErrNotStored
	}
	return l.stored, nil
}

func (*slowAnswers) Publish(room.Update) {}
func (*slowAnswers) Sure() bool          { return true }

func TestAnOwnerShowsNoLessThanOtherNodesCanReadInTheLog(t *testing.T) {
	inWorld(t, func(w *world) {
		registry, err := games.Registry()
		require.NoError(t, err)
		w.stop()
		log := &slowAnswers{Log: w.store}
		w.hub = room.NewHub(room.Config{Games: registry, Log: log, Peers: log, Logger: slog.New(slog.DiscardHandler)})
		m := w.begin("tic_tac_toe", 2, `{}`)
		unanswered := func(command room.Command) {
			w.hub.Submit(t.Context(), command, func(wsproto.Ack, error) {})
			w.pass(0)
		}

		unanswered(m.command(room.Act, 0, withID(at(4), "a")))
		assert.Equal(t, []int{1}, m.state().Seats)
		unanswered(m.command(room.Resign, 1, wsproto.Play{}))
		assert.Equal(t, wsproto.StatusFinished, m.state().Status)
	})
}
