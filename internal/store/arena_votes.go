package store

import (
	"cmp"
	"context"
	"database/sql"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/wsproto"
)

var _ vote.Store = (*Store)(nil)

// CastVote implements [vote.Store].
func (s *Store) CastVote(v vote.Vote) error {
	err := s.writer.do(func(tx *tx) error {
		var finished bool
		if err := tx.queryRow(`SELECT EXISTS (SELECT 1 FROM matches WHERE id = $1)`, v.MatchID).Scan(&finished); err != nil || finished {
			return cmp.Or(err, vote.ErrTooLate)
		}
		added, err := tx.exec(`
			INSERT INTO arena_votes (room_id, viewer_id, round_no, side, created_at) VALUES ($1, $2, $3, $4, $5)
			ON CONFLICT DO NOTHING`, v.MatchID, v.ViewerID, *cmp.Or(v.RoundNo, new(0)), v.Side, v.CreatedAt.UnixMilli())
		if err == nil && added == 0 {
			return vote.ErrRepeated
		}
		return err
	})
	return annotate("saving a vote", err)
}

// VoteTally implements [vote.Store].
func (s *Store) VoteTally(ctx context.Context, matchID string) (tally vote.Tally, err error) {
	err = s.readers.QueryRowContext(ctx, `
		SELECT COUNT(*) FILTER (WHERE side = 'A'), COUNT(*) FILTER (WHERE side = 'B') FROM arena_votes WHERE room_id = $1`,
		matchID).Scan(&tally.A, &tally.B)
	return tally, annotate("counting votes", err)
}

// judgeVotes marks the votes for the winner as correct. In a draw none is.
func judgeVotes(tx *tx, result wsproto.MatchResult) error {
	if result.Cancelled {
		return nil
	}
	winner := ""
	if len(result.WinnerSeats) == 1 {
		winner = vote.Sides[result.WinnerSeats[0]]
	}
	_, err := tx.exec(`UPDATE arena_votes SET correct = CASE side WHEN $1 THEN 1 ELSE 0 END WHERE room_id = $2`, winner, result.RoomID)
	return err
}

// ViewerStandings implements [vote.Store].
func (s *Store) ViewerStandings(ctx context.Context, since time.Time, limit, offset int) ([]vote.Standing, error) {
	standings, err := queryAll(ctx, s, func(rows *sql.Rows) (v vote.Standing, err error) {
		err = rows.Scan(&v.ViewerID, &v.TotalVotes, &v.CorrectVotes)
		offset++
		v.Rank, v.HitRate = offset, float64(v.CorrectVotes)/float64(v.TotalVotes)
		return v, err
	}, `
		SELECT viewer_id, COUNT(*) AS total, SUM(correct) AS hits FROM arena_votes WHERE correct IS NOT NULL AND created_at >= $1
		GROUP BY viewer_id ORDER BY hits DESC, total, viewer_id LIMIT $2 OFFSET $3`, since.UnixMilli(), limit, offset)
	return standings, annotate("reading the viewers' standings", err)
}
