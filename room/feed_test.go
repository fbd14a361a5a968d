package room_test

import (
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// listener keeps what a subscription brings.
type listener struct {
	mu     sync.Mutex
	frames []gjson.Result
	err    error
}

func (l *listener) Subscribed(_ *room.Feed, _ wsproto.Snapshot, backlog iter.Seq[wsproto.Event]) {
	for event := range backlog {
		l.Deliver(nil, roomlog.Delivery{Frames: [][]byte{event.AppendJSON(nil)}})
	}
}

func (l *listener) Deliver(_ *room.Feed, delivery roomlog.Delivery) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.err = delivery.Err
	for _, frame := range delivery.Frames {
		l.frames = append(l.frames, gjson.ParseBytes(frame))
	}
}

func (l *listener) sequences() (sequences []int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, frame := range l.frames {
		sequences = append(sequences, int(frame.Get("sequence").Int()))
	}
	return sequences
}

func (m match) subscribe(seat int, since *int) *listener {
	l := new(listener)
	assert.NoError(m, m.feed().Subscribe(l, room.Audience{Seat: seat, Legal: true}, since))
	return l
}

func TestSubscribingRacesWithPlayAndTheEndWithoutGapOrRepeat(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tally", 2, "")
		listeners := make([]*listener, 60)
		var joining sync.WaitGroup
		for i := range listeners {
			joining.Go(func() { listeners[i] = m.subscribe(i%3-1, new(0)) })
			if i < len(listeners)-1 {
				m.act(i%2, `{}`)
			} else {
				m.act(i%2, `{"do":"win"}`)
			}
		}
		joining.Wait()

		var all []int
		for sequence := range m.state().Sequence {
			all = append(all, sequence+1)
		}
		for _, l := range listeners {
			assert.Equal(w, all, l.sequences())
		}
	}, tallyGame("1", 1))
}

func TestSubscribingAgainReplacesTheSubscription(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		l := m.subscribe(room.Spectator, nil)
		assert.Equal(w, 1, m.feed().Spectators())
		err := m.feed().Subscribe(l, room.Audience{Seat: 1}, new(99))
		assert.Equal(w, wsproto.CodeSequenceAhead, wsproto.CodeOf(err))
		assert.Zero(w, m.feed().Spectators())
		m.mark(0)
		m.feed().Unsubscribe(l)
		m.mark(1)
		assert.Equal(w, []int{6, 7}, l.sequences())
	})
}

func TestLegalActionsGoOnlyLiveToTheSeatOnTurn(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		mover, next, spectator := m.subscribe(0, nil), m.subscribe(1, nil), m.subscribe(room.Spectator, nil)
		m.mark(4)
		assert.Len(w, next.frames[1].Get("private.legalActions").Array(), 8)
		assert.Equal(w, `{"seat":0,"state":`+mover.frames[1].Get("payload.state").Raw+`}`, mover.frames[1].Get("private").Raw)
		assert.False(w, spectator.frames[1].Get("private").Exists())
		assert.False(w, m.last(1, "turn_started").Get("private.legalActions").Exists())
	})
}

func TestNextWaitsForEventsUntilTheLast(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, "")
		feed := m.feed()
		events, err := feed.Next(w.Context(), 0, 4)
		require.NoError(w, err)
		assert.Contains(w, string(events[0].Private), "legalActions")

		events, err = feed.Next(w.Context(), 0, 5) // until the turn times out
		require.NoError(w, err)
		assert.Equal(w, "match_result", events[1].Type)
		_, err = feed.Next(w.Context(), 0, 7)
		require.ErrorIs(w, err, io.EOF)
		require.NoError(w, feed.Wait(w.Context()))
	})
}

func TestALongMatchReadsTheSameFromAnyPoint(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tally", 2, "")
		l := m.subscribe(1, new(0))
		for move := range 200 {
			_, err := m.send(move%2, withID(`{}`, fmt.Sprint(move)))
			require.NoError(w, err)
		}
		live := m.feed()
		for since := range len(l.frames) {
			stored, err := live.Events(1, since)
			require.NoError(w, err)
			for event := range stored {
				require.Equal(w, l.frames[since].Get("payload").Raw, string(event.Payload))
				break
			}
		}
		w.disk.set(true, 0)
		require.Error(w, m.try(room.Resign, 0))
		w.disk.set(false, 0)
		m.act(0, `{"do":"win"}`)

		assert.JSONEq(w, `{"count":201,"step":1}`, string(m.state().State))
		assert.Equal(w, m.feed().Snapshot(1), live.Snapshot(1))
		archived, err := m.feed().Record()
		require.NoError(w, err)
		record, err := live.Record()
		require.NoError(w, err)
		assert.JSONEq(w, string(encode(w, archived)), string(encode(w, record)))
		assert.Len(w, record.Events, len(l.frames))
	}, tallyGame("1", 1))
}

func encode(w *world, value any) []byte {
	data, err := json.Marshal(value)
	require.NoError(w, err)
	return data
}
