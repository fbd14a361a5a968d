package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/service/history"
)

// pruneBatch keeps each deletion short, since rooms wait behind it.
const pruneBatch = 100

// retentionRule says what a feature with tables of its own needs of pruning. The feature's
// file adds its rule to retentionRules. Every field is optional.
type retentionRule struct {
	// waitsFor returns the players whose records must count a match before it is deleted.
	waitsFor func(tx *tx, match oldMatch) (playerIDs []string, err error)
	// tables have rows that belong to a match by their room_id, and are deleted with it.
	tables []string
}

var retentionRules []retentionRule

// oldDemos lists the demonstrations that may be deleted. Its parameters are a cutoff,
// the finishing time and number of the last match of the batch before, and a limit.
func (s *Store) oldDemos() string {
	return `
		SELECT number, finished_at, summary FROM matches
		WHERE source = 'demo' AND finished_at < $1 AND (finished_at, number) > ($2, $3) AND ` + s.followers.doneWithMatch() + `
		ORDER BY finished_at, number LIMIT $4`
}

// oldMatches is the same query for all other matches. It keeps a league's matches, and
// also the newest match: SQLite would otherwise use its number again, and records that
// have counted up to that number would skip the new match.
func (s *Store) oldMatches() string {
	return `
		SELECT number, finished_at, summary FROM matches
		WHERE source <> 'demo' AND finished_at < $1 AND finished_at >= $2 AND (finished_at > $2 OR number > $3)
		AND source <> 'league' AND ` + s.followers.doneWithMatch() + `
		AND number < (SELECT number FROM matches WHERE source <> 'demo' ORDER BY number DESC LIMIT 1)
		ORDER BY finished_at, number LIMIT $4`
}

type oldMatch struct {
	history.Match
	number, finishedAt int64
}

// PruneDemos deletes the demonstration matches that finished before the cutoff.
func (s *Store) PruneDemos(ctx context.Context, cutoff time.Time) error {
	_, err := s.prune(ctx, s.oldDemos(), cutoff) // demonstrations are unrated, so no record waits for them
	if err != nil {
		return fmt.Errorf("deleting old demonstrations: %w", err)
	}
	return nil
}

// PruneMatches deletes the other matches that finished before the cutoff, except those
// that a league, a follower or a retention rule still needs. It returns the players whose records
// have yet to count such a match.
func (s *Store) PruneMatches(ctx context.Context, cutoff time.Time) (untallied []string, err error) {
	untallied, err = s.prune(ctx, s.oldMatches(), cutoff)
	if err != nil {
		return nil, fmt.Errorf("deleting old matches: %w", err)
	}
	return untallied, nil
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
			return rewindPositions(tx)
		}); err != nil {
			return nil, err
		}
	}
}

// rewindPositions is for after matches were deleted. If the newest was among them, SQLite uses
// its number again. The new match must still come after each follower and each season's start.
func rewindPositions(tx *tx) error {
	if _, err := tx.exec(`UPDATE followers SET through = ` + highestMatch + ` WHERE through > ` + highestMatch); err != nil {
		return err
	}
	_, err := tx.exec(`UPDATE seasons SET after_match = ` + highestMatch + ` WHERE after_match > ` + highestMatch)
	return err
}

func scanOldMatch(rows *sql.Rows) (match oldMatch, err error) {
	var summary sql.RawBytes
	err = rows.Scan(&match.number, &match.finishedAt, &summary)
	if err == nil {
		err = json.Unmarshal(summary, &match.Match)
	}
	return match, err
}

// untalliedIn returns the players whose records have yet to count a match.
func untalliedIn(tx *tx, match oldMatch) (playerIDs []string, err error) {
	for _, rule := range retentionRules {
		if rule.waitsFor == nil {
			continue
		}
		waiting, err := rule.waitsFor(tx, match)
		if err != nil {
			return nil, err
		}
		playerIDs = append(playerIDs, waiting...)
	}
	return playerIDs, nil
}

func deleteMatch(tx *tx, match oldMatch) error {
	for _, player := range match.Players {
		if _, err := tx.exec(`DELETE FROM match_players WHERE player_id = $1 AND match_number = $2`, player.ID, match.number); err != nil {
			return err
		}
	}
	if _, err := tx.exec(`DELETE FROM match_endings WHERE match_number = $1`, match.number); err != nil {
		return err
	}
	for _, rule := range retentionRules {
		for _, table := range rule.tables {
			if _, err := tx.exec(`DELETE FROM `+table+` WHERE room_id = $1`, match.RoomID); err != nil {
				return err
			}
		}
	}
	_, err := tx.exec(`DELETE FROM matches WHERE id = $1`, match.RoomID)
	return err
}
