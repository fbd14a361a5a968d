package store

import (
	"cmp"
	"context"
	"database/sql"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/rating"
	"github.com/parlor/parlor/internal/service/season"
	"github.com/parlor/parlor/wsproto"
)

var _ season.Store = (*Store)(nil)

// seasonOfMatch is the SQL for the number of a match's season, which is NULL if it has none.
func seasonOfMatch(number string) string {
	return `(SELECT MAX(s.number) FROM seasons s WHERE s.after_match < ` + number + `)`
}

// countOpponents is for the row r of ratings.
const countOpponents = `(SELECT COUNT(*) FROM rated_opponents o WHERE o.game_id = r.game_id AND o.player_id = r.player_id)`

// StartSeason implements [season.Store]. No result may commit beside its transaction, so
// that the ratings which it copies are those that the matches before the season left.
func (s *Store) StartSeason(id string, now time.Time) (season.Season, error) {
	started := season.Season{ID: id, StartedAt: wsproto.TimeOf(now)}
	err := s.writer.doHolding(allLocks, func(tx *tx) error {
		var exists bool
		if err := tx.queryRow(`SELECT EXISTS (SELECT 1 FROM seasons WHERE id = $1)`, id).Scan(&exists); err != nil || exists {
			return cmp.Or(err, season.ErrExists)
		}
		err := tx.queryRow(`
			INSERT INTO seasons (id, started_at, after_match) VALUES ($1, $2, `+highestMatch+`) RETURNING number`,
			id, now.UnixMilli()).Scan(&started.Number)
		if err != nil {
			return err
		}
		_, err = tx.exec(`
			INSERT INTO opening_ratings (season, game_id, player_id, rating, wins, draws, losses, opponents)
			SELECT $1, r.game_id, r.player_id, r.rating, r.wins, r.draws, r.losses, `+countOpponents+` FROM ratings r`, started.Number)
		return err
	})
	return started, annotate("starting a season", err)
}

// Seasons implements [season.Store].
func (s *Store) Seasons(ctx context.Context) ([]season.Season, error) {
	var nextStart wsproto.Time
	seasons, err := queryAll(ctx, s, func(rows *sql.Rows) (each season.Season, err error) {
		var startedAt int64
		err = rows.Scan(&each.Number, &each.ID, &startedAt)
		each.StartedAt, each.EndedAt = wsproto.TimeOf(time.UnixMilli(startedAt)), nextStart
		nextStart = each.StartedAt
		return each, err
	}, `SELECT number, id, started_at FROM seasons ORDER BY number DESC`)
	return seasons, annotate("listing the seasons", err)
}

// SeasonOfRoom implements [season.Store].
func (s *Store) SeasonOfRoom(ctx context.Context, roomID string) (id string, err error) {
	err = scanIfAny(s.readers.QueryRowContext(ctx, `
		SELECT s.id FROM seasons s LEFT JOIN matches m ON m.id = $1
		WHERE m.number IS NULL OR s.after_match < m.number ORDER BY s.number DESC LIMIT 1`, roomID), &id)
	return id, annotate("finding a match's season", err)
}

// matchesWithSeasons runs a query for the summaries and numbers of matches, and gives
// each match its season.
func (s *Store) matchesWithSeasons(ctx context.Context, query string, args ...any) ([]history.Match, error) {
	var numbers []int64
	matches, err := queryAll(ctx, s, func(rows *sql.Rows) (history.Match, error) {
		var (
			summary sql.RawBytes
			number  int64
		)
		if err := rows.Scan(&summary, &number); err != nil {
			return history.Match{}, err
		}
		numbers = append(numbers, number)
		return decodeMatch(summary)
	}, query, args...)
	if err != nil || len(matches) == 0 {
		return matches, err
	}
	err = s.readers.each(ctx, func(rows *sql.Rows) error {
		var (
			id         string
			afterMatch int64
		)
		err := rows.Scan(&id, &afterMatch)
		for i, number := range numbers {
			if number > afterMatch {
				matches[i].SeasonID = id
			}
		}
		return err
	}, `SELECT id, after_match FROM seasons ORDER BY number`)
	return matches, err
}

// seasonRecords has a row for each player who played in the season $1. The season closes with the
// opening ratings of the next one, or while it is current, with today's.
const seasonRecords = `
	WITH next AS (SELECT MIN(number) AS number FROM seasons WHERE number > $1),
	closing AS (
		SELECT game_id, player_id, rating, wins, draws, losses, opponents
		FROM opening_ratings WHERE season = (SELECT number FROM next)
		UNION ALL
		SELECT r.game_id, r.player_id, r.rating, r.wins, r.draws, r.losses, ` + countOpponents + `
		FROM ratings r WHERE (SELECT number FROM next) IS NULL
	),
	records AS (
		SELECT c.game_id, c.player_id, c.rating, c.wins + c.draws + c.losses AS ever_played, c.opponents,
			c.wins - COALESCE(o.wins, 0) AS wins, c.draws - COALESCE(o.draws, 0) AS draws, c.losses - COALESCE(o.losses, 0) AS losses
		FROM closing c LEFT JOIN opening_ratings o ON o.season = $1 AND o.game_id = c.game_id AND o.player_id = c.player_id
	)
	SELECT *, ROW_NUMBER() OVER (PARTITION BY game_id ORDER BY rating DESC, wins DESC, player_id) AS ranking
	FROM records WHERE wins + draws + losses > 0`

// SeasonStandings implements [season.Store].
func (s *Store) SeasonStandings(ctx context.Context, of season.Season, query history.Query) ([]history.Standing, bool, error) {
	where := conditions{args: []any{of.Number}}
	where.equal(`r.game_id`, query.GameID)
	where.equal(`r.player_id`, query.PlayerID)
	standings, err := queryAll(ctx, s, func(rows *sql.Rows) (r history.Standing, err error) {
		var everPlayed, opponents int
		err = rows.Scan(&r.Rank, &r.GameID, &r.PlayerID, &r.Name, &r.Rating, &r.Wins, &r.Draws, &r.Losses, &everPlayed, &opponents)
		r.Provisional = rating.IsProvisional(everPlayed, opponents)
		return r, err
	}, `
		SELECT r.ranking, r.game_id, r.player_id, p.name, r.rating, r.wins, r.draws, r.losses, r.ever_played, r.opponents
		FROM (`+seasonRecords+`) r JOIN players p ON p.id = r.player_id`+where.String()+` ORDER BY r.game_id, r.ranking`+pageClause(query),
		where.args...)
	return page(standings, query, annotate("reading a season's standings", err))
}
