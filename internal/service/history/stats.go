package history

import (
	"context"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// Stats sums up finished matches.
type Stats interface {
	// Figures counts what has happened since a time. No count goes above the ceiling.
	Figures(ctx context.Context, since time.Time, ceiling int) (Figures, error)
	// RatingHistory lists a player's rated matches and adjustments in one game, the last first.
	RatingHistory(ctx context.Context, query Query) (history []RatingPoint, more bool, err error)
	// HeadToHead lists a player's record against each opponent, the most often met first.
	// It filters by game and opponent. Records count no cancelled or unlisted match and no
	// exhibition, and they outlast the matches that are pruned.
	HeadToHead(ctx context.Context, query Query) (records []HeadToHead, more bool, err error)
	// Reasons lists up to 200 of the reasons for which stored matches ended, in byte order.
	Reasons(ctx context.Context) ([]string, error)
	// SearchPlayers lists the players whose names contain a text in any case of letters, the
	// shortest name first. An empty text lists all, the newest first. Banned players are left
	// out, and only the query's page is used.
	SearchPlayers(ctx context.Context, text string, query Query) (players []Profile, more bool, err error)
}

// HeadToHead is a player's record against one opponent. See [Outcome.Against].
type HeadToHead struct {
	OpponentID string `json:"opponentId"`
	Name       string `json:"name"`
	Wins       int    `json:"wins"`
	Draws      int    `json:"draws"`
	Losses     int    `json:"losses"`
}

// Profile is what anybody may know of a player.
type Profile struct {
	PlayerID  string       `json:"playerId"`
	Name      string       `json:"name"`
	CreatedAt wsproto.Time `json:"createdAt"`
}

// Figures say how busy a server is. Cancelled matches count as finished.
type Figures struct {
	// Matches leaves out demonstrations.
	Matches int `json:"matches"`
	// Demos counts only those that have not been pruned.
	Demos int `json:"demos"`
	// Players counts all who have ever registered.
	Players int `json:"players"`
}

// RatingPoint is a player's rating after one match, or after an adjustment, which has no room.
type RatingPoint struct {
	RoomID     string       `json:"roomId"`
	FinishedAt wsproto.Time `json:"finishedAt"`
	Rating     int          `json:"rating"`
	// Adjustment is how far the operator moved the rating, by taking back the gains of a flag.
	Adjustment int `json:"adjustment,omitempty"`
}
