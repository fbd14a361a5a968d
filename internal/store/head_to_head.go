package store

import (
	"context"
	"database/sql"
	"slices"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// countHeadToHead adds a match to the record of each pair of its players.
func countHeadToHead(tx *tx, match history.Match) error {
	if match.Result.Cancelled || match.Source == wsproto.SourceDemo || history.IsUnlisted(match.Origin) {
		return nil
	}
	// A house bot may hold several seats. Only its first counts, as in match_players.
	var players []history.Player
	for _, player := range match.Players {
		if !slices.ContainsFunc(players, func(p history.Player) bool { return p.ID == player.ID }) {
			players = append(players, player)
		}
	}
	var rows [][]any
	for _, player := range players {
		for _, opponent := range players {
			if opponent.ID != player.ID {
				wins, draws, losses := recordOf(player.Outcome.Against(opponent.Outcome))
				rows = append(rows, []any{player.ID, opponent.ID, match.GameID, wins, draws, losses})
			}
		}
	}
	return tx.insert(`
		INSERT INTO head_to_head (player_id, opponent_id, game_id, wins, draws, losses) VALUES ?
		ON CONFLICT (player_id, opponent_id, game_id) DO UPDATE SET wins = head_to_head.wins + excluded.wins,
			draws = head_to_head.draws + excluded.draws, losses = head_to_head.losses + excluded.losses`, rows)
}

// HeadToHead implements [history.Stats].
func (s *Store) HeadToHead(ctx context.Context, query history.Query) ([]history.HeadToHead, bool, error) {
	statement, args := selectHeadToHead(query)
	records, err := queryAll(ctx, s, func(rows *sql.Rows) (r history.HeadToHead, err error) {
		err = rows.Scan(&r.OpponentID, &r.Name, &r.Wins, &r.Draws, &r.Losses)
		return r, err
	}, statement, args...)
	return page(records, query, annotate("reading head-to-head records", err))
}

func selectHeadToHead(query history.Query) (statement string, args []any) {
	var where conditions
	where.equal(`h.player_id`, query.PlayerID)
	where.equal(`h.opponent_id`, query.OpponentID)
	where.equal(`h.game_id`, query.GameID)
	// A house bot has no row in players, and its id is its name.
	return `
		SELECT h.opponent_id, COALESCE((SELECT name FROM players WHERE id = h.opponent_id), h.opponent_id),
			SUM(h.wins), SUM(h.draws), SUM(h.losses)
		FROM head_to_head h` + where.String() + `
		GROUP BY h.opponent_id ORDER BY SUM(h.wins + h.draws + h.losses) DESC, h.opponent_id` + pageClause(query), where.args
}
