package store

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/parlor/parlor/internal/service/aftermath"
)

var _ aftermath.Store = (*Store)(nil)

// highestMatch is the highest number of a stored match. In a cluster, lower ones may still commit.
const highestMatch = `(SELECT COALESCE(MAX(number), 0) FROM matches)`

func readHighestMatch(ctx context.Context, r readers) (number int64, err error) {
	err = r.QueryRowContext(ctx, `SELECT `+highestMatch).Scan(&number)
	return number, err
}

// followedThrough is the progress of the follower $1.
const followedThrough = `COALESCE((SELECT through FROM followers WHERE name = $1), 0)`

// follow uses a follower's claim, and makes its writes in the same transaction. If the
// claim has been used, it writes nothing and returns [aftermath.ErrClaimed].
func (s *Store) follow(claim aftermath.Claim, write func(*tx) error) error {
	return s.writer.do(func(tx *tx) (err error) {
		// A follower's fault must not end the writer, which every room needs.
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
			}
		}()
		used, err := useClaim(tx, claim)
		if err != nil || used == 0 {
			return cmp.Or(err, aftermath.ErrClaimed)
		}
		return write(tx)
	})
}

// useClaim returns 0 if the claim has been used. Each statement both tests and changes a
// row, so of two transactions with one claim, only one succeeds.
func useClaim(tx *tx, claim aftermath.Claim) (changed int64, err error) {
	if claim.SetAside {
		return tx.exec(`DELETE FROM set_aside_matches WHERE follower = $1 AND match_number = $2`, claim.Follower, claim.Through)
	}
	return tx.exec(`
		INSERT INTO followers (name, through) VALUES ($1, $2)
		ON CONFLICT (name) DO UPDATE SET through = excluded.through WHERE followers.through = $3`,
		claim.Follower, claim.Through, claim.After)
}

// UseClaim implements [aftermath.Store].
func (s *Store) UseClaim(ctx context.Context, claim aftermath.Claim) error {
	// The follower has usually used the claim itself, and a read is cheaper than a commit.
	query := `SELECT ` + followedThrough + ` < $2`
	if claim.SetAside {
		query = `SELECT EXISTS (SELECT 1 FROM set_aside_matches WHERE follower = $1 AND match_number = $2)`
	}
	var unused bool
	err := s.readers.QueryRowContext(ctx, query, claim.Follower, claim.Through).Scan(&unused)
	if err == nil && unused {
		err = s.follow(claim, func(*tx) error { return nil })
	}
	return annotate("marking matches as dealt with", err)
}

// SetAside implements [aftermath.Store].
func (s *Store) SetAside(claim aftermath.Claim) error {
	err := s.follow(claim, func(tx *tx) error {
		_, err := tx.exec(`INSERT INTO set_aside_matches (follower, match_number) VALUES ($1, $2)`, claim.Follower, claim.Through)
		return err
	})
	return annotate("setting a match aside", err)
}

// ofGame is a condition on matches for the game $2, or for all games if that is empty.
// There are two texts, so that each is planned with the index that suits it.
func ofGame(gameID string) string {
	if gameID == "" {
		return `$2 = ''`
	}
	return `game_id = $2`
}

// Followed implements [aftermath.Store].
func (s *Store) Followed(ctx context.Context, name, gameID string) (through, newest int64, err error) {
	err = s.readers.QueryRowContext(ctx, `
		SELECT `+followedThrough+`, COALESCE((SELECT number FROM matches WHERE `+ofGame(gameID)+` ORDER BY number DESC LIMIT 1), 0)`,
		name, gameID).Scan(&through, &newest)
	return through, newest, annotate("reading a follower's progress", err)
}

// MatchesAfter implements [aftermath.Store].
func (s *Store) MatchesAfter(ctx context.Context, gameID string, after int64, limit int) ([]aftermath.Match, error) {
	through, err := s.backend.committedThrough(ctx, s.readers)
	if err != nil {
		return nil, annotate("looking for results that have yet to commit", err)
	}
	if gameID == "" && !s.backend.remote() {
		if matches, ok := s.followers.recent.between(after, min(through, after+int64(limit))); ok {
			return matches, nil
		}
	}
	matches, err := queryAll(ctx, s, s.scanFollowed, `
		SELECT number, id, summary FROM matches
		WHERE number > $1 AND number <= $4 AND `+ofGame(gameID)+` ORDER BY number LIMIT $3`, after, gameID, limit, through)
	return matches, annotate("listing new results", err)
}

// SetAsideMatches implements [aftermath.Store].
func (s *Store) SetAsideMatches(ctx context.Context, name string, after int64, limit int) ([]aftermath.Match, error) {
	matches, err := queryAll(ctx, s, s.scanFollowed, `
		SELECT m.number, m.id, m.summary FROM set_aside_matches a JOIN matches m ON m.number = a.match_number
		WHERE a.follower = $1 AND a.match_number > $2 ORDER BY a.match_number LIMIT $3`, name, after, limit)
	return matches, annotate("listing the matches that were set aside", err)
}

func (s *Store) scanFollowed(rows *sql.Rows) (match aftermath.Match, err error) {
	var (
		roomID  string
		summary sql.RawBytes
	)
	if err := rows.Scan(&match.Number, &roomID, &summary); err != nil {
		return match, err
	}
	match.Match, err = s.followers.recent.decode(match.Number, summary)
	match.RoomID, match.Damage = roomID, annotate("reading a match's summary", err)
	return match, nil
}

// followers are those that this process runs. A row that another version left in the
// table of the same name holds no match back.
type followers struct {
	recent recentMatches

	mu sync.Mutex
	// conditions say, for each follower, that it is past a row of matches.
	conditions []string
}

// KeepForFollower implements [aftermath.Store]. Its arguments are constants of the
// program, never users' text.
func (s *Store) KeepForFollower(name, gameID string) {
	condition := fmt.Sprintf(`number <= (SELECT through FROM followers WHERE name = '%[1]s')
		AND number NOT IN (SELECT match_number FROM set_aside_matches WHERE follower = '%[1]s')`, name)
	if gameID != "" {
		condition = fmt.Sprintf(`(game_id <> '%s' OR %s)`, gameID, condition)
	}
	s.followers.mu.Lock()
	defer s.followers.mu.Unlock()
	s.followers.conditions = append(s.followers.conditions, condition)
}

// doneWithMatch is an SQL condition: no follower needs a row of matches any more.
func (f *followers) doneWithMatch() string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return cmp.Or(strings.Join(f.conditions, ` AND `), `TRUE`)
}
