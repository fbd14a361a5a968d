package room

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/parlor/parlor/internal/lib/rawjson"
	"github.com/parlor/parlor/wsproto"
)

// State returns the room as the public sees it.
func (f *Feed) State() wsproto.RoomState {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.currentState()
}

// Snapshot returns the room as a seat or a spectator sees it, legal actions included.
func (f *Feed) Snapshot(seat int) wsproto.Snapshot {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.snapshot(Audience{Seat: seat, Legal: true})
}

// OpenTurn is [Feed.Snapshot] for a bot that asks after every event. It reports whether the
// seat has yet to act in the open turn, and only then has the snapshot a private part. It
// may leave out the state's ViewCopies, which take long to find in a large view.
func (f *Feed) OpenTurn(seat int) (wsproto.Snapshot, bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.updateState()
	if !f.state.OnTurn(seat) {
		return f.snapshotWith(f.state, Audience{Seat: Spectator}), false
	}
	return f.snapshotWith(f.state, Audience{Seat: seat, Legal: true}), true
}

func (f *Feed) snapshot(audience Audience) wsproto.Snapshot {
	return f.snapshotWith(f.currentState(), audience)
}

func (f *Feed) snapshotWith(state wsproto.RoomState, audience Audience) wsproto.Snapshot {
	snapshot := wsproto.Snapshot{Type: wsproto.TypeRoomState, Sequence: f.history.sequence(), State: state}
	if audience.Seat == Spectator {
		return snapshot
	}
	snapshot.Private = &wsproto.Private{Seat: audience.Seat}
	if e := f.history.recent.last(hasView); e != nil {
		snapshot.Private.State = e.public.view()
		if len(e.private) > 0 { // only then may a seat's view differ from the public one
			snapshot.Private.State = rawjson.Field(e.seenBy(audience.Seat, false).Private, "state")
		}
	}
	if audience.Legal {
		snapshot.Private.LegalActions = at(f.legal, audience.Seat)
	}
	return snapshot
}

func (f *Feed) currentState() wsproto.RoomState {
	f.updateState()
	if !f.stateHasCopies {
		f.state.ViewCopies, f.stateHasCopies = copiesOf(f.state.State), true
	}
	return f.state
}

// updateState leaves out the view's copies.
func (f *Feed) updateState() {
	if f.state.Sequence != f.history.sequence() {
		f.state, f.stateHasCopies = project(f.header, &f.history, f.state), false
	}
}

// project computes a room's state from the public parts of its events. It reads
// only the events up to match_started and those from the latest turn_started on;
// later events supersede all that lies between. Given an earlier state from after
// the start, it also skips the events which that state has taken in.
//
// It ignores errors in decoding. The payloads are the server's own JSON, and if one
// is damaged, a state that lacks what that event said is better than a room that
// cannot be read.
func project(header Header, stored *compactHistory, earlier wsproto.RoomState) wsproto.RoomState {
	p := projection{earlier}
	if earlier.Status == wsproto.StatusActive {
		p.Players, p.NextTurnPlayerID = slices.Clone(p.Players), nil // readers may still hold the earlier state
	} else {
		p = projectOpening(header, stored.opening)
	}
	for e := range stored.eventsAfter(max(p.Sequence, stored.turn-1)) {
		p.apply(e)
	}
	p.Sequence, p.ViewCopies = stored.sequence(), wsproto.ViewCopies{}
	if len(p.Seats) > 0 && p.Seats[0] < len(p.Players) {
		p.NextTurnPlayerID = &p.Players[p.Seats[0]].ID
	}
	return p.RoomState
}

func projectOpening(header Header, opening []event) projection {
	p := projection{wsproto.RoomState{
		RoomID: header.ID, GameID: header.GameID, Source: header.Source, CreatedBy: header.CreatedBy,
		Options: header.Options, CreatedAt: header.CreatedAt, Sequence: len(opening),
		Status: wsproto.StatusWaiting, Players: []wsproto.Player{}, Seats: []int{}, State: json.RawMessage("{}"),
	}}
	for i := range opening {
		p.apply(&opening[i])
	}
	return p
}

// copiesOf picks the fields that decoding the view would, whatever the case of their names.
func copiesOf(view []byte) (copies wsproto.ViewCopies) {
	for name, value := range rawjson.Fields(view) {
		copyIf := func(wanted string, into *json.RawMessage) {
			if *into == nil && strings.EqualFold(string(name), wanted) {
				*into = value
			}
		}
		copyIf("board", &copies.Board)
		copyIf("moves", &copies.Moves)
		copyIf("handCounts", &copies.HandCounts)
		copyIf("community", &copies.Community)
	}
	return copies
}

type projection struct{ wsproto.RoomState }

func payloadOf[T any](e *event) (payload T) {
	_ = e.public.decode(&payload)
	return payload
}

func (p *projection) apply(e *event) {
	if view := e.public.view(); view != nil {
		p.State = view
	}
	switch e.typ {
	case wsproto.TypeRoomCreated:
		created := payloadOf[struct { // the header has the rest
			Players  []wsproto.Player
			Deadline wsproto.Time
		}](e)
		p.Players, p.Deadline = append(p.Players, created.Players...), created.Deadline
	case wsproto.TypePlayerJoined:
		joined := payloadOf[wsproto.PlayerJoined](e)
		p.Players, p.Deadline = append(p.Players, joined.Player), joined.Deadline
	case wsproto.TypePlayerAccepted, wsproto.TypePlayerReady, wsproto.TypePlayerDeclined:
		if seat := payloadOf[wsproto.Actor](e).Seat; seat < len(p.Players) {
			p.Players[seat].Accepted, p.Players[seat].Ready = true, e.typ == wsproto.TypePlayerReady
		}
	case wsproto.TypeBettingOpened:
		p.Phase, p.Deadline = wsproto.PhaseBetting, payloadOf[wsproto.BettingOpened](e).Deadline
	case wsproto.TypeMatchStarted:
		p.Status, p.StartedAt = wsproto.StatusActive, timeAt(e.at)
		p.SeedHash = payloadOf[struct{ SeedHash string }](e).SeedHash
	case wsproto.TypeTurnStarted:
		turn := readTurnStarted(e)
		p.Turn, p.Seats, p.Phase, p.Deadline, p.Clocks = e.seq, turn.Seats, turn.Phase, turn.Deadline, turn.Clocks
		p.setSides(turn.Sides)
	case wsproto.TypeActionApplied:
		if hasView(e) {
			applied := payloadOf[wsproto.ActionApplied](e)
			p.Seats, p.Deadline = applied.Seats, applied.Deadline
		}
	case wsproto.TypeClockReset:
		p.Deadline = payloadOf[wsproto.ClockReset](e).Deadline
	case wsproto.TypeMatchResult:
		result := payloadOf[wsproto.MatchResult](e)
		p.Status, p.FinishedAt, p.Result = wsproto.StatusFinished, timeAt(e.at), &result
		p.Turn, p.Seats, p.Phase, p.Deadline = 0, []int{}, "", wsproto.Time{}
		p.setSides(result.Sides)
	}
}

func (p *projection) setSides(sides []wsproto.Side) {
	for seat := range min(len(sides), len(p.Players)) {
		p.Players[seat].Side = sides[seat]
	}
}
