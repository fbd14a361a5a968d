//go:build e2e

package store

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/testing/daemontest"
)

func TestSearchOnPostgres(t *testing.T) {
	server := daemontest.Postgres(t)
	open := func(t *testing.T) *database { return openPostgres(t, server.NewDatabase(t), false) }
	testSearch(t, open)

	t.Run("no filter reads the whole table of matches", func(t *testing.T) {
		d := open(t)
		d.fill(100_000)
		d.execAll(`ANALYZE`)
		for _, search := range searches {
			search.query.Limit = 50
			statement, args := selectMatches(search.query, filtersOf(search.query))
			assert.NotRegexp(t, `Seq Scan on (matches|match_players)`, d.plan("EXPLAIN", statement, args...), search.name)
		}
		statement, args := selectHeadToHead(history.Query{PlayerID: "p7", Limit: 50})
		assert.Contains(t, d.plan("EXPLAIN", statement, args...), "head_to_head_pkey")
		assert.NotContains(t, d.plan("EXPLAIN", selectReasons), "Seq Scan")
	})
}

func BenchmarkSearchOnPostgres(b *testing.B) {
	url := daemontest.Postgres(b).NewDatabase(b)
	benchmarkSearch(b, newDatabase(b, func() (*Store, error) { return OpenPostgres(b.Context(), url, quiet) }), `ANALYZE`)
}
