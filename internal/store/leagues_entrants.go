package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/service/league"
)

const selectEntrants = `
	SELECT e.league_id, e.player_id, e.number, e.name, p.name, p.banned,
		e.endpoint, e.loopback, e.wrapping, e.league_url, COALESCE(e.token, '')
	FROM league_entrants e JOIN players p ON p.id = e.player_id `

func scanEntrant[R row](r R) (e league.Entrant, err error) {
	err = r.Scan(&e.LeagueID, &e.PlayerID, &e.Number, &e.Name, &e.AccountName, &e.Banned,
		&e.Contact.URL, &e.Contact.Loopback, &e.Contact.Wrapping, &e.Contact.LeagueURL, &e.Contact.Token)
	if errors.Is(err, sql.ErrNoRows) {
		return e, league.ErrNoEntrant
	}
	return e, err
}

// AddEntrant implements [league.Store].
func (s *Store) AddEntrant(e league.Entrant, maxLeagues int, now time.Time) (number int, err error) {
	err = s.writer.do(func(tx *tx) error {
		// This comes first because it locks the league against other entries.
		open, err := tx.exec(`
			UPDATE leagues SET player_count = player_count + 1,
				started_at = CASE WHEN player_count + 1 = max_players THEN CAST($1 AS BIGINT) END
			WHERE id = $2 AND started_at IS NULL`, now.UnixMilli(), e.LeagueID)
		if err != nil {
			return err
		}
		if open == 0 {
			return league.ErrNotOpen
		}
		if err := checkLeagueLimit(tx, e.PlayerID, maxLeagues); err != nil {
			return err
		}
		number, err = freeEntrantNumber(tx, e.LeagueID, e.Number)
		if err != nil {
			return err
		}
		_, err = tx.exec(`
			INSERT INTO league_entrants (league_id, number, player_id, name, endpoint, loopback, wrapping, league_url, token)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, NULLIF($9, ''))`,
			e.LeagueID, number, e.PlayerID, e.Name, e.Contact.URL, e.Contact.Loopback, e.Contact.Wrapping, e.Contact.LeagueURL, e.Contact.Token)
		return err
	})
	return number, err
}

func checkLeagueLimit(tx *tx, playerID string, maxLeagues int) error {
	if maxLeagues == 0 {
		return nil
	}
	var unfinished int
	err := tx.queryRow(`
		SELECT COUNT(*) FROM league_entrants e JOIN leagues l ON l.id = e.league_id
		WHERE e.player_id = $1 AND l.finished_at IS NULL`, playerID).Scan(&unfinished)
	if err == nil && unfinished >= maxLeagues {
		return league.ErrTooManyLeagues
	}
	return err
}

// freeEntrantNumber returns the wanted number if it is free, or else the lowest
// that is: 1, or one that follows a taken one.
func freeEntrantNumber(tx *tx, leagueID string, wanted int) (number int, err error) {
	err = tx.queryRow(`
		WITH taken AS (SELECT number FROM league_entrants WHERE league_id = $1),
			candidates (n) AS (SELECT CAST($2 AS INTEGER) UNION SELECT 1 UNION SELECT number + 1 FROM taken)
		SELECT n FROM candidates WHERE n > 0 AND n NOT IN (SELECT number FROM taken) ORDER BY n <> $2, n LIMIT 1`,
		leagueID, wanted).Scan(&number)
	return number, err
}

// Entrants implements [league.Store].
func (s *Store) Entrants(ctx context.Context, leagueID string) ([]league.Entrant, error) {
	return queryAll(ctx, s, scanEntrant, selectEntrants+`WHERE e.league_id = $1 ORDER BY e.number`, leagueID)
}

// Entrant implements [league.Store].
func (s *Store) Entrant(ctx context.Context, leagueID, playerID string) (league.Entrant, error) {
	return scanEntrant(s.readers.QueryRowContext(ctx, selectEntrants+`WHERE e.league_id = $1 AND e.player_id = $2`, leagueID, playerID))
}

// EntrantByToken implements [league.Store].
func (s *Store) EntrantByToken(ctx context.Context, token string) (league.Entrant, error) {
	return scanEntrant(s.readers.QueryRowContext(ctx, selectEntrants+`WHERE e.token = $1`, token))
}
