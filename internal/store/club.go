package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/player"
)

var _ reversiclub.Store = (*Store)(nil)

// scanIfAny leaves the values as they are if there is no row.
func scanIfAny(r row, into ...any) error {
	if err := r.Scan(into...); !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	return nil
}

// TimeoutName implements [reversiclub.TimeoutStore].
func (s *Store) TimeoutName(ctx context.Context, roomID string, sequence int) (name string, err error) {
	err = scanIfAny(s.readers.QueryRowContext(ctx,
		`SELECT name FROM club_timeouts WHERE room_id = $1 AND sequence = $2`, roomID, sequence), &name)
	return name, annotate("reading the name of a timeout", err)
}

// NameTimeout implements [reversiclub.TimeoutStore].
func (s *Store) NameTimeout(roomID string, sequence int, name string) (kept string, err error) {
	err = s.writer.do(func(tx *tx) error {
		// The update changes nothing, but makes the first name come back.
		return tx.queryRow(`
			INSERT INTO club_timeouts (room_id, sequence, name) VALUES ($1, $2, $3)
			ON CONFLICT (room_id, sequence) DO UPDATE SET name = club_timeouts.name RETURNING name`,
			roomID, sequence, name).Scan(&kept)
	})
	return kept, annotate("naming a timeout", err)
}

// CreateTest implements [reversiclub.TestStore].
func (s *Store) CreateTest(test reversiclub.Test) error {
	err := s.writer.do(func(tx *tx) error {
		_, err := tx.exec(`INSERT INTO club_tests (room_id, player_id, created_at, done) VALUES ($1, $2, $3, $4)`,
			test.RoomID, test.PlayerID, test.CreatedAt.UnixMilli(), int(test.Done))
		return err
	})
	return annotate("saving a sandbox test", err)
}

// Test implements [reversiclub.TestStore].
func (s *Store) Test(ctx context.Context, playerID, roomID string) (reversiclub.Test, error) {
	var where conditions
	where.equal(`player_id`, playerID)
	where.equal(`room_id`, roomID)
	test, createdAt := reversiclub.Test{PlayerID: playerID}, int64(0)
	err := s.readers.QueryRowContext(ctx,
		`SELECT room_id, created_at, done FROM club_tests`+where.String()+` ORDER BY number DESC LIMIT 1`, where.args...,
	).Scan(&test.RoomID, &createdAt, &test.Done)
	if errors.Is(err, sql.ErrNoRows) {
		return reversiclub.Test{}, reversiclub.ErrNoTest
	}
	test.CreatedAt = time.UnixMilli(createdAt)
	return test, annotate("reading a sandbox test", err)
}

// MarkTestSteps implements [reversiclub.TestStore].
func (s *Store) MarkTestSteps(roomID string, steps reversiclub.Steps) error {
	err := s.writer.do(func(tx *tx) error {
		_, err := tx.exec(`UPDATE club_tests SET done = done | $1 WHERE room_id = $2`, int(steps), roomID)
		return err
	})
	return annotate("marking the steps of a sandbox test", err)
}

// Ranking implements [reversiclub.RecordStore].
func (s *Store) Ranking(ctx context.Context, limit int) ([]reversiclub.Standing, error) {
	standings, err := queryAll(ctx, s, func(rows *sql.Rows) (r reversiclub.Standing, err error) {
		err = rows.Scan(&r.Number, &r.Name, &r.Wins, &r.Losses, &r.Draws)
		return r, err
	}, `
		SELECT p.number, p.name, r.wins, r.losses, r.draws FROM ratings r JOIN players p ON p.id = r.player_id
		WHERE r.game_id = 'reversi' AND r.wins + r.losses + r.draws > 0
		ORDER BY r.wins DESC, r.losses, r.draws DESC, r.player_id LIMIT $1`, limit)
	return standings, annotate("reading the club's ranking", err)
}

// MatchRecord implements [reversiclub.RecordStore].
func (s *Store) MatchRecord(ctx context.Context, playerID string) (r reversiclub.Record, err error) {
	err = scanIfAny(s.readers.QueryRowContext(ctx,
		`SELECT wins, losses, draws FROM ratings WHERE game_id = 'reversi' AND player_id = $1`, playerID,
	), &r.Wins, &r.Losses, &r.Draws)
	return r, annotate("reading a player's Reversi record", err)
}

// RatedMatchesAfter implements [reversiclub.RecordStore].
func (s *Store) RatedMatchesAfter(ctx context.Context, playerID string, after int64, limit int) (_ []history.Match, last int64, err error) {
	matches, err := queryAll(ctx, s, func(rows *sql.Rows) (match history.Match, err error) {
		var summary sql.RawBytes
		err = rows.Scan(&last, &summary)
		if err == nil {
			err = json.Unmarshal(summary, &match)
		}
		return match, err
	}, `
		SELECT m.number, m.summary FROM match_players p JOIN matches m ON m.number = p.match_number
		WHERE p.player_id = $1 AND p.match_number > $2 AND p.game_id = 'reversi' AND p.rating IS NOT NULL
		ORDER BY p.match_number LIMIT $3`, playerID, after, limit)
	return matches, last, annotate("listing a player's rated Reversi matches", err)
}

// Tally implements [reversiclub.RecordStore].
func (s *Store) Tally(ctx context.Context, playerID string) (t reversiclub.Tally, err error) {
	err = scanIfAny(s.readers.QueryRowContext(ctx,
		`SELECT match_number, wins, losses, draws FROM club_tallies WHERE player_id = $1`, playerID,
	), &t.Through, &t.Wins, &t.Losses, &t.Draws)
	return t, annotate("reading a tally of rounds", err)
}

// SaveTally implements [reversiclub.RecordStore].
func (s *Store) SaveTally(playerID string, t reversiclub.Tally) error {
	err := s.writer.do(func(tx *tx) error {
		_, err := tx.exec(`
			INSERT INTO club_tallies (player_id, match_number, wins, losses, draws) VALUES ($1, $2, $3, $4, $5)
			ON CONFLICT (player_id) DO UPDATE
			SET match_number = excluded.match_number, wins = excluded.wins, losses = excluded.losses, draws = excluded.draws
			WHERE excluded.match_number > club_tallies.match_number`, playerID, t.Through, t.Wins, t.Losses, t.Draws)
		return err
	})
	return annotate("saving a tally of rounds", err)
}

// Opponents implements [reversiclub.RecordStore].
func (s *Store) Opponents(ctx context.Context, playerID string, limit, offset int) ([]player.Player, error) {
	players, err := queryAll(ctx, s, func(rows *sql.Rows) (player.Player, error) { return scanPlayer(rows) },
		`SELECT `+playerColumns+` FROM players WHERE id <> $1 AND NOT banned ORDER BY number LIMIT $2 OFFSET $3`,
		playerID, limit, offset)
	return players, annotate("listing opponents", err)
}
