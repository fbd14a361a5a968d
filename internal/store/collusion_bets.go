package store

import (
	"context"
	"database/sql"

	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/collusion/detect"
)

// These bound what one flag's review reads.
const maxBettorsJudged, maxBetsJudged = 20, 2000

// MatchesWithBets implements [collusion.Store].
func (s *Store) MatchesWithBets(ctx context.Context, claim aftermath.Claim) ([]int64, error) {
	numbers, err := queryAll(ctx, s, func(rows *sql.Rows) (number int64, err error) {
		err = rows.Scan(&number)
		return number, err
	}, `SELECT number FROM matches m WHERE number > $1 AND number <= $2 AND EXISTS (SELECT 1 FROM bets b WHERE b.room_id = m.id)`,
		claim.After, claim.Through)
	return numbers, annotate("finding the matches with bets", err)
}

// WinningBettors implements [collusion.Store].
func (s *Store) WinningBettors(ctx context.Context, numbers []int64) (map[string][]detect.Bet, bool, error) {
	onMatches := ` FROM matches m JOIN bets b ON b.room_id = m.id WHERE m.number IN ` + numberList(numbers)
	// This is read first, so that a bet which is paid in between is not taken to have been seen.
	var settled bool
	if err := s.readers.QueryRowContext(ctx, `SELECT NOT EXISTS (SELECT 1`+onMatches+` AND b.status = 'open')`).Scan(&settled); err != nil {
		return nil, false, annotate("looking for open bets", err)
	}
	type winner struct {
		id       string
		firstBet int64
	}
	winners, err := queryAll(ctx, s, func(rows *sql.Rows) (w winner, err error) {
		err = rows.Scan(&w.id, &w.firstBet)
		return w, err
	}, `SELECT b.player_id, MIN(b.number)`+onMatches+`
		GROUP BY b.player_id HAVING SUM(b.payout - b.amount) > 0 ORDER BY SUM(b.payout - b.amount) DESC, b.player_id LIMIT $1`,
		maxBettorsJudged)
	if err != nil {
		return nil, false, annotate("finding who won bets", err)
	}
	bets := make(map[string][]detect.Bet)
	for _, w := range winners {
		bets[w.id], err = queryAll(ctx, s, func(rows *sql.Rows) (bet detect.Bet, err error) {
			err = rows.Scan(&bet.Match, &bet.Amount, &bet.Payout)
			return bet, err
		}, `
			SELECT m.number, b.amount, b.payout FROM bets b JOIN matches m ON m.id = b.room_id
			WHERE b.player_id = $1 AND b.number >= $2 AND b.status <> 'open' ORDER BY b.number LIMIT $3`, w.id, w.firstBet, maxBetsJudged)
		if err != nil {
			return nil, false, annotate("reading a bettor's bets", err)
		}
	}
	return bets, settled, nil
}
