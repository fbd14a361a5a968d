package store

import (
	"context"

	"github.com/parlor/parlor/internal/lobby"
	"github.com/parlor/parlor/internal/results"
)

var _ lobby.History = (*Store)(nil)

// PublicMatches implements [lobby.History].
func (s *Store) PublicMatches(ctx context.Context, query results.Query) ([]results.Match, bool, error) {
	where := conditions{terms: []string{`(m.tag = '' OR m.source <> 'challenge')`}}
	where.equal(`m.game_id`, query.GameID)
	from, order := `matches m`, `m.number`
	if query.PlayerID != "" {
		from, order = `match_players p JOIN matches m ON m.number = p.match_number`, `p.match_number`
		where.equal(`p.player_id`, query.PlayerID)
	}
	matches, err := queryAll(ctx, s, scanMatch,
		`SELECT m.summary FROM `+from+where.String()+` ORDER BY `+order+` DESC`+pageClause(query), where.args...)
	return page(matches, query, err)
}
