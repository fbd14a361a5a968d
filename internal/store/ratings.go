package store

import (
	"context"
	"database/sql"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/rating"
	"github.com/parlor/parlor/wsproto"
)

// settleRatings reads and writes ratings within the result's transaction, so that
// when two matches end together, the second starts from the ratings that the first left.
func settleRatings(tx *tx, summary roomlog.Summary) ([]wsproto.RatingChange, error) {
	if !summary.Rated {
		return nil, nil
	}
	gameID, seats := summary.GameID, rating.SeatsOf(summary)
	before, knownOpponents := make([]int, len(seats)), make([]int, len(seats))
	for i, seat := range seats {
		err := tx.queryRow(`
			SELECT COALESCE((SELECT rating FROM ratings WHERE game_id = $1 AND player_id = $2), $3),
				(SELECT COUNT(*) FROM rated_opponents WHERE game_id = $1 AND player_id = $2)`,
			gameID, seat.PlayerID, rating.Initial).Scan(&before[i], &knownOpponents[i])
		if err != nil {
			return nil, err
		}
	}
	changes := rating.Settle(seats, before)
	var rows [][]any
	for i, seat := range seats {
		if seat.Outcome != history.Cancelled || seat.Forfeited {
			wins, draws, losses := recordOf(seat.Outcome)
			rows = append(rows, []any{gameID, seat.PlayerID, changes[i].After, wins, draws, losses})
		}
	}
	err := tx.insert(`
		INSERT INTO ratings (game_id, player_id, rating, wins, draws, losses) VALUES ?
		ON CONFLICT (game_id, player_id) DO UPDATE SET rating = excluded.rating,
			wins = ratings.wins + excluded.wins, draws = ratings.draws + excluded.draws, losses = ratings.losses + excluded.losses`, rows)
	if err != nil {
		return nil, err
	}
	return changes, noteOpponents(tx, gameID, seats, knownOpponents)
}

// recordOf is what one match adds to a record.
func recordOf(outcome history.Outcome) (wins, draws, losses int) {
	record := map[history.Outcome]int{outcome: 1}
	return record[history.Win], record[history.Draw], record[history.Loss]
}

// noteOpponents keeps whom each player has met, until those are enough for an established
// rating. It is told how many each seat has so far.
func noteOpponents(tx *tx, gameID string, seats []rating.Seat, known []int) error {
	var rows [][]any
	for i, seat := range seats {
		if known[i] >= rating.EstablishedOpponents || seat.Outcome == history.Cancelled {
			continue
		}
		for _, other := range seats {
			if other.PlayerID != seat.PlayerID {
				rows = append(rows, []any{gameID, seat.PlayerID, other.PlayerID})
			}
		}
	}
	return tx.insert(`INSERT INTO rated_opponents (game_id, player_id, opponent_id) VALUES ? ON CONFLICT DO NOTHING`, rows)
}

// Standings implements [history.Store].
func (s *Store) Standings(ctx context.Context, query history.Query) ([]history.Standing, bool, error) {
	var where conditions
	where.equal(`r.game_id`, query.GameID)
	where.equal(`r.player_id`, query.PlayerID)
	standings, err := queryAll(ctx, s, func(rows *sql.Rows) (r history.Standing, err error) {
		var opponents int
		err = rows.Scan(&r.Rank, &r.GameID, &r.PlayerID, &r.Name, &r.Rating, &r.Wins, &r.Draws, &r.Losses, &opponents)
		r.Provisional = rating.IsProvisional(r.Wins+r.Draws+r.Losses, opponents)
		return r, err
	}, `
		SELECT r.ranking, r.game_id, r.player_id, p.name, r.rating, r.wins, r.draws, r.losses,
			(SELECT COUNT(*) FROM rated_opponents o WHERE o.game_id = r.game_id AND o.player_id = r.player_id)
		FROM (
			SELECT *, ROW_NUMBER() OVER (PARTITION BY game_id ORDER BY rating DESC, wins DESC, player_id) AS ranking FROM ratings
		) r JOIN players p ON p.id = r.player_id`+where.String()+` ORDER BY r.game_id, r.ranking`+pageClause(query),
		where.args...)
	return page(standings, query, annotate("reading standings", err))
}
