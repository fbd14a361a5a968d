package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
)

var _ league.Store = (*Store)(nil)

const leagueColumns = `l.id, l.name, l.game_id, l.options, l.cycles, l.player_count, l.max_players, l.created_by, l.preset,
	l.created_at, l.started_at, l.finished_at, l.format, l.seats, l.round_count, l.max_tie_matches, l.opening_count, l.starts_at, l.revision`

func scanLeague[R row](r R) (l league.League, err error) {
	var (
		options                         string
		createdAt                       int64
		startsAt, startedAt, finishedAt *int64
	)
	err = r.Scan(&l.ID, &l.Name, &l.GameID, &options, &l.Cycles, &l.PlayerCount, &l.MaxPlayers, &l.CreatedBy, &l.Preset,
		&createdAt, &startedAt, &finishedAt, &l.Format, &l.Seats, &l.RoundCount, &l.MaxTieMatches, &l.OpeningCount, &startsAt, &l.Revision)
	if errors.Is(err, sql.ErrNoRows) {
		return l, league.ErrNotFound
	}
	l.Options, l.Status, l.CreatedAt = json.RawMessage(options), league.Open, wsproto.TimeOf(time.UnixMilli(createdAt))
	if startsAt != nil {
		l.StartsAt = wsproto.TimeOf(time.UnixMilli(*startsAt))
	}
	if startedAt != nil {
		l.Status, l.StartedAt = league.Running, wsproto.TimeOf(time.UnixMilli(*startedAt))
	}
	if finishedAt != nil {
		l.Status, l.FinishedAt = league.Finished, wsproto.TimeOf(time.UnixMilli(*finishedAt))
	}
	return l, err
}

// CreateLeague implements [league.Store].
func (s *Store) CreateLeague(l league.League, openings []league.Opening) (league.League, error) {
	book, err := json.Marshal(openings)
	if err != nil {
		return l, annotate("creating a league", err)
	}
	var startsAt *int64
	if !l.StartsAt.IsZero() {
		startsAt = new(l.StartsAt.UnixMilli())
	}
	err = s.writer.do(func(tx *tx) error {
		added, err := tx.exec(`
			INSERT INTO leagues (id, name, game_id, options, cycles, max_players, created_by, preset, created_at,
				format, seats, round_count, max_tie_matches, opening_count, starts_at, openings)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16)
			ON CONFLICT (preset) WHERE preset <> '' AND NOT retired DO NOTHING`,
			l.ID, l.Name, l.GameID, string(l.Options), l.Cycles, l.MaxPlayers, l.CreatedBy, l.Preset, l.CreatedAt.UnixMilli(),
			string(l.Format), l.Seats, l.RoundCount, l.MaxTieMatches, l.OpeningCount, startsAt, string(book))
		if err == nil && added == 0 {
			l, err = scanLeague(tx.queryRow(`
				SELECT `+leagueColumns+` FROM leagues l WHERE preset = $1 AND preset <> '' AND NOT retired`, l.Preset))
		}
		return err
	})
	return l, annotate("creating a league", err)
}

// League implements [league.Store].
func (s *Store) League(ctx context.Context, id string) (league.League, error) {
	l, err := scanLeague(s.readers.QueryRowContext(ctx, `SELECT `+leagueColumns+` FROM leagues l WHERE id = $1`, id))
	return l, annotate("reading a league", err)
}

// Leagues implements [league.Store].
func (s *Store) Leagues(ctx context.Context, query history.Query) ([]league.League, bool, error) {
	var where conditions
	from := `leagues l`
	if query.PlayerID != "" {
		from = `league_entrants e JOIN leagues l ON l.id = e.league_id`
	}
	where.equal(`e.player_id`, query.PlayerID)
	where.equal(`l.game_id`, query.GameID)
	leagues, err := queryAll(ctx, s, scanLeague,
		`SELECT `+leagueColumns+` FROM `+from+where.String()+` ORDER BY l.number DESC`+pageClause(query), where.args...)
	return page(leagues, query, annotate("listing leagues", err))
}

// Openings implements [league.Store].
func (s *Store) Openings(ctx context.Context, leagueID string) ([]league.Opening, error) {
	openings, err := scanJSON[[]league.Opening](s.readers.QueryRowContext(ctx, `SELECT openings FROM leagues WHERE id = $1`, leagueID))
	return openings, annotate("reading a league's openings", err)
}

// scanJSON decodes the one column of a row.
func scanJSON[T any, R row](r R) (value T, err error) {
	var text []byte
	err = r.Scan(&text)
	if err == nil {
		err = json.Unmarshal(text, &value)
	}
	return value, err
}

// StartLeague implements [league.Store].
func (s *Store) StartLeague(id string, now time.Time) error {
	return s.writeLeague("starting a league",
		`UPDATE leagues SET started_at = $1 WHERE id = $2 AND started_at IS NULL AND player_count >= seats`, now.UnixMilli(), id)
}

// LeaguesToRun implements [league.Store].
func (s *Store) LeaguesToRun(ctx context.Context) ([]league.League, error) {
	leagues, err := queryAll(ctx, s, scanLeague, `
		SELECT `+leagueColumns+` FROM leagues l WHERE started_at IS NOT NULL AND NOT retired
		UNION ALL
		SELECT `+leagueColumns+` FROM leagues l WHERE started_at IS NULL AND starts_at IS NOT NULL AND player_count >= seats`)
	return leagues, annotate("listing the leagues to run", err)
}

// FinishLeague implements [league.Store].
func (s *Store) FinishLeague(id string, revision int, now time.Time) error {
	return s.writeLeague("finishing a league",
		`UPDATE leagues SET finished_at = $1 WHERE id = $2 AND revision = $3 AND finished_at IS NULL`, now.UnixMilli(), id, revision)
}

// RetireLeague implements [league.Store].
func (s *Store) RetireLeague(id string) error {
	return s.writeLeague("retiring a league", `UPDATE leagues SET retired = TRUE WHERE id = $1 AND finished_at IS NOT NULL`, id)
}

// SetFault implements [league.Store].
func (s *Store) SetFault(leagueID string, f league.Fault) error {
	if f.Cause == "" {
		return s.writeLeague("clearing the cause of a forfeit", `DELETE FROM league_faults WHERE league_id = $1 AND match_id = $2 AND player_id = $3`,
			leagueID, f.MatchID, f.PlayerID)
	}
	return s.writeLeague("saving the cause of a forfeit", `
		INSERT INTO league_faults (league_id, match_id, player_id, code, cause, detail) VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (league_id, match_id, player_id) DO UPDATE SET code = excluded.code, cause = excluded.cause, detail = excluded.detail`,
		leagueID, f.MatchID, f.PlayerID, f.Code, f.Cause, f.Detail)
}

// Faults implements [league.Store].
func (s *Store) Faults(ctx context.Context, leagueID string) ([]league.Fault, error) {
	faults, err := queryAll(ctx, s, func(rows *sql.Rows) (f league.Fault, err error) {
		err = rows.Scan(&f.MatchID, &f.PlayerID, &f.Code, &f.Cause, &f.Detail)
		return f, err
	}, `SELECT match_id, player_id, code, cause, detail FROM league_faults WHERE league_id = $1`, leagueID)
	return faults, annotate("reading a league's forfeits", err)
}

// writeLeague commits one statement, which may find nothing left to do.
func (s *Store) writeLeague(doing, query string, args ...any) error {
	err := s.writer.do(func(tx *tx) error {
		_, err := tx.exec(query, args...)
		return err
	})
	return annotate(doing, err)
}
