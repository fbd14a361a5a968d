package room

import (
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
)

// This file keeps the terms that one player chooses from costing another player a
// rating without a fair chance to play. Such terms are not refused: the match is
// played, and its result stands, but no rating changes.

const (
	// fairReadySec and fairMoveSec are the least that a distant player needs.
	fairReadySec = 5
	fairMoveSec  = 1
	// A clock must give fairClockMoveSec for each move of a game of typicalMoves.
	fairClockMoveSec = 0.25
	typicalMoves     = 40
	// readyLifetime is how long saying "ready" shows that a player is still there.
	readyLifetime = 5 * time.Minute
)

// hasUnfairTerms reports whether a player has chosen times that are too short, or to be
// shown the opponent's notes, which may hold its plan.
func hasUnfairTerms(chosen, defaults wsproto.Options, game engine.Info) bool {
	return hasUnfairTimes(chosen, defaults, game) || chosen.LiveNotes && !defaults.LiveNotes
}

// hasUnfairTimes reports whether a player has chosen times that are too short. The
// server's own defaults always count as fair.
func hasUnfairTimes(chosen, defaults wsproto.Options, game engine.Info) bool {
	if chosen.ReadySec < min(fairReadySec, defaults.ReadySec) || secondsPerMove(chosen) < min(fairClockMoveSec, secondsPerMove(defaults)) {
		return true
	}
	return slices.ContainsFunc(game.Options, func(option engine.Option) bool {
		isTimeLimit := strings.HasSuffix(option.Name, "Sec") && option.Min > 0
		return isTimeLimit && chosen.Game[option.Name] < min(fairMoveSec, defaults.Game[option.Name])
	})
}

func secondsPerMove(options wsproto.Options) wsproto.Seconds {
	if clock := options.Clock; clock != nil {
		return clockPerMove(*clock, typicalMoves)
	}
	return options.TurnSec
}

// clockPerMove is the time that a clock gives for each move of a game of that length.
func clockPerMove(clock wsproto.Clock, moves int) wsproto.Seconds {
	return clock.InitialSec/wsproto.Seconds(moves) + clock.IncrementSec
}

// noteTimeout marks a seat that ran out of time without a fair chance to move: the game
// allowed almost no time for the phase, the clock was too short for a game this long, or
// the match began so long after the seat got ready that its player, who has not moved
// since, may have gone.
func (t *table) noteTimeout(seat int) {
	state := &t.seats[seat]
	phaseTooShort := t.turn.Time > 0 && t.turn.Time < fairMoveSec*time.Second
	startedUnnoticed := state.moves == 0 && t.startedAt.Sub(state.readyAt) > readyLifetime+t.BettingSec.Duration()
	clockTooShort := t.onClock() && clockPerMove(*t.Options.Clock, state.clockMoves+1) < fairClockMoveSec
	if phaseTooShort || clockTooShort || startedUnnoticed {
		state.deniedFairChance = true
	}
}

// noteNoShow marks a seat that missed the ready check without a fair chance to answer.
// Either it accepted its invitation in the last moment, or its opponent organises the
// league and so chose when it starts.
func (t *table) noteNoShow(seat int) {
	state := &t.seats[seat]
	acceptedLate := t.now.Sub(state.acceptedAt) < fairMoveSec*time.Second
	facesOrganiser := t.Source == wsproto.SourceLeague && seatOf(t.players, t.TermsBy) != Spectator
	if acceptedLate || facesOrganiser {
		state.deniedFairChance = true
	}
}

// termsWereUnfair reports whether one player's terms denied another a fair chance.
func (t *table) termsWereUnfair() bool {
	if t.TermsBy == "" {
		return false
	}
	for seat, state := range t.seats {
		if state.deniedFairChance && t.players[seat].PlayerID != t.TermsBy {
			return true
		}
	}
	return false
}
