package engine

import "time"

// Rules is a match in progress, whose actions have type A. It is implemented by
// a pointer to a struct that survives a round trip through encoding/json.
//
// Actions are decoded with encoding/json too. A field tagged neither omitempty
// nor omitzero is required and may not be null, and unknown fields are ignored.
type Rules[A any] interface {
	// Turn says who may act now. It is not asked once the match has finished.
	Turn() Turn
	// Legal lists, in a stable order, actions that Apply would accept unchanged. It
	// is called only for a seat on turn, which means one of [Turn].Seats.
	Legal(seat int) []A
	// Apply plays an action for a seat on turn. If it returns an error it must
	// have changed nothing. An error not made by [Reject] counts as [CodeIllegal].
	Apply(step *Step, seat int, action A) error
	// View is what everyone may see: a JSON object of bounded size.
	View() any
}

// Setup is what a match starts from.
type Setup struct {
	// Players holds the id of the player in each seat.
	Players []string `json:"players"`
	Options Options  `json:"options"`
	// TextOptions holds the value of each [TextOption]. One that is missing has its
	// default, which [Define] fills in.
	TextOptions map[string]string `json:"textOptions,omitempty"`
	// TurnTime is the room's time for a turn, or zero if seats have clocks.
	TurnTime time.Duration `json:"turnTime"`
}

// Turn says who may act.
//
// With several seats the turn is simultaneous. It stays open, under one
// deadline, for as long as each action only removes its own seat from Seats.
// With no seats it is a pause, which a [Pauser] ends.
type Turn struct {
	Seats []int `json:"seats"`
	// Phase defaults to "move".
	Phase string `json:"phase"`
	// Time is the time allowed. Zero means the room's turn time or clocks, except in
	// a pause, where it means that the pause ends at once.
	Time time.Duration `json:"time"`
}

// TurnOf is an ordinary turn of the given seats.
func TurnOf(seats ...int) Turn { return Turn{Seats: seats} }

// Secretive is a state with hidden information. Its actions stay private unless
// Apply calls [Step.Show], and so do the reasons for its rejections.
type Secretive interface {
	// SeatView is what the seat alone may see, as a JSON object.
	SeatView(seat int) any
	// Disguise replaces everything that the viewer cannot see with other values
	// that are just as possible. The viewer is a seat or [Spectator]. The
	// conformance kit uses it to prove that nothing leaks.
	Disguise(step *Step, viewer int)
}

// Spectator stands for a viewer who has no seat.
const Spectator = -1

// Pauser is a state with turns in which nobody acts.
type Pauser interface {
	// Resume is called when a pause has run its time.
	Resume(step *Step)
}

// Fallbacker is a state that supplies a move for a seat that runs out of time.
// Without it, that seat loses.
//
// With three or more seats, a seat that forfeits, or times out three times in a
// row, is out: for the rest of the match the game plays its fallback moves without
// waiting, and it finishes last.
type Fallbacker[A any] interface {
	// Fallback is the legal action to play for a seat on turn.
	Fallback(seat int) A
}

// Timeouter is a state that decides for itself what a missed deadline means.
// It takes precedence over [Fallbacker].
type Timeouter interface {
	// Timeout is called with the seats that are late. A new turn follows.
	Timeout(step *Step, late []int)
}

// Forfeiter is a state that amends the result of a match ended by a forfeit.
type Forfeiter interface {
	// Forfeit receives the default result, in which the seats in Forfeited lose and
	// the others win, and returns the final result.
	Forfeit(result Result) Result
}

// Sided is a state whose sides are decided during play, such as by bidding. It
// overrides [Info].Sides.
type Sided interface {
	// Side is asked for every seat after every input.
	Side(seat int) Side
}

// OutOfTurner is a state that chooses the rejection for a seat that acts when it is
// not on turn.
type OutOfTurner[A any] interface {
	// OutOfTurn returns the rejection, or nil for [CodeNotPlayerTurn].
	OutOfTurn(seat int, action A) error
}

// Validator is a state that checks its invariants when it is loaded.
type Validator interface {
	// Validate returns an error for a state that play could not have reached.
	Validate() error
}
