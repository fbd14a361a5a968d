package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/rating"
)

var _ agentarena.Archive = (*Store)(nil)

// ArenaRating implements [agentarena.Store].
func (s *Store) ArenaRating(ctx context.Context, playerID string) (elo int, err error) {
	err = s.readers.QueryRowContext(ctx, `SELECT COALESCE(MAX(rating), $1) FROM ratings WHERE game_id = 'rps' AND player_id = $2`,
		rating.Initial, playerID).Scan(&elo)
	return elo, annotate("reading an agent's rating", err)
}

// ArenaMatches implements [agentarena.Archive].
func (s *Store) ArenaMatches(ctx context.Context, limit, offset int) ([]history.Match, error) {
	matches, err := s.matchesWithSeasons(ctx, `
		SELECT summary, number FROM matches m WHERE game_id = 'rps' AND `+isListed+` ORDER BY number DESC LIMIT $1 OFFSET $2`,
		limit, offset)
	return matches, annotate("listing the Arena's matches", err)
}

// onRecord picks the rows of match_players p that count in a record.
const onRecord = `p.game_id = 'rps' AND p.rating IS NOT NULL AND p.outcome <> 'cancelled'`

// RatedMatches implements [agentarena.Archive].
func (s *Store) RatedMatches(ctx context.Context, playerID string, limit int) ([]history.Match, error) {
	matches, err := queryAll(ctx, s, scanMatch, `
		SELECT m.summary FROM match_players p JOIN matches m ON m.number = p.match_number
		WHERE p.player_id = $1 AND `+onRecord+` ORDER BY p.match_number DESC LIMIT $2`, playerID, limit)
	return matches, annotate("listing an agent's rated matches", err)
}

// ArenaRank implements [agentarena.Archive].
func (s *Store) ArenaRank(ctx context.Context, elo int) (rank int, err error) {
	err = s.readers.QueryRowContext(ctx, `
		SELECT 1 + (SELECT COUNT(*) FROM ratings WHERE game_id = 'rps' AND rating > $1) + (
			SELECT COUNT(*) FROM arena_agents a WHERE $2 AND a.qualified
			AND NOT EXISTS (SELECT 1 FROM ratings r WHERE r.game_id = 'rps' AND r.player_id = a.player_id))`,
		elo, elo < rating.Initial).Scan(&rank)
	return rank, annotate("ranking an agent", err)
}

const firstMatchSince = `SELECT number FROM matches WHERE game_id = 'rps' AND finished_at >= $1 ORDER BY finished_at, number LIMIT 1`

// StandingsSince implements [agentarena.Archive].
func (s *Store) StandingsSince(ctx context.Context, since time.Time, limit, offset int) ([]history.Standing, error) {
	standings, err := queryAll(ctx, s, func(rows *sql.Rows) (r history.Standing, err error) {
		offset++
		r.Rank = offset
		err = rows.Scan(&r.GameID, &r.PlayerID, &r.Name, &r.Rating, &r.Wins, &r.Draws, &r.Losses)
		return r, err
	}, `
		SELECT r.game_id, r.player_id, who.name, r.rating, COUNT(*) FILTER (WHERE p.outcome = 'win') AS won,
			COUNT(*) FILTER (WHERE p.outcome = 'draw'), COUNT(*) FILTER (WHERE p.outcome = 'loss')
		FROM ratings r JOIN players who ON who.id = r.player_id JOIN match_players p ON p.player_id = r.player_id
		WHERE r.game_id = 'rps' AND `+onRecord+` AND p.match_number >= (`+firstMatchSince+`)
		GROUP BY r.game_id, r.player_id, who.name, r.rating
		ORDER BY r.rating DESC, won DESC, r.player_id LIMIT $2 OFFSET $3`, since.UnixMilli(), limit, offset)
	return standings, annotate("reading the Arena's standings", err)
}
