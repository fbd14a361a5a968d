package store

import (
	"context"
	"database/sql"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/wsproto"
)

// likeLiteral makes a text stand for itself in a LIKE pattern whose escape character is "!".
var likeLiteral = strings.NewReplacer("!", "!!", "%", "!%", "_", "!_")

// SearchPlayers implements [history.Stats].
func (s *Store) SearchPlayers(ctx context.Context, text string, query history.Query) ([]history.Profile, bool, error) {
	filter, order := ``, `number DESC`
	var args []any
	if text != "" {
		// Both databases ignore the case of ASCII letters only. A registered player's id holds
		// the name with its case folded, so searching the id serves every script.
		prefix := player.IDOf("")
		folded := strings.TrimPrefix(player.IDOf(text), prefix)
		filter = ` AND (id LIKE $1 ESCAPE '!' OR lower(name) LIKE lower(CAST($2 AS TEXT)) ESCAPE '!')`
		args = []any{prefix + "%" + likeLiteral.Replace(folded) + "%", "%" + likeLiteral.Replace(text) + "%"}
		order = `length(name), id`
	}
	profiles, err := queryAll(ctx, s, func(rows *sql.Rows) (p history.Profile, err error) {
		var createdAt int64
		err = rows.Scan(&p.PlayerID, &p.Name, &createdAt)
		p.CreatedAt = wsproto.TimeOf(time.UnixMilli(createdAt))
		return p, err
	}, `SELECT id, name, created_at FROM players WHERE NOT banned`+filter+` ORDER BY `+order+pageClause(query), args...)
	return page(profiles, query, annotate("searching for players", err))
}
