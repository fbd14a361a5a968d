// Package history defines the queries and results about finished matches: lists of
// matches, standings and site figures. Package store answers them.
package history

import (
	"context"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Store answers questions about finished matches.
type Store interface {
	// Matches lists matches, the last to finish first, and says if there are more.
	Matches(ctx context.Context, query Query) (matches []Match, more bool, err error)
	// Standings lists rated players by game and then by rank. It filters by game and player only.
	Standings(ctx context.Context, query Query) (standings []Standing, more bool, err error)
}

// Query picks a page of a list. An empty filter matches everything.
type Query struct {
	GameID, PlayerID string
	// OpponentID is another player who must have had a seat.
	OpponentID string
	// Outcome is that of PlayerID or, without one, the [OverallOutcome].
	Outcome Outcome
	// Reason is that of the result, such as "timeout".
	Reason string
	// OmitExhibitions leaves out the matches that house bots play for show.
	OmitExhibitions bool
	// Tag is that of the room's [room.Origin].
	Tag string
	// IncludeUnlisted includes the rooms for which [IsUnlisted] is true.
	IncludeUnlisted bool
	Limit, Offset   int
}

// IsUnlisted reports whether a room is left out of every public list, though anybody
// who has its id may read it. These are the practice rooms that a service makes for
// one player, such as a sandbox or a qualification: challenges that have a tag.
func IsUnlisted(origin room.Origin) bool {
	return roomlog.IsUnlisted(origin.Source, origin.Tag)
}

// Match is a finished match without its events.
type Match struct {
	RoomID  string          `json:"roomId"`
	GameID  string          `json:"gameId"`
	Source  wsproto.Source  `json:"source"`
	Options wsproto.Options `json:"options"`
	Players []Player        `json:"players"`
	// Result has no view.
	Result     wsproto.MatchResult `json:"result"`
	CreatedAt  wsproto.Time        `json:"createdAt"`
	StartedAt  wsproto.Time        `json:"startedAt"`
	FinishedAt wsproto.Time        `json:"finishedAt"`
	// SeasonID is set in lists, for a match that ended once the first season had started.
	SeasonID string `json:"seasonId,omitempty"`
	// Origin is for services; clients get only its source.
	Origin room.Origin `json:"-"`
}

// IsRated reports whether the match goes on its players' records. A no-show from the queue
// does not: it is cancelled, though it costs the missing player rating.
func (m *Match) IsRated() bool { return m.Result.Ratings != nil && !m.Result.Cancelled }

// Player is how a match went for one seat.
type Player struct {
	ID          string          `json:"id"`
	Name        string          `json:"name"`
	Seat        int             `json:"seat"`
	House       bool            `json:"house,omitempty"`
	Outcome     Outcome         `json:"outcome"`
	Moves       int             `json:"moves"`
	ThinkingSec wsproto.Seconds `json:"thinkingSec"`
}

// Standing is a player's rating and record of rated matches in one game.
type Standing struct {
	Rank     int    `json:"rank"`
	GameID   string `json:"gameId"`
	PlayerID string `json:"playerId"`
	Name     string `json:"name"`
	Rating   int    `json:"rating"`
	Wins     int    `json:"wins"`
	Draws    int    `json:"draws"`
	Losses   int    `json:"losses"`
	// Provisional marks a rating that rests on too few matches or opponents to be trusted.
	Provisional bool `json:"provisional"`
}

// MatchOf is the entry for a room that has just finished.
func MatchOf(summary roomlog.Summary, ratings []wsproto.RatingChange) Match {
	match := Match{
		RoomID: summary.RoomID, GameID: summary.GameID, Source: summary.Source, Options: summary.Options, Result: summary.Result,
		CreatedAt: wsproto.TimeOf(summary.CreatedAt), StartedAt: wsproto.TimeOf(summary.StartedAt), FinishedAt: wsproto.TimeOf(summary.FinishedAt),
		Origin: room.Origin{Source: summary.Source, CreatedBy: summary.CreatedBy, Tag: summary.Tag, Labels: summary.Labels},
	}
	match.Result.Ratings = ratings
	for i, seat := range summary.Seats {
		match.Players = append(match.Players, Player{
			ID: seat.PlayerID, Name: seat.Name, Seat: i, House: seat.House,
			Outcome: OutcomeOf(summary.Result, i), Moves: seat.Moves, ThinkingSec: wsproto.SecondsOf(seat.Thinking),
		})
	}
	return match
}
