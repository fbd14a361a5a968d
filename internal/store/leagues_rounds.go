package store

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/parlor/parlor/internal/service/league"
)

const insertPlan = `INSERT INTO league_plans (league_id, round, plan) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`

// PlanFirstRound implements [league.Store].
func (s *Store) PlanFirstRound(leagueID string, plan league.Plan) error {
	text, err := json.Marshal(plan)
	if err != nil {
		return annotate("pairing the first round", err)
	}
	return s.writeLeague("pairing the first round", insertPlan, leagueID, plan.Round, string(text))
}

// CloseRound implements [league.Store].
func (s *Store) CloseRound(leagueID string, round int, results []league.Result, next league.Plan) error {
	resultsText, err := json.Marshal(results)
	if err != nil {
		return annotate("closing a round", err)
	}
	planText, err := json.Marshal(next)
	if err != nil {
		return annotate("closing a round", err)
	}
	err = s.writer.do(func(tx *tx) error {
		added, err := tx.exec(`INSERT INTO league_rounds (league_id, round, results) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`,
			leagueID, round, string(resultsText))
		if added == 1 {
			_, err = tx.exec(insertPlan, leagueID, next.Round, string(planText))
		}
		return err
	})
	return annotate("closing a round", err)
}

// Plans implements [league.Store].
func (s *Store) Plans(ctx context.Context, leagueID string) ([]league.Plan, error) {
	plans, err := queryAll(ctx, s, scanJSON[league.Plan, *sql.Rows], `SELECT plan FROM league_plans WHERE league_id = $1 ORDER BY round`, leagueID)
	return plans, annotate("reading a league's pairings", err)
}

// ClosedRounds implements [league.Store].
func (s *Store) ClosedRounds(ctx context.Context, leagueID string) ([][]league.Result, error) {
	rounds, err := queryAll(ctx, s, scanJSON[[]league.Result, *sql.Rows], `SELECT results FROM league_rounds WHERE league_id = $1 ORDER BY round`, leagueID)
	return rounds, annotate("reading a league's results", err)
}

// Progress implements [league.Store].
func (s *Store) Progress(ctx context.Context, leagueID, tagPrefix string) (count int, err error) {
	// What follows the prefix is letters and digits, all of which sort before a tilde.
	err = s.readers.QueryRowContext(ctx, `
		SELECT (SELECT COUNT(*) FROM league_plans WHERE league_id = $1) +
			(SELECT COUNT(*) FROM matches WHERE tag <> '' AND tag > $2 AND tag < $3)`, leagueID, tagPrefix, tagPrefix+"~").Scan(&count)
	return count, annotate("reading a league's progress", err)
}

// AddReplay implements [league.Store].
func (s *Store) AddReplay(leagueID, matchID string) error {
	err := s.writer.do(func(tx *tx) error {
		// This comes first because it locks the league, and keeps it from finishing unawares.
		var revision int
		if err := tx.queryRow(`UPDATE leagues SET revision = revision + 1 WHERE id = $1 RETURNING revision`, leagueID).Scan(&revision); err != nil {
			return err
		}
		added, err := tx.exec(`INSERT INTO league_replays (league_id, match_id, revision) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`,
			leagueID, matchID, revision)
		if added == 1 {
			// Another league may have taken the preset of a retired one.
			_, err = tx.exec(`
				UPDATE leagues SET finished_at = NULL, preset = CASE WHEN retired THEN '' ELSE preset END, retired = FALSE
				WHERE id = $1`, leagueID)
		}
		return err
	})
	return annotate("saving the replay of a match", err)
}

// Replays implements [league.Store].
func (s *Store) Replays(ctx context.Context, leagueID string) ([]string, error) {
	matchIDs, err := queryAll(ctx, s, func(rows *sql.Rows) (matchID string, err error) {
		err = rows.Scan(&matchID)
		return matchID, err
	}, `SELECT match_id FROM league_replays WHERE league_id = $1 ORDER BY revision`, leagueID)
	return matchIDs, annotate("listing a league's replays", err)
}
