// Package rpsmatch reads a room of rock, paper, scissors as numbered rounds. It
// knows only what the room's events told one viewer, so it can leak nothing.
package rpsmatch

import (
	"cmp"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// GameID is the game whose rooms this package reads.
const GameID = "rps"

// Phase is the stage that a match is in.
type Phase string

// The phases.
const (
	ReadyCheck Phase = "READY_CHECK"
	Betting    Phase = "BETTING"
	Commit     Phase = "COMMIT"
	Reveal     Phase = "REVEAL"
	Interval   Phase = "INTERVAL"
	Finished   Phase = "FINISHED"
)

// phases translates the game's own names, which are also those of its actions.
var phases = map[string]Phase{"commit": Commit, "reveal": Reveal, "interval": Interval}

// Match is a room as of one event. Its pairs are by seat.
type Match struct {
	room.Header
	// Seat is the viewer's, or [room.Spectator].
	Seat     int
	Sequence int
	// Players has a zero entry for an open seat.
	Players [2]wsproto.Player

	Phase    Phase
	Deadline wsproto.Time
	// Turn is the sequence of the open turn.
	Turn int
	// Rounds are those that have begun. In a series they count on from game to game.
	Rounds []Round
	// FirstRound is the first round for which the players were asked to commit, or 0. It is
	// above 1 if the room's opening has played whole rounds.
	FirstRound int
	// Scores are the points in the game being played, and at the end the result's.
	Scores, Wins [2]int

	// Starter is the seat whose getting ready began the match, or [room.Spectator].
	Starter               int
	StartedAt, FinishedAt wsproto.Time
	// Result has no view. It is nil until the end.
	Result *wsproto.MatchResult

	lastAt wsproto.Time
	// swapped is set in every second game of a series, when the game's own JSON
	// has the seats the other way round.
	swapped bool
	// inRound is set from a round's beginning until its result, or the end of its game.
	inRound bool
	// inOpening is set from a move of the room's opening until the next turn.
	inOpening bool
}

// New returns a match that has seen no event yet.
func New(header room.Header, seat int) *Match {
	return &Match{Header: header, Seat: seat, Phase: ReadyCheck, Starter: room.Spectator}
}

// Read returns a room as it stands.
func Read(feed *room.Feed, seat int) *Match {
	m := New(feed.Header(), seat)
	m.CatchUp(feed)
	return m
}

// CatchUp applies the events that the match's room has had since.
func (m *Match) CatchUp(feed *room.Feed) {
	events, _ := feed.Events(m.Seat, m.Sequence) // a sequence from the room is never ahead of it
	for event := range events {
		m.Apply(event)
	}
}

// Round returns the round with that number, or nil if it has not begun.
func (m *Match) Round(number int) *Round {
	if number < 1 || number > len(m.Rounds) {
		return nil
	}
	return &m.Rounds[number-1]
}

// Current returns the last round to begin, or nil.
func (m *Match) Current() *Round { return m.Round(len(m.Rounds)) }

// Acted reports whether the viewer has sent a round's commit, or its reveal.
func (m *Match) Acted(number int, phase Phase) bool {
	round := m.Round(number)
	return round != nil && (phase == Commit && round.Committed[m.Seat] || phase == Reveal && round.Revealed[m.Seat])
}

// Step is what an event meant for the match.
type Step int

// The steps.
const (
	Nothing Step = iota
	BettingOpened
	RoundStarted
	BothCommitted
	RoundResolved
	ClockReset
	MatchFinished
)

// Apply takes the room's next event. Most payloads end with a large view of all rounds
// so far, so it picks out the fields that it needs instead of decoding them whole.
func (m *Match) Apply(e wsproto.Event) Step {
	defer func() { m.Sequence, m.lastAt = e.Sequence, e.At }()
	switch e.Type {
	case wsproto.TypeRoomCreated:
		created := decode.Trusted[wsproto.RoomCreated](e.Payload)
		copy(m.Players[:], created.Players)
		m.Deadline = created.Deadline
	case wsproto.TypePlayerJoined:
		joined := decode.Trusted[wsproto.PlayerJoined](e.Payload)
		m.Players[joined.Seat], m.Deadline = joined.Player, joined.Deadline
	case wsproto.TypePlayerReady:
		m.Starter = seatOf(e)
		m.Players[m.Starter].Ready = true
	case wsproto.TypePlayerDeclined:
		m.Players[seatOf(e)].Ready = false
	case wsproto.TypeBettingOpened:
		m.Phase, m.Deadline, m.Starter = Betting, deadlineOf(e), room.Spectator
		return BettingOpened
	case wsproto.TypeMatchStarted:
		m.StartedAt = e.At
		if !e.At.Equal(m.lastAt.Time) {
			m.Starter = room.Spectator // it waited for its scheduled time
		}
	case wsproto.TypeTurnStarted:
		m.Turn, m.Phase = e.Sequence, phases[gjson.GetBytes(e.Payload, "phase").Str]
		return m.openTurn(deadlineOf(e))
	case wsproto.TypeClockReset:
		m.Deadline = deadlineOf(e)
		return ClockReset
	case wsproto.TypeActionApplied:
		m.noteAction(e)
	case wsproto.TypeGameEvent:
		return m.noteAnnouncement(e)
	case wsproto.TypeMatchResult:
		result := decode.Trusted[wsproto.MatchResult](e.Payload)
		result.State = nil
		m.Result, m.FinishedAt, m.Phase, m.Deadline = &result, e.At, Finished, wsproto.Time{}
		copy(m.Scores[:], result.Scores)
		return MatchFinished
	}
	return Nothing
}

func (m *Match) openTurn(deadline wsproto.Time) Step {
	m.Deadline, m.inOpening = deadline, false
	switch m.Phase {
	case Commit:
		round := m.openRound()
		round.CommitDeadline = deadline
		m.FirstRound = cmp.Or(m.FirstRound, round.Number)
		return RoundStarted
	case Reveal:
		m.Current().RevealDeadline = deadline
		return BothCommitted
	default:
		return Nothing
	}
}

// openRound returns the round that is being played, and begins one if none is. A round
// usually begins with a turn, but the moves of an opening come without any.
func (m *Match) openRound() *Round {
	if !m.inRound {
		m.Rounds, m.inRound = append(m.Rounds, Round{Number: len(m.Rounds) + 1}), true
	}
	return m.Current()
}

func (m *Match) noteAction(e wsproto.Event) {
	round, seat := m.openRound(), seatOf(e)
	m.inOpening = len(m.Options.Opening) > 0 && gjson.GetBytes(e.Payload, "opening").Bool()
	if phases[gjson.GetBytes(e.Payload, "action.type").Str] == Commit {
		round.Committed[seat] = true
		return
	}
	round.Revealed[seat] = true
	if seat == m.Seat { // the others learn of it with the round's result
		round.Plays[seat].Mismatch = gjson.GetBytes(e.Private, "state.play.mismatch").Bool()
	}
}

func (m *Match) noteAnnouncement(e wsproto.Event) Step {
	switch gjson.GetBytes(e.Payload, "name").Str {
	case "game_started":
		m.swapped, m.Scores, m.Wins = gjson.GetBytes(e.Payload, "seats.0").Int() == 1, [2]int{}, [2]int{}
		m.inRound = false
	case "round_result":
		round := m.Current()
		round.Outcome, round.Resolved = decode.Trusted[Outcome](e.Payload), true
		if m.swapped {
			round.swap()
		}
		round.Prediction = gjson.GetBytes(e.Private, "prediction").Str
		m.Scores, m.Wins, m.inRound = round.Scores, round.Wins, false
		if !m.inOpening { // agents expect a result only for a round that they were asked to play
			return RoundResolved
		}
	}
	return Nothing
}

func seatOf(e wsproto.Event) int { return int(gjson.GetBytes(e.Payload, "seat").Int()) }

func deadlineOf(e wsproto.Event) wsproto.Time {
	return wsproto.TimeOf(gjson.GetBytes(e.Payload, "deadline").Time())
}
