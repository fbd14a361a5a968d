package store

import (
	"cmp"
	"context"
	"database/sql"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/season"
)

var _ vote.Store = (*Store)(nil)

// CastVote implements [vote.Store]. In a cluster the result may commit between the check and
// the vote. The vote is judged all the same, because the follower waits for this transaction.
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

// judgeVotes marks the votes for the winner as correct, and adds them to the viewers' totals
// for the match's season. In a draw no vote is correct.
func judgeVotes(tx *tx, match aftermath.Match) error {
	if match.Result.Cancelled {
		return nil
	}
	winner := ""
	if len(match.Result.WinnerSeats) == 1 {
		winner = vote.Sides[match.Result.WinnerSeats[0]]
	}
	judged, err := tx.exec(`UPDATE arena_votes SET correct = CASE side WHEN $1 THEN 1 ELSE 0 END WHERE room_id = $2`, winner, match.RoomID)
	if err != nil || judged == 0 {
		return err
	}
	_, err = tx.exec(`
		INSERT INTO arena_season_votes (season, viewer_id, votes, correct)
		SELECT seasons.number, v.viewer_id, COUNT(*), SUM(v.correct) FROM seasons, arena_votes v
		WHERE seasons.number = `+seasonOfMatch(`$1`)+` AND v.room_id = $2 GROUP BY seasons.number, v.viewer_id
		ON CONFLICT (season, viewer_id) DO UPDATE
		SET votes = arena_season_votes.votes + excluded.votes, correct = arena_season_votes.correct + excluded.correct`,
		match.Number, match.RoomID)
	return err
}

// ViewerStandings implements [vote.Store].
func (s *Store) ViewerStandings(ctx context.Context, since time.Time, limit, offset int) ([]vote.Standing, error) {
	return s.rankViewers(ctx, `
		SELECT viewer_id, COUNT(*) AS total, SUM(correct) AS hits FROM arena_votes WHERE correct IS NOT NULL AND created_at >= $1
		GROUP BY viewer_id`, since.UnixMilli(), limit, offset)
}

// SeasonViewerStandings implements [vote.Store].
func (s *Store) SeasonViewerStandings(ctx context.Context, of season.Season, limit, offset int) ([]vote.Standing, error) {
	return s.rankViewers(ctx, `SELECT viewer_id, votes AS total, correct AS hits FROM arena_season_votes WHERE season = $1`,
		of.Number, limit, offset)
}

// rankViewers returns a page of a query for viewer_id, total and hits, which has one parameter.
func (s *Store) rankViewers(ctx context.Context, query string, parameter int64, limit, offset int) ([]vote.Standing, error) {
	rank := offset
	standings, err := queryAll(ctx, s, func(rows *sql.Rows) (v vote.Standing, err error) {
		err = rows.Scan(&v.ViewerID, &v.TotalVotes, &v.CorrectVotes)
		rank++
		v.Rank, v.HitRate = rank, float64(v.CorrectVotes)/float64(v.TotalVotes)
		return v, err
	}, query+` ORDER BY hits DESC, total, viewer_id LIMIT $2 OFFSET $3`, parameter, limit, offset)
	return standings, annotate("reading the viewers' standings", err)
}
