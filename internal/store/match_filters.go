package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/parlor/parlor/internal/service/history"
)

// matchFilter picks matches by their rows in a narrow table, which has the columns
// match_number, game_id and outcome. An empty key or outcome admits every row.
type matchFilter struct {
	table, alias string
	// keyColumn leads an index whose next column is match_number.
	keyColumn, key string
	outcome        history.Outcome
}

func filtersOf(query history.Query) (filters []matchFilter) {
	overallOutcome := query.Outcome
	if query.PlayerID != "" {
		filters = append(filters, matchFilter{"match_players", "p", "player_id", query.PlayerID, query.Outcome})
		overallOutcome = ""
	}
	if query.OpponentID != "" {
		filters = append(filters, matchFilter{"match_players", "o", "player_id", query.OpponentID, ""})
	}
	if query.Reason != "" || overallOutcome != "" {
		filters = append(filters, matchFilter{"match_endings", "e", "reason", query.Reason, overallOutcome})
	}
	return filters
}

// putRarestFirst orders filters by how many rows have their keys. SQLite has no statistics
// here, and would otherwise look up each match of a busy player to find the few with a rare
// opponent or reason. PostgreSQL orders a join by itself.
func (s *Store) putRarestFirst(ctx context.Context, filters []matchFilter) error {
	const common = 5000 // counting stops here
	if len(filters) < 2 || s.backend.remote() {
		return nil
	}
	counts := make(map[matchFilter]int)
	for _, f := range filters {
		count := common
		if f.key != "" {
			statement := fmt.Sprintf(`SELECT COUNT(*) FROM (SELECT 1 FROM %s WHERE %s = $1 LIMIT %d)`, f.table, f.keyColumn, common)
			if err := s.readers.QueryRowContext(ctx, statement, f.key).Scan(&count); err != nil {
				return err
			}
		}
		counts[f] = count
	}
	slices.SortStableFunc(filters, func(a, b matchFilter) int { return cmp.Compare(counts[a], counts[b]) })
	return nil
}

// selectMatches builds the query for a page of matches. The filters' tables come first and
// matches comes last, so that a row with an archive is read only once it has passed them.
// CROSS JOIN keeps SQLite to that order.
func selectMatches(query history.Query, filters []matchFilter) (statement string, args []any) {
	var (
		where  conditions
		tables []string
	)
	// These are columns of the first table, whose index gives the order.
	number, game := `m.number`, `m.game_id`
	for i, f := range filters {
		tables = append(tables, f.table+` `+f.alias)
		where.equal(f.alias+`.`+f.keyColumn, f.key)
		where.equal(f.alias+`.outcome`, string(f.outcome))
		if i == 0 {
			number, game = f.alias+`.match_number`, f.alias+`.game_id`
			where.terms = append(where.terms, `m.number = `+number)
		} else {
			where.terms = append(where.terms, f.alias+`.match_number = `+number)
		}
	}
	where.equal(game, query.GameID)
	where.equal(`m.tag <> '' AND m.tag`, query.Tag) // "<> ''" lets the planner use the partial index on tags
	if !query.IncludeUnlisted {
		where.terms = append(where.terms, isListed)
	}
	if query.OmitExhibitions {
		// Written with <>, this would tempt SQLite to sort all that matches_by_time holds.
		where.terms = append(where.terms, `NOT (m.source = 'demo')`)
	}
	from := strings.Join(append(tables, `matches m`), ` CROSS JOIN `)
	return `SELECT m.summary, m.number FROM ` + from + where.String() + ` ORDER BY ` + number + ` DESC` + pageClause(query), where.args
}
