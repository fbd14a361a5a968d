package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

var _ history.Stats = (*Store)(nil)

// Figures implements [history.Stats].
func (s *Store) Figures(ctx context.Context, since time.Time, ceiling int) (f history.Figures, err error) {
	err = s.readers.QueryRowContext(ctx, `
		SELECT
			(SELECT COUNT(*) FROM (SELECT 1 FROM matches WHERE source <> 'demo' AND finished_at >= $1 LIMIT $2) m),
			(SELECT COUNT(*) FROM (SELECT 1 FROM matches WHERE source = 'demo' AND finished_at >= $1 LIMIT $2) d),
			(SELECT COUNT(*) FROM (SELECT 1 FROM players LIMIT $2) p)`,
		since.UnixMilli(), ceiling,
	).Scan(&f.Matches, &f.Demos, &f.Players)
	return f, annotate("counting matches and players", err)
}

// RatingHistory implements [history.Stats].
func (s *Store) RatingHistory(ctx context.Context, query history.Query) ([]history.RatingPoint, bool, error) {
	points, err := queryAll(ctx, s, func(rows *sql.Rows) (point history.RatingPoint, err error) {
		var finishedAt int64
		err = rows.Scan(&point.RoomID, &finishedAt, &point.Rating, &point.Adjustment)
		point.FinishedAt = wsproto.TimeOf(time.UnixMilli(finishedAt))
		return point, err
	}, `
		SELECT id, finished_at, rating, delta FROM (
			SELECT * FROM (
				SELECT m.id, m.finished_at, p.rating, 0 AS delta, p.match_number, -1 AS adjustment
				FROM match_players p JOIN matches m ON m.number = p.match_number
				WHERE p.player_id = $1 AND p.game_id = $2 AND p.rating IS NOT NULL
				ORDER BY p.match_number DESC LIMIT $3
			) latest
			UNION ALL
			SELECT '', made_at, rating, delta, after_match, number FROM rating_adjustments WHERE player_id = $1 AND game_id = $2
		) points ORDER BY match_number DESC, adjustment DESC`+pageClause(query),
		query.PlayerID, query.GameID, query.Offset+query.Limit+1)
	return page(points, query, annotate("reading a rating history", err))
}
