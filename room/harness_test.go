package room_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"go.uber.org/goleak"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/internal/testing/storetest"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// disk is the real store, with writes that can be held up or made to fail.
type disk struct {
	roomlog.Log
	mu     sync.Mutex
	broken bool
	delay  time.Duration
}

func (d *disk) set(broken bool, delay time.Duration) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.broken, d.delay = broken, delay
}

func (d *disk) fault() error {
	d.mu.Lock()
	broken, delay := d.broken, d.delay
	d.mu.Unlock()
	<-time.After(delay)
	if broken {
		return errors.New("disk full")
	}
	return nil
}

func (d *disk) Append(update roomlog.Update, done func(error)) {
	if err := d.fault(); err != nil {
		done(err)
	} else {
		d.Log.Append(update, done)
	}
}

func (d *disk) Finish(ending roomlog.Ending, done func(error)) {
	if err := d.fault(); err != nil {
		done(err)
	} else {
		d.Log.Finish(ending, done)
	}
}

// tamper adds to the log behind the hub's back.
func (w *world) tamper(update roomlog.Update) {
	done := make(chan error, 1)
	w.store.Append(update, func(err error) { done <- err })
	require.NoError(w, <-done)
}

// world is a hub in a bubble, where time passes only when a test says so.
type world struct {
	*testing.T
	hub     *room.Hub
	store   *store.Store
	disk    *disk
	limits  room.Limits
	outages outage.Tracker
}

func inWorld(t *testing.T, test func(w *world), extra ...engine.Game) {
	synctest.Test(t, func(t *testing.T) {
		db, err := store.Open(t.Context(), storetest.Folder(t), store.Config{Logger: slog.New(slog.DiscardHandler)})
		require.NoError(t, err)
		w := &world{T: t, store: db, disk: &disk{Log: db}}
		defer func() {
			w.stop()
			require.NoError(t, db.Close())
		}()
		w.start(extra...)
		test(w)
	})
}

func (w *world) start(extra ...engine.Game) {
	registry, err := builtin.Registry(extra...)
	require.NoError(w, err)
	w.hub = room.NewHub(room.Config{
		Games: registry, Log: w.disk, Limits: w.limits, Logger: slog.New(slog.NewTextHandler(w.Output(), nil)),
		Outages: &w.outages,
		NewSeed: func() engine.Seed { return engine.Seed{7} },
	})
	require.NoError(w, w.hub.Recover(w.Context()))
}

func (w *world) stop() { require.NoError(w, w.hub.Close(context.Background())) }

func (w *world) restart(downtime time.Duration, extra ...engine.Game) {
	w.stop()
	w.pass(downtime)
	w.start(extra...)
}

// pass lets time go by, and everything that it sets off finish.
func (w *world) pass(d time.Duration) {
	<-time.After(d)
	synctest.Wait()
}

var names = []string{"ada", "bob", "cyd", "dee"}

func seats(n int) (players []room.Seat) {
	for _, name := range names[:n] {
		players = append(players, room.Seat{PlayerID: name, Name: name})
	}
	return players
}

// match is a room, driven by seat.
type match struct {
	*world
	id string
}

func (w *world) create(spec room.Spec) match {
	w.Helper()
	feed, err := w.hub.Create(w.Context(), spec)
	require.NoError(w, err)
	return match{w, feed.Header().ID}
}

// begin starts a match of n players.
func (w *world) begin(gameID string, n int, options string) match {
	w.Helper()
	m := w.create(room.Spec{GameID: gameID, Players: seats(n), Options: json.RawMessage(options)})
	for seat := range n {
		m.must(room.Ready, seat)
	}
	return m
}

func (m match) command(verb room.Verb, seat int, play wsproto.Play) room.Command {
	return room.Command{Verb: verb, RoomID: m.id, PlayerID: names[seat], Text: names[seat], Play: play}
}

func (m match) try(verb room.Verb, seat int) error {
	_, err := m.hub.Do(m.Context(), m.command(verb, seat, wsproto.Play{}))
	return err
}

func (m match) must(verb room.Verb, seat int) {
	m.Helper()
	require.NoError(m, m.try(verb, seat))
}

func (m match) send(seat int, play wsproto.Play) (wsproto.Ack, error) {
	return m.hub.Do(m.Context(), m.command(room.Act, seat, play))
}

// act sends an action that must get an ack, whether or not it is accepted.
func (m match) act(seat int, action string) wsproto.Ack {
	m.Helper()
	ack, err := m.send(seat, wsproto.Play{Action: json.RawMessage(action)})
	require.NoError(m, err)
	return ack
}

func at(position int) string { return fmt.Sprintf(`{"position":%d}`, position) }

func withID(action, id string) wsproto.Play {
	return wsproto.Play{Action: json.RawMessage(action), ActionID: id}
}

// mark plays tic-tac-toe moves, each by the seat on turn.
func (m match) mark(positions ...int) {
	m.Helper()
	for _, position := range positions {
		require.True(m, m.act(m.state().Seats[0], at(position)).Accepted)
	}
}

func (m match) feed() *room.Feed {
	m.Helper()
	feed, err := m.hub.Feed(m.Context(), m.id)
	require.NoError(m, err)
	return feed
}

func (m match) state() wsproto.RoomState { return m.feed().State() }

func (m match) events(seat int) []wsproto.Event {
	m.Helper()
	events, err := m.feed().Events(seat, 0)
	require.NoError(m, err)
	return slices.Collect(events)
}

// types lists the types of the events after since.
func (m match) types(since int) (types []string) {
	for _, event := range m.events(room.Spectator)[since:] {
		types = append(types, event.Type)
	}
	return types
}

// last returns the newest event of a type, as a seat sees it.
func (m match) last(seat int, eventType string) gjson.Result {
	m.Helper()
	for _, event := range slices.Backward(m.events(seat)) {
		if event.Type == eventType {
			return gjson.ParseBytes(event.AppendJSON(nil))
		}
	}
	require.FailNow(m, "no "+eventType)
	return gjson.Result{}
}

// result returns the result of a room, which must have exactly one, at its end.
func (m match) result() wsproto.MatchResult {
	m.Helper()
	types := m.types(0)
	require.Equal(m, len(types)-1, slices.Index(types, wsproto.TypeMatchResult), "%v", types)
	return *m.state().Result
}

func (m match) deltas() (deltas []int) {
	for _, change := range m.result().Ratings {
		deltas = append(deltas, change.Delta)
	}
	return deltas
}

// tally is a game that goes on until it is told to stop or to fail.
type tally struct {
	Count int `json:"count"`
	Step  int `json:"step"`
}

type order struct {
	Do string `json:"do,omitempty"`
}

func tallyGame(version string, step int) engine.Game {
	info := engine.Info{ID: "tally", Name: "Tally", Version: version, MinSeats: 2, MaxSeats: 2}
	return engine.Define(info, func(*engine.Step, engine.Setup) *tally { return &tally{Step: step} })
}

func (s *tally) Turn() engine.Turn { return engine.TurnOf(s.Count % 2) }
func (s *tally) View() any         { return s }

func (s *tally) Legal(int) []order {
	if s.Count < 0 {
		panic("negative count")
	}
	return []order{{}}
}

func (s *tally) Apply(step *engine.Step, seat int, a order) error {
	s.Count += s.Step
	switch a.Do {
	case "panic":
		panic("the secret is 42")
	case "spoil":
		s.Count = -2
	case "dawdle":
		<-time.After(time.Minute)
	case "win":
		step.Finish(engine.Win(seat, "won"))
	case "cheat":
		step.Finish(engine.Win(9, "won"))
	}
	return nil
}
