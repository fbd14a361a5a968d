package store

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/history"
)

// searches are the filters whose plans and speed are checked, on the matches of [database.fill].
// The last two are the worst cases: each reads through half of all matches and finds none.
var searches = []struct {
	name  string
	query history.Query
}{
	{"all", history.Query{}},
	{"no exhibitions", history.Query{OmitExhibitions: true}},
	{"game", history.Query{GameID: "game3", OmitExhibitions: true}},
	{"rare cause", history.Query{Reason: "timeout"}},
	{"game and cause", history.Query{GameID: "game3", Reason: "checkmate"}},
	{"rare outcome", history.Query{Outcome: history.Draw}},
	{"player", history.Query{PlayerID: "p7"}},
	{"every filter", history.Query{PlayerID: "p8", OpponentID: "busy", GameID: "game8", Outcome: history.Loss, Reason: "checkmate"}},
	{"busy player and rare opponent", history.Query{PlayerID: "busy", OpponentID: "p8"}},
	{"busy player and rare cause", history.Query{PlayerID: "busy", Reason: "timeout"}},
	{"busy player and absent outcome", history.Query{PlayerID: "busy", Outcome: history.Cancelled}},
	{"busy player and absent game", history.Query{PlayerID: "busy", GameID: "game1"}},
}

// fill stores matches of 10 games among 1,000 players, and a player "busy" who is in half of them.
// One in 1,000 is a draw on time. It writes rows directly, since playing so many would take long.
func (d *database) fill(matches int) {
	const batch = 5000
	for from := 1; from <= matches; from += batch {
		numbers := fmt.Sprintf(`WITH RECURSIVE n (i) AS (SELECT %d UNION ALL SELECT i + 1 FROM n WHERE i < %d) `, from, min(matches, from+batch-1))
		d.execAll(
			numbers+`INSERT INTO matches (number, id, game_id, source, tag, finished_at, summary, archive)
				SELECT i, 'm' || i, 'game' || (i % 10), 'queue', '', i, '{"roomId":"`+fmt.Sprintf("%0600d", 0)+`"}', '`+fmt.Sprintf("%01200d", 0)+`' FROM n`,
			numbers+`INSERT INTO match_endings (match_number, game_id, outcome, reason)
				SELECT i, 'game' || (i % 10), CASE i % 1000 WHEN 1 THEN 'draw' ELSE 'win' END,
					CASE i % 1000 WHEN 1 THEN 'timeout' ELSE 'checkmate' END FROM n`,
			numbers+`INSERT INTO match_players (player_id, match_number, game_id, outcome)
				SELECT 'p' || (i % 1000), i, 'game' || (i % 10), 'loss' FROM n UNION ALL
				SELECT CASE i % 2 WHEN 0 THEN 'busy' ELSE 'p' || ((i + 1) % 1000) END, i, 'game' || (i % 10), 'win' FROM n`,
			numbers+`INSERT INTO head_to_head (player_id, opponent_id, game_id, wins, draws, losses)
				SELECT CASE i % 100 WHEN 0 THEN 'busy' ELSE 'p' || (i % 1000) END, 'p' || (i / 100), 'game0', 1, 0, 0 FROM n WHERE TRUE
				ON CONFLICT DO NOTHING`,
		)
	}
}

// Parlor never runs ANALYZE on SQLite, so its plans do not depend on what the tables hold.
func TestSQLiteFiltersMatchesInTheOrderOfAnIndex(t *testing.T) {
	d := newSQLite(t)
	for _, search := range searches {
		statement, args := selectMatches(search.query, filtersOf(search.query))
		plan := d.plan("EXPLAIN QUERY PLAN", statement, args...)
		assert.NotContains(t, plan, "TEMP B-TREE", search.name)
		assert.NotContains(t, plan, "AUTOMATIC", search.name)
		switch search.name {
		case "all", "no exhibitions":
			assert.Equal(t, "SCAN m", plan, "backwards, until the page is full")
		case "rare outcome":
			assert.Equal(t, "SCAN e\nSEARCH m USING INTEGER PRIMARY KEY (rowid=?)", plan)
		default:
			assert.NotContains(t, plan, "SCAN", search.name)
		}
	}
	statement, args := selectHeadToHead(history.Query{PlayerID: "busy"})
	assert.Contains(t, d.plan("EXPLAIN QUERY PLAN", statement, args...), "SEARCH h USING PRIMARY KEY (player_id=?)")
	assert.NotRegexp(t, `SCAN (e|match_endings)`, d.plan("EXPLAIN QUERY PLAN", selectReasons))
}

func TestSQLiteStartsFromTheRarestFilter(t *testing.T) {
	d := newSQLite(t)
	d.fill(2000)
	for query, want := range map[history.Query]string{
		{PlayerID: "busy", OpponentID: "p8"}:  "o",
		{PlayerID: "p8", OpponentID: "busy"}:  "p",
		{PlayerID: "busy", Reason: "timeout"}: "e",
		{PlayerID: "p8", Reason: "checkmate"}: "p",
	} {
		filters := filtersOf(query)
		require.NoError(t, d.putRarestFirst(t.Context(), filters))
		statement, args := selectMatches(query, filters)
		plan := d.plan("EXPLAIN QUERY PLAN", statement, args...)
		assert.Regexp(t, "^SEARCH "+want+" ", plan)
		assert.NotContains(t, plan, "TEMP B-TREE")
	}
}

func BenchmarkSearchOnSQLite(b *testing.B) {
	dir := b.TempDir()
	benchmarkSearch(b, newDatabase(b, func() (*Store, error) { return Open(b.Context(), dir, quiet) }))
}

// benchmarkSearch reads a page of 50 from 100,000 matches. Compare each filter with "all".
func benchmarkSearch(b *testing.B, d *database, afterFilling ...string) {
	d.fill(100_000)
	d.execAll(afterFilling...)
	measure := func(name string, read func() error) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				require.NoError(b, read())
			}
		})
	}
	for _, search := range searches {
		search.query.Limit = 50
		measure(search.name, func() error {
			_, _, err := d.Matches(b.Context(), search.query)
			return err
		})
	}
	measure("head to head", func() error {
		_, _, err := d.HeadToHead(b.Context(), history.Query{PlayerID: "busy", Limit: 50})
		return err
	})
	measure("reasons", func() error {
		_, err := d.Reasons(b.Context())
		return err
	})
}
