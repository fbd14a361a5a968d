package client

import (
	"fmt"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// typicalMoves is how many moves a clock is taken to be for.
const typicalMoves = 40

// Terms are what a challenge must offer. The zero value asks for nothing. Rooms from
// the queue or a league are played on any terms, since to decline one is to lose it.
type Terms struct {
	// MaxConcurrent, unless 0, declines challenges while the session is playing that
	// many rooms, from whatever source.
	MaxConcurrent int
	// MinTurn is the least time for a move. A clock counts as a fortieth of its time
	// plus its increment, but no more than its time.
	MinTurn time.Duration
	// Rated, unless nil, says whether the match must be rated or must not be.
	Rated *bool
}

// objection returns what is wrong with a room's options, or "".
func (t Terms) objection(options wsproto.Options) string {
	perMove := options.TurnSec
	if clock := options.Clock; clock != nil {
		perMove = min(clock.InitialSec, clock.InitialSec/typicalMoves+clock.IncrementSec)
	}
	switch {
	case perMove.Duration() < t.MinTurn:
		return fmt.Sprintf("it allows %v for a move, and the bot needs %v", perMove.Duration(), t.MinTurn)
	case t.Rated == nil || *t.Rated == options.Rated:
		return ""
	case options.Rated:
		return "it is rated"
	}
	return "it is not rated"
}

// admit decides whether the bot plays a room, and if so counts it as being played.
func (s *Session) admit(room Room, state wsproto.RoomState) bool {
	invited := state.Source == wsproto.SourceChallenge && room.Seat < len(state.Players) && !state.Players[room.Seat].Accepted
	if !invited {
		return s.takePlace(0)
	}
	if state.Status != wsproto.StatusWaiting || s.bot.Accept == nil {
		return false
	}
	terms := s.bot.Terms
	objection := terms.objection(state.Options)
	if objection == "" {
		welcome := s.bot.Accept(state)
		if !welcome {
			return false
		}
		hasPlace := s.takePlace(terms.MaxConcurrent)
		if hasPlace {
			return true
		}
		objection = fmt.Sprintf("the bot plays at most %d at once", terms.MaxConcurrent)
	}
	s.bot.Logger.Info("declined a challenge", "from", state.CreatedBy, "cause", objection)
	return false
}

// takePlace counts one more room, unless that would exceed a limit other than 0.
func (s *Session) takePlace(limit int) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if limit > 0 && s.admitted >= limit {
		return false
	}
	s.admitted++
	return true
}
