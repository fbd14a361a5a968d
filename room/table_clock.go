package room

import (
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
)

// This file holds the table's turns, deadlines and seats' clocks.

// openTurn is the turn being played. Its Seats have yet to act.
type openTurn struct {
	engine.Turn
	seq   int // the sequence of its turn_started
	began time.Time
}

func (t *table) beginTurn(status engine.Status) {
	t.turn = openTurn{Turn: status.Turn, seq: t.seq + 1, began: t.now}
	t.deadline = t.turnDeadline()
	started := wsproto.TurnStarted{
		RoomID: t.ID, Seats: []int{}, Phase: t.turn.Phase,
		Deadline: wsproto.TimeOf(t.deadline), Sides: wireSides(status.Sides),
	}
	if seats := t.turn.Seats; len(seats) > 0 {
		started.Seats, started.Seat, started.PlayerID = seats, &seats[0], &t.players[seats[0]].PlayerID
		started.Side = at(started.Sides, seats[0])
	}
	for seat := range t.seats {
		t.seats[seat].rejections = 0
		if t.Options.Clock != nil {
			started.Clocks = append(started.Clocks, wsproto.SecondsOf(t.seats[seat].clock))
		}
	}
	t.scratch = appendTurnStarted(t.scratch[:0], &started)
	t.emit(wsproto.TypeTurnStarted, draft{encoded: t.scratch, withViews: true})
}

func wireSides(sides []engine.Side) []wsproto.Side {
	converted := make([]wsproto.Side, len(sides))
	for i, side := range sides {
		converted[i] = wsproto.Side(side)
	}
	return converted
}

// onClock reports whether the turn runs on the seats' own clocks.
func (t *table) onClock() bool { return t.Options.Clock != nil && t.turn.Time == 0 }

// timeAllowed returns how much time the seat has for this turn.
func (t *table) timeAllowed(seat int) time.Duration {
	switch {
	case t.onClock():
		return t.seats[seat].clock
	case t.turn.Time > 0:
		return t.turn.Time
	default:
		return t.Options.TurnSec.Duration()
	}
}

// turnDeadline is when the pause ends, or the first seat runs out of time.
func (t *table) turnDeadline() time.Time {
	shortest := t.turn.Time
	for i, seat := range t.turn.Seats {
		if allowed := t.timeAllowed(seat); i == 0 || allowed < shortest {
			shortest = allowed
		}
	}
	return t.turn.began.Add(shortest)
}

func (t *table) resetSeatClocks() {
	if clock := t.Options.Clock; clock != nil {
		for seat := range t.seats {
			t.seats[seat].clock, t.seats[seat].clockMoves = clock.InitialSec.Duration(), 0
		}
	}
}

// chargeAction adds an accepted action to the seat's statistics, and takes the time until
// it was received off the seat's clock. It returns that time.
func (t *table) chargeAction(seat int, received time.Time) time.Duration {
	used := max(0, received.Sub(t.turn.began))
	t.seats[seat].moves++
	t.seats[seat].thinking += used
	if t.onClock() {
		t.seats[seat].clockMoves++
	}
	t.runClock(seat, used)
	return used
}

func (t *table) runClock(seat int, used time.Duration) {
	if t.onClock() {
		clock := &t.seats[seat].clock
		*clock = max(0, *clock-used) + t.Options.Clock.IncrementSec.Duration()
	}
}

// expire handles the passing of the deadline. It ends the ready check, the betting
// window or the pause, or tells the game which seats are late.
func (t *table) expire() {
	if t.status == wsproto.StatusWaiting {
		t.closeReadyCheck()
		return
	}
	late := slices.DeleteFunc(slices.Clone(t.turn.Seats), func(seat int) bool {
		return t.turn.began.Add(t.timeAllowed(seat)).After(t.deadline)
	})
	for _, seat := range late {
		t.runClock(seat, t.timeAllowed(seat))
		t.noteTimeout(seat)
	}
	if len(late) > 0 {
		t.emit(wsproto.TypeTurnTimedOut, draft{payload: wsproto.TurnTimedOut{Actor: t.actor(late[0]), Seats: late, Phase: t.turn.Phase}})
	}
	outcome := must(t.match.Apply(engine.Input{Kind: engine.InputTimeout, At: t.now, Late: late}))
	outcome.NewTurn = outcome.NewTurn || len(late) == 0 // a pause always ends, even if a faulty game says otherwise
	t.emitOutcome(outcome, 0)
}

// resetClock restarts the open turn, ready check or betting window with all the time that
// it began with.
func (t *table) resetClock() {
	switch {
	case t.status == wsproto.StatusActive:
		t.turn.began = t.now
		t.deadline = t.turnDeadline()
	case t.bettingOpened:
		t.openBetting() // which also gives the players time to connect again
	case t.full() && t.awaitsAnswer() && !t.now.Before(t.Options.ScheduledAt.Time):
		t.openReadyCheck()
	default:
		return
	}
	t.emit(wsproto.TypeClockReset, draft{payload: wsproto.ClockReset{RoomID: t.ID, Deadline: wsproto.TimeOf(t.deadline)}})
}

// playerTimeSince returns when players' time towards the deadline began to run. It
// reports false if the deadline is not one that a player can miss: the end of a
// pause or a betting window, a scheduled start, or the wait for open seats to fill.
func (t *table) playerTimeSince() (time.Time, bool) {
	if t.status == wsproto.StatusActive {
		return t.turn.began, len(t.turn.Seats) > 0
	}
	return t.readySince, t.full() && t.awaitsAnswer()
}

// phase names what the deadline is for.
func (t *table) phase() string {
	if t.status == wsproto.StatusWaiting {
		return "ready"
	}
	return t.turn.Phase
}
