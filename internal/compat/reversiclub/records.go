package reversiclub

import (
	"context"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/wsproto"
)

// Record counts outcomes, of matches or of rounds.
type Record struct{ Wins, Losses, Draws int }

// Played counts them all.
func (r Record) Played() int { return r.Wins + r.Losses + r.Draws }

// Standing is a player's record of rated matches.
type Standing struct {
	Number int64
	Name   string
	Record
}

// Tally is a player's record of rounds, in the rated matches up to a point.
type Tally struct {
	// Through is the store's own number for the last of those matches.
	Through int64
	Record
}

// RecordStore answers for the club's game alone.
type RecordStore interface {
	// Ranking lists those who have played a rated match: most wins first, then fewest losses.
	Ranking(ctx context.Context, limit int) ([]Standing, error)
	MatchRecord(ctx context.Context, playerID string) (Record, error)
	// RatedMatchesAfter lists a player's matches in the order of finishing, and gives the last one's number.
	RatedMatchesAfter(ctx context.Context, playerID string, after int64, limit int) ([]history.Match, int64, error)
	// Tally returns zero for a player who has none. SaveTally keeps the one that reaches further.
	Tally(ctx context.Context, playerID string) (Tally, error)
	SaveTally(playerID string, tally Tally) error
	// Opponents lists the other players who are not banned, oldest account first.
	Opponents(ctx context.Context, playerID string, limit, offset int) ([]player.Player, error)
}

// FindPlayer returns the player with that name. A name wins over another player's id
// that happens to be spelt the same.
func (c *Club) FindPlayer(ctx context.Context, name string) (player.Player, error) {
	p, err := c.Players.ByID(ctx, player.IDOf(name))
	if wsproto.CodeOf(err) == wsproto.CodePlayerNotFound {
		return c.Players.Find(ctx, name)
	}
	return p, err
}

const tallyBatch = 500

// RoundRecord counts the games within a player's rated matches. It reads only the
// matches that have finished since it was last asked.
func (c *Club) RoundRecord(ctx context.Context, playerID string) (Record, error) {
	tally, err := c.Store.Tally(ctx, playerID)
	if err != nil {
		return Record{}, err
	}
	for {
		matches, through, err := c.Store.RatedMatchesAfter(ctx, playerID, tally.Through, tallyBatch)
		if err != nil || len(matches) == 0 {
			return tally.Record, err
		}
		for _, match := range matches {
			tally.add(match, playerID)
		}
		tally.Through = through
		_ = c.Store.SaveTally(playerID, tally) // without it, the next reader counts these again
	}
}

func (r *Record) add(match history.Match, playerID string) {
	seat := 0
	if match.Players[1].ID == playerID {
		seat = 1
	}
	switch outcome := match.Players[seat].Outcome; {
	case match.StartedAt.IsZero():
	case match.Options.Series != nil:
		series := decode.Trusted[struct {
			Wins  [2]int
			Draws int
		}](match.Result.Extra)
		r.Wins, r.Losses, r.Draws = r.Wins+series.Wins[seat], r.Losses+series.Wins[1-seat], r.Draws+series.Draws
	case outcome == history.Win:
		r.Wins++
	case outcome == history.Loss:
		r.Losses++
	case outcome == history.Draw:
		r.Draws++
	}
}
