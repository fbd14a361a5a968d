// Package vote describes viewers' guesses at who will win a match.
package vote

import (
	"context"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/service/season"
	"github.com/parlor/parlor/wsproto"
)

// Sides names the seats of a match.
var Sides = [2]string{"A", "B"}

// Vote backs a side to win. A viewer has one for each round, and one that names none.
type Vote struct {
	MatchID   string       `json:"matchId"`
	ViewerID  string       `json:"viewerId"`
	Side      string       `json:"side"`
	RoundNo   *int         `json:"roundNo"`
	CreatedAt wsproto.Time `json:"createdAt"`
}

// Tally counts a match's votes by side.
type Tally struct {
	A int `json:"a"`
	B int `json:"b"`
}

// Standing is how well a viewer has guessed, in matches that have a result.
type Standing struct {
	ViewerID     string  `json:"viewerId"`
	TotalVotes   int     `json:"totalVotes"`
	CorrectVotes int     `json:"correctVotes"`
	HitRate      float64 `json:"hitRate"`
	Rank         int     `json:"rank"`
}

// Errors from a [Store].
var (
	ErrRepeated = errors.New("the viewer has cast this vote")
	ErrTooLate  = errors.New("the match has finished")
)

// Store keeps votes. They are judged when their match is settled.
type Store interface {
	CastVote(Vote) error
	VoteTally(ctx context.Context, matchID string) (Tally, error)
	// ViewerStandings ranks by the correct votes cast since a time, then by hit rate.
	ViewerStandings(ctx context.Context, since time.Time, limit, offset int) ([]Standing, error)
	// SeasonViewerStandings ranks in the same way by the votes on a season's matches.
	SeasonViewerStandings(ctx context.Context, of season.Season, limit, offset int) ([]Standing, error)
}
