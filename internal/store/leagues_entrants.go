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
		e.endpoint, e.loopback, e.wrapping, e.league_url, COALESCE(e.token, ''), e.left_as, e.returned_in
	FROM league_entrants e JOIN players p ON p.id = e.player_id `

func scanEntrant[R row](r R) (e league.Entrant, err error) {
	err = r.Scan(&e.LeagueID, &e.PlayerID, &e.Number, &e.Name, &e.AccountName, &e.Banned,
		&e.Contact.URL, &e.Contact.Loopback, &e.Contact.Wrapping, &e.Contact.LeagueURL, &e.Contact.Token, &e.Left, &e.ReturnedIn)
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
				started_at = COALESCE(started_at, CASE WHEN player_count + 1 = max_players AND starts_at IS NULL THEN CAST($1 AS BIGINT) END)
			WHERE id = $2 AND player_count < max_players AND finished_at IS NULL AND (started_at IS NULL OR format = $3)`,
			now.UnixMilli(), e.LeagueID, string(league.Swiss))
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
	return number, annotate("entering a league", err)
}

func checkLeagueLimit(tx *tx, playerID string, maxLeagues int) error {
	if maxLeagues == 0 {
		return nil
	}
	var unfinished int
	err := tx.queryRow(`
		SELECT COUNT(*) FROM league_entrants e JOIN leagues l ON l.id = e.league_id
		WHERE e.player_id = $1 AND e.left_as = '' AND l.finished_at IS NULL`, playerID).Scan(&unfinished)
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

// Leave implements [league.Store].
func (s *Store) Leave(leagueID, playerID string, how league.Participation) error {
	err := s.writer.do(func(tx *tx) error {
		// This comes first because it locks the league against its start.
		var started, finished bool
		err := tx.queryRow(`
			UPDATE leagues SET revision = revision WHERE id = $1 RETURNING started_at IS NOT NULL, finished_at IS NOT NULL`,
			leagueID).Scan(&started, &finished)
		if err != nil {
			return err
		}
		entrant, err := scanEntrant(tx.queryRow(selectEntrants+`WHERE e.league_id = $1 AND e.player_id = $2`, leagueID, playerID))
		if err != nil || finished || entrant.Left != "" {
			return err
		}
		freed := 1
		if started {
			freed = 0
		}
		_, err = tx.exec(`UPDATE leagues SET revision = revision + 1, player_count = player_count - $1 WHERE id = $2`, freed, leagueID)
		if err != nil {
			return err
		}
		if !started && how == league.Withdrawn {
			_, err = tx.exec(`DELETE FROM league_entrants WHERE league_id = $1 AND player_id = $2`, leagueID, playerID)
			return err
		}
		_, err = tx.exec(`UPDATE league_entrants SET left_as = $1, in_field = $2 WHERE league_id = $3 AND player_id = $4`,
			string(how), started, leagueID, playerID)
		return err
	})
	return annotate("leaving a league", err)
}

// NoteReturns implements [league.Store].
func (s *Store) NoteReturns(leagueID string, playerIDs []string, round int) error {
	err := s.writer.do(func(tx *tx) error {
		if _, err := tx.exec(`UPDATE leagues SET revision = revision + 1 WHERE id = $1`, leagueID); err != nil {
			return err
		}
		for _, id := range playerIDs {
			_, err := tx.exec(`UPDATE league_entrants SET returned_in = $1 WHERE league_id = $2 AND player_id = $3 AND returned_in < $1`,
				round, leagueID, id)
			if err != nil {
				return err
			}
		}
		return nil
	})
	return annotate("noting the return of absent entrants", err)
}

// EntrantRatings implements [league.Store].
func (s *Store) EntrantRatings(ctx context.Context, leagueID string) (map[string]int, error) {
	ratings, err := queryMap[string, int](ctx, s, `
		SELECT r.player_id, r.rating FROM leagues l JOIN league_entrants e ON e.league_id = l.id
		JOIN ratings r ON r.game_id = l.game_id AND r.player_id = e.player_id WHERE l.id = $1`, leagueID)
	return ratings, annotate("reading the entrants' ratings", err)
}

// Entrants implements [league.Store].
func (s *Store) Entrants(ctx context.Context, leagueID string) ([]league.Entrant, error) {
	entrants, err := queryAll(ctx, s, scanEntrant, selectEntrants+`WHERE e.league_id = $1 AND e.in_field ORDER BY e.number`, leagueID)
	return entrants, annotate("listing entrants", err)
}

// Entrant implements [league.Store].
func (s *Store) Entrant(ctx context.Context, leagueID, playerID string) (league.Entrant, error) {
	entrant, err := scanEntrant(s.readers.QueryRowContext(ctx, selectEntrants+`WHERE e.league_id = $1 AND e.player_id = $2`, leagueID, playerID))
	return entrant, annotate("reading an entrant", err)
}

// EntrantByToken implements [league.Store].
func (s *Store) EntrantByToken(ctx context.Context, token string) (league.Entrant, error) {
	entrant, err := scanEntrant(s.readers.QueryRowContext(ctx, selectEntrants+`WHERE e.token = $1`, token))
	return entrant, annotate("reading an entrant by token", err)
}
