package room

import (
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
)

// This file is the table before the start: seats, invitations, the ready check and the
// betting window.

func (t *table) create() {
	for _, player := range t.Players {
		t.sit(player)
	}
	t.deadline = t.now.Add(t.OpenSec.Duration())
	t.openReadyCheck()
	t.emit(wsproto.TypeRoomCreated, draft{payload: wsproto.RoomCreated{
		RoomID: t.ID, GameID: t.GameID, Source: t.Source, CreatedBy: t.CreatedBy,
		Options: t.Options, Players: t.roster(), Deadline: wsproto.TimeOf(t.deadline),
	}})
	for seat, player := range t.players {
		if player.House {
			t.ready(seat)
		}
	}
}

func (t *table) sit(player Seat) {
	t.players = append(t.players, player)
	t.seats = append(t.seats, seatState{accepted: !player.Invited})
}

func (t *table) full() bool { return len(t.seats) == t.Options.Seats }

func (t *table) roster() []wsproto.Player {
	sides := t.Sides
	if t.match != nil {
		sides = t.match.Status().Sides
	}
	roster := make([]wsproto.Player, len(t.players))
	for seat, player := range t.players {
		roster[seat] = wsproto.Player{
			ID: player.PlayerID, Name: player.Name, Seat: seat, House: player.House,
			Accepted: t.seats[seat].accepted, Ready: t.seats[seat].ready, Side: wsproto.Side(at(sides, seat)),
		}
	}
	return roster
}

// openReadyCheck starts the time to get ready, once every seat is taken.
func (t *table) openReadyCheck() {
	if t.full() {
		t.readySince = latest(t.now, t.Options.ScheduledAt.Time)
		t.deadline = t.readySince.Add(t.Options.ReadySec.Duration())
	}
}

func latest(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

func (t *table) join(player Seat) error {
	if seatOf(t.players, player.PlayerID) != Spectator {
		return nil
	}
	if t.full() {
		return wsproto.Errorf(wsproto.CodeRoomFull, "all %d seats of room %s are taken", len(t.seats), t.ID)
	}
	seat := len(t.seats)
	t.sit(player)
	t.openReadyCheck()
	t.emit(wsproto.TypePlayerJoined, draft{payload: wsproto.PlayerJoined{
		Actor: t.actor(seat), Player: t.roster()[seat], Deadline: wsproto.TimeOf(t.deadline),
	}})
	return nil
}

func (t *table) accept(seat int) {
	if state := &t.seats[seat]; !state.accepted {
		state.accepted, state.acceptedAt = true, t.now
		t.emit(wsproto.TypePlayerAccepted, draft{payload: t.actor(seat)})
	}
}

func (t *table) ready(seat int) {
	if state := &t.seats[seat]; !state.ready && !state.declined {
		state.accepted, state.ready, state.readyAt = true, true, t.now
		t.emit(wsproto.TypePlayerReady, draft{payload: t.actor(seat)})
		t.closeReadyCheckIfAnswered()
	}
}

// withdraw is resigning before the start.
func (t *table) withdraw(seat int) {
	switch state := &t.seats[seat]; {
	case state.declined:
	case t.Source == wsproto.SourceLeague:
		// The match is not decided yet: if the opponent is absent too, both forfeit.
		state.ready, state.declined = false, true
		t.emit(wsproto.TypePlayerDeclined, draft{payload: t.actor(seat)})
		t.closeReadyCheckIfAnswered()
	case t.Source == wsproto.SourceQueue:
		state.ready = false
		t.queueNoShow([]int{seat})
	case state.accepted:
		t.cancel(wsproto.ReasonWithdrawn, t.players[seat].Name+" withdrew", nil)
	default:
		t.cancel(wsproto.ReasonDeclined, t.players[seat].Name+" declined the invitation", nil)
	}
}

// awaitsAnswer reports whether a seat has yet to get ready or decline.
func (t *table) awaitsAnswer() bool {
	return slices.ContainsFunc(t.seats, func(s seatState) bool { return !s.ready && !s.declined })
}

func (t *table) closeReadyCheckIfAnswered() {
	switch {
	case !t.full() || t.awaitsAnswer():
	case t.now.Before(t.Options.ScheduledAt.Time):
		t.deadline = t.Options.ScheduledAt.Time
	default:
		t.closeReadyCheck()
	}
}

// closeReadyCheck starts the match, or ends it because players are missing. In a room with a
// betting window it is called again when that ends, or when a player leaves during it.
func (t *table) closeReadyCheck() {
	missing := t.seatsWhere(func(s seatState) bool { return !s.ready })
	switch {
	case !t.full():
		t.cancel(wsproto.ReasonExpired, "the open seats were not taken", nil)
	case len(missing) == 0 && t.BettingSec > 0 && !t.bettingOpened:
		t.openBetting()
		t.emit(wsproto.TypeBettingOpened, draft{payload: wsproto.BettingOpened{RoomID: t.ID, Deadline: wsproto.TimeOf(t.deadline)}})
	case len(missing) == 0:
		t.start()
	case slices.ContainsFunc(t.seats, func(s seatState) bool { return !s.accepted }):
		t.cancel(wsproto.ReasonNotAccepted, "an invitation was not accepted in time", nil)
	case t.Source == wsproto.SourceQueue:
		t.queueNoShow(missing)
	case slices.ContainsFunc(missing, func(seat int) bool { return !t.seats[seat].declined }):
		for _, seat := range missing {
			if !t.seats[seat].declined {
				t.noteNoShow(seat)
			}
		}
		t.finish(engine.Forfeit(len(t.seats), missing, wsproto.ReasonNoShow))
	default:
		t.finish(engine.Forfeit(len(t.seats), missing, engine.ReasonResignation))
	}
}

// openBetting starts the betting window. The game has not been called yet, so nothing is
// dealt and no clock runs.
func (t *table) openBetting() {
	t.bettingOpened, t.deadline = true, t.now.Add(t.BettingSec.Duration())
}

// queueNoShow calls the match off. The missing players lose rating only if
// another player was ready.
func (t *table) queueNoShow(missing []int) {
	t.cancel(wsproto.ReasonNoShow, "a player from the queue did not get ready", missing)
	t.summary.Rated = t.Options.Rated && slices.ContainsFunc(t.seats, func(s seatState) bool { return s.ready })
}
