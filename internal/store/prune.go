package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/internal/service/history"
)

// pruneBatch keeps each deletion short, since rooms wait behind it.
const pruneBatch = 100

// The queries of what may be deleted. Each takes a cutoff, the finishing time and
// number to go on after, and a limit.
const (
	oldDemos = `
		SELECT number, finished_at, summary FROM matches
		WHERE source = 'demo' AND finished_at < $1 AND (finished_at, number) > ($2, $3)
		ORDER BY finished_at, number LIMIT $4`
	// The newest match stays, or SQLite would use numbers again that tallies have passed.
	oldMatches = `
		SELECT number, finished_at, summary FROM matches
		WHERE source <> 'demo' AND finished_at < $1 AND finished_at >= $2 AND (finished_at > $2 OR number > $3)
		AND source <> 'league' AND (game_id <> 'rps' OR arena_settled)
		AND number < (SELECT number FROM matches WHERE source <> 'demo' ORDER BY number DESC LIMIT 1)
		ORDER BY finished_at, number LIMIT $4`
)

type oldMatch struct {
	history.Match
	number, finishedAt int64
}

// PruneDemos deletes the demonstration matches that finished before the cutoff.
func (s *Store) PruneDemos(ctx context.Context, cutoff time.Time) error {
	_, err := s.prune(ctx, oldDemos, cutoff) // none is rated, so none is tallied
	return err
}

// PruneMatches deletes the other matches that finished before the cutoff. It keeps
// those that something is still derived from: a league's, those that the arena has
// yet to settle, and those that the club has yet to tally for the players returned.
func (s *Store) PruneMatches(ctx context.Context, cutoff time.Time) (untallied []string, err error) {
	return s.prune(ctx, oldMatches, cutoff)
}

func (s *Store) prune(ctx context.Context, query string, cutoff time.Time) (untallied []string, err error) {
	waitingFor := make(map[string]bool)
	for last := (oldMatch{}); ; {
		batch, err := queryAll(ctx, s, scanOldMatch, query, cutoff.UnixMilli(), last.finishedAt, last.number, pruneBatch)
		if err != nil || len(batch) == 0 {
			return slices.Sorted(maps.Keys(waitingFor)), err
		}
		last = batch[len(batch)-1]
		if err := s.writer.do(func(tx *tx) error {
			for _, match := range batch {
				players, err := untalliedIn(tx, match)
				if err == nil && len(players) == 0 {
					err = deleteMatch(tx, match)
				}
				if err != nil {
					return err
				}
				for _, id := range players {
					waitingFor[id] = true
				}
			}
			return nil
		}); err != nil {
			return nil, err
		}
	}
}

func scanOldMatch(rows *sql.Rows) (match oldMatch, err error) {
	var summary sql.RawBytes
	if err = rows.Scan(&match.number, &match.finishedAt, &summary); err == nil {
		err = json.Unmarshal(summary, &match.Match)
	}
	return match, err
}

// untalliedIn returns the players whose record of rounds has yet to count a match.
func untalliedIn(tx *tx, match oldMatch) (playerIDs []string, err error) {
	if match.GameID != reversiclub.GameID {
		return nil, nil
	}
	for _, change := range match.Result.Ratings {
		var through int64
		if err := scanIfAny(tx.queryRow(`SELECT match_number FROM club_tallies WHERE player_id = $1`, change.PlayerID), &through); err != nil {
			return nil, err
		}
		if through < match.number {
			playerIDs = append(playerIDs, change.PlayerID)
		}
	}
	return playerIDs, nil
}

func deleteMatch(tx *tx, match oldMatch) error {
	for _, player := range match.Players {
		if _, err := tx.exec(`DELETE FROM match_players WHERE player_id = $1 AND match_number = $2`, player.ID, match.number); err != nil {
			return err
		}
	}
	for _, query := range []string{
		`DELETE FROM arena_votes WHERE room_id = $1`,
		`DELETE FROM club_timeouts WHERE room_id = $1`,
		`DELETE FROM club_tests WHERE room_id = $1`,
		`DELETE FROM matches WHERE id = $1`,
	} {
		if _, err := tx.exec(query, match.RoomID); err != nil {
			return err
		}
	}
	return nil
}
