package store

import (
	"database/sql"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestArenaQueriesDoNotReadAllHistory(t *testing.T) {
	s, err := Open(t.Context(), t.TempDir(), quiet)
	require.NoError(t, err)
	defer s.Close()
	for index, query := range map[string]string{"matches_by_game (game_id=? AND number>?)": unsettledQuery, "rps_matches_by_time": firstMatchSince} {
		plan, err := queryAll(t.Context(), s, func(rows *sql.Rows) (step string, err error) {
			err = rows.Scan(new(int), new(int), new(int), &step)
			return step, err
		}, `EXPLAIN QUERY PLAN `+query, []any{1, 1}[:1+strings.Count(query, "$2")]...)
		require.NoError(t, err)
		assert.Contains(t, strings.Join(plan, "\n"), "INDEX "+index)
	}
}
