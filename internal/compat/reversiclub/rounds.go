package reversiclub

import (
	"context"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/wsproto"
)

// Round is one game of a match.
type Round struct {
	// Number counts from 1.
	Number int
	// Black is the seat that played black. Winner is a seat, or Nobody.
	Black, Winner int
	// Opening and Final are as they were stored.
	Opening, Final Position
	Moves          []Move
	// Attempts holds the moves again, with those that the rules refused among them.
	Attempts []Attempt
	// EndedAt and EndReason are zero while the game is being played.
	StartedAt, EndedAt time.Time
	EndReason          string

	timeout *wsproto.Event
}

// Attempt is what a seat sent on its turn.
type Attempt struct {
	Seat     int
	Notation string
	At       time.Time
	Refused  bool
}

// Move is an attempt that was played. It may be a pass.
type Move struct {
	Attempt
	Color   string
	Flipped []string
	// Stored is the position that was stored after it.
	Stored Position
}

// Replay makes the round's moves on its opening board, and returns the board after
// each. It knows no rules: a move colours its square and those that it is recorded
// to have flipped. If a board differs from the stored one, divergedAt is the number
// of the first such move, from 1.
func (r *Round) Replay() (boards []Board, divergedAt *int) {
	board := r.Opening.Board
	for i, move := range r.Moves {
		board.paint(move.Color, move.Notation)
		board.paint(move.Color, move.Flipped...)
		boards = append(boards, board)
		if divergedAt == nil && board != move.Stored.Board {
			divergedAt = new(i + 1)
		}
	}
	if divergedAt == nil && board != r.Final.Board {
		divergedAt = new(len(r.Moves))
	}
	return boards, divergedAt
}

// Rounds returns the games that have begun.
func (c *Club) Rounds(ctx context.Context, m *Match) ([]Round, error) {
	events, err := c.events(ctx, m, 0)
	if err != nil {
		return nil, err
	}
	rounds := readRounds(events)
	for i, round := range rounds {
		if round.timeout == nil {
			continue
		}
		rounds[i].EndReason, err = c.nameTimeout(ctx, *round.timeout)
		if err != nil {
			return nil, err
		}
	}
	return rounds, nil
}

// readRounds reads a series and a single game alike: a round opens with a turn,
// and closes with its game_finished or else with the room's result.
func readRounds(events iter.Seq[wsproto.Event]) (rounds []Round) {
	for e := range events {
		switch last := len(rounds) - 1; {
		case last >= 0 && rounds[last].EndedAt.IsZero():
			rounds[last].read(e)
		case e.Type == wsproto.TypeTurnStarted:
			turn := decode.Trusted[wsproto.TurnStarted](e.Payload)
			opening := decode.Trusted[Position](turn.State)
			rounds = append(rounds, Round{
				Number: len(rounds) + 1, Black: max(slices.Index(turn.Sides, wsproto.Side{Color: Black}), 0), Winner: Nobody,
				Opening: opening, Final: opening, StartedAt: e.At.Time,
			})
		}
	}
	return rounds
}

// gameEvent is what a series announces.
type gameEvent struct {
	Name       string   `json:"name"`
	WinnerSeat *int     `json:"winnerSeat"`
	Reason     string   `json:"reason"`
	FinalState Position `json:"finalState"`
}

func (r *Round) read(e wsproto.Event) {
	switch e.Type {
	case wsproto.TypeActionApplied:
		move := moveOf(e)
		r.Moves, r.Attempts = append(r.Moves, move), append(r.Attempts, move.Attempt)
	case wsproto.TypeActionRejected:
		if rejected := decode.Trusted[wsproto.ActionRejected](e.Payload); rejected.Reason != engine.CodeNotPlayerTurn {
			notation := notationOf(decode.Trusted[struct{ Move string }](rejected.Action).Move)
			r.Attempts = append(r.Attempts, Attempt{Seat: rejected.Seat, Notation: notation, At: e.At.Time, Refused: true})
		}
	case wsproto.TypeTurnTimedOut:
		r.timeout = &e
	case wsproto.TypeTurnStarted:
		r.reach(decode.Trusted[struct{ State Position }](e.Payload).State)
	case wsproto.TypeGameEvent:
		if game := decode.Trusted[gameEvent](e.Payload); game.Name == "game_finished" {
			r.reach(game.FinalState)
			r.EndedAt, r.EndReason = e.At.Time, game.Reason
			if game.WinnerSeat != nil {
				r.Winner = *game.WinnerSeat
			}
		}
	case wsproto.TypeMatchResult:
		result := decode.Trusted[wsproto.MatchResult](e.Payload)
		r.reach(decode.Trusted[Position](result.State))
		r.EndedAt, r.EndReason = e.At.Time, result.Reason
		if len(result.WinnerSeats) == 1 {
			r.Winner = result.WinnerSeats[0]
		}
	}
}

// reach notes a stored position. The first one after a move is that move's.
func (r *Round) reach(position Position) {
	r.Final = position
	if last := len(r.Moves) - 1; last >= 0 && r.Moves[last].Stored.ToMove == "" {
		r.Moves[last].Stored = position
	}
}

func moveOf(e wsproto.Event) Move {
	applied := decode.Trusted[struct {
		Seat        int
		Move, Color string
		Flipped     []string
	}](e.Payload)
	return Move{Attempt: Attempt{Seat: applied.Seat, Notation: applied.Move, At: e.At.Time}, Color: applied.Color, Flipped: applied.Flipped}
}

// maxNotation bounds, in characters, what is kept of text that was sent as a move.
const maxNotation = 16

func notationOf(text string) string {
	runes := []rune(strings.ToLower(strings.TrimSpace(text)))
	return string(runes[:min(len(runes), maxNotation)])
}

// recentEvents is enough to hold a few moves, each after all the refusals that a
// room records of one turn.
const recentEvents = 256

// RecentMoves returns the last moves of the match's current round, oldest first.
func (c *Club) RecentMoves(ctx context.Context, m *Match, count int) (moves []Move, err error) {
	events, err := c.events(ctx, m, m.sequence-recentEvents)
	if err != nil {
		return nil, err
	}
	for _, e := range slices.Backward(slices.Collect(events)) {
		if len(moves) == count || e.Type == wsproto.TypeGameEvent && decode.Trusted[gameEvent](e.Payload).Name == "game_started" {
			break
		}
		if e.Type == wsproto.TypeActionApplied {
			moves = append(moves, moveOf(e))
		}
	}
	slices.Reverse(moves)
	return moves, nil
}
