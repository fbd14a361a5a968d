package collusion

import (
	"github.com/parlor/parlor/internal/service/collusion/detect"
	"github.com/parlor/parlor/wsproto"
)

// The codes of this package's refusals.
const (
	CodeFlagNotFound = "FLAG_NOT_FOUND"
	CodeFlagDecided  = "FLAG_ALREADY_DECIDED"
	CodeFlagOnBets   = "FLAG_MOVED_NO_RATING"
)

// Status says what the operator has decided about a flag.
type Status string

// The statuses of a flag. Only an open flag can change.
const (
	Open      Status = "open"
	Dismissed Status = "dismissed"
	TakenBack Status = "taken_back"
)

// Flag says that one player may be losing to another on purpose, or that a bettor profits from
// that. A giver and a receiver have at most one open flag in a game, apart from those on bets.
type Flag struct {
	ID         int64       `json:"flagId"`
	Kind       detect.Kind `json:"kind"`
	Status     Status      `json:"status"`
	GameID     string      `json:"gameId"`
	GiverID    string      `json:"giverId"`
	ReceiverID string      `json:"receiverId"`
	// BettorID and PairFlagID are set in a flag on bets. The latter is the flag on the matches.
	BettorID   string `json:"bettorId,omitempty"`
	PairFlagID int64  `json:"pairFlagId,omitempty"`
	// RatingGain is what the receiver has won from the giver, net, since the last decision on
	// them. It is never negative, and stops changing with the decision.
	RatingGain int          `json:"ratingGain"`
	Evidence   Evidence     `json:"evidence"`
	RaisedAt   wsproto.Time `json:"raisedAt"`
	DecidedAt  wsproto.Time `json:"decidedAt"`
}

// Evidence is the latest finding for a flag.
type Evidence struct {
	Summary string             `json:"summary"`
	Figures map[string]float64 `json:"figures"`
	// RoomIDs are the matches that show it, the oldest first.
	RoomIDs []string `json:"roomIds"`
	// LastMatch is the number of the latest of them. It is set only in a flag that is being raised.
	LastMatch int64 `json:"-"`
}

// Allows returns a refusal unless the operator may give the flag that status.
func (f Flag) Allows(decision Status) error {
	switch {
	case f.Status == Dismissed:
		return wsproto.Errorf(CodeFlagDecided, "flag %d has been dismissed already", f.ID)
	case f.Status == TakenBack:
		return wsproto.Errorf(CodeFlagDecided, "the gains of flag %d have been taken back already", f.ID)
	case decision == TakenBack && f.Kind == detect.Bets:
		return wsproto.Errorf(CodeFlagOnBets, "flag %d is about bets, which move no rating; flag %d is about the matches", f.ID, f.PairFlagID)
	default:
		return nil
	}
}

// ErrNoFlag is the refusal for an id that no flag has.
func ErrNoFlag(id string) error {
	return wsproto.Errorf(CodeFlagNotFound, "there is no flag %.40q", id)
}
