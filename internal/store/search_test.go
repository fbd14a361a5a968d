package store

import (
	"database/sql"
	"encoding/json"
	"io/fs"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/wsproto"
)

func TestSearchOnSQLite(t *testing.T) { testSearch(t, newSQLite) }

func testSearch(t *testing.T, newDatabase func(*testing.T) *database) {
	t.Run("matches are filtered and tallied, whether they ended before the migration or after", func(t *testing.T) {
		d := newDatabase(t)
		playSearchable(d)
		checkSearches(t, d)
		migrateSearchAgain(d)
		checkSearches(t, d)

		require.NoError(t, d.PruneDemos(t.Context(), time.Now().Add(time.Hour)))
		reasons, err := d.Reasons(t.Context())
		require.NoError(t, err)
		assert.NotContains(t, reasons, "show")
	})
	t.Run("players are found by any part of their name", func(t *testing.T) { testPlayerSearch(t, newDatabase(t)) })
}

func playSearchable(d *database) {
	d.register("ada", "bob", "cyd")
	play := func(id, gameID string, source wsproto.Source, tag string, result wsproto.MatchResult, players ...string) {
		summary := roomlog.Summary{RoomID: id, GameID: gameID, Source: source, Tag: tag, FinishedAt: time.Now(), Result: result}
		for _, id := range players {
			summary.Seats = append(summary.Seats, roomlog.SeatSummary{PlayerID: id})
		}
		d.play(roomlog.Ending{Summary: summary, From: 2, Head: []byte("head+"), Tail: func([]wsproto.RatingChange) []byte { return nil }})
	}
	first := func(reason string) wsproto.MatchResult {
		return wsproto.MatchResult{WinnerSeats: []int{0}, Reason: reason}
	}
	odd := wsproto.MatchResult{WinnerSeats: []int{}, Reason: "stalemate", Extra: json.RawMessage(`["\u0000","\uD800","\\u0000"]`)}
	play("mate", "chess", wsproto.SourceQueue, "", first("checkmate"), "ada", "bob")
	play("flag", "chess", wsproto.SourceQueue, "", first("timeout"), "bob", "ada")
	play("draw", "chess", wsproto.SourceQueue, "", odd, "ada", "cyd")
	play("void", "chess", wsproto.SourceQueue, "", wsproto.MatchResult{Cancelled: true, Reason: "declined"}, "ada", "bob")
	play("cards", "poker", wsproto.SourceQueue, "", first("timeout"), "cyd", "ada", "bob", "house:random", "house:random")
	play("unlisted", "chess", wsproto.SourceChallenge, "sandbox", first("checkmate"), "ada", "bob")
	play("demo", "chess", wsproto.SourceDemo, "", first("show"), "house:strong", "house:random")
}

// migrateSearchAgain rebuilds the tables of the search from the matches alone, as an upgrade does.
func migrateSearchAgain(d *database) {
	files, err := fs.Sub(migrations, "migrations")
	if d.backend.remote() {
		files, err = translatedMigrations()
	}
	require.NoError(d.t, err)
	script, err := fs.ReadFile(files, "00009_match_search.sql")
	require.NoError(d.t, err)
	d.execAll(`DROP TABLE match_endings`, `DROP TABLE head_to_head`, string(script))
}

func (d *database) execAll(statements ...string) {
	for _, statement := range statements {
		require.NoError(d.t, d.writer.do(func(tx *tx) error {
			_, err := tx.conn.ExecContext(d.t.Context(), statement)
			return err
		}), statement)
	}
}

func checkSearches(t *testing.T, d *database) {
	t.Helper()
	for query, want := range map[history.Query]string{
		{}:                           "demo cards void draw flag mate",
		{OmitExhibitions: true}:      "cards void draw flag mate",
		{Reason: "timeout"}:          "cards flag",
		{Reason: "checkmate"}:        "mate",
		{Reason: "stalemate"}:        "draw",
		{Outcome: history.Win}:       "demo cards flag mate",
		{Outcome: history.Draw}:      "draw",
		{Outcome: history.Cancelled}: "void",
		{OpponentID: "cyd"}:          "cards draw",

		{Reason: "timeout", GameID: "chess"}:     "flag",
		{PlayerID: "ada", OpponentID: "bob"}:     "cards void flag mate",
		{PlayerID: "ada", Outcome: history.Loss}: "cards flag",

		{PlayerID: "bob", OpponentID: "ada", GameID: "chess", Outcome: history.Win, Reason: "timeout"}: "flag",
	} {
		query.Limit = 10
		assert.Equal(t, want, strings.Join(d.matchIDs(query), " "), "%+v", query)
	}

	records, more, err := d.HeadToHead(t.Context(), history.Query{PlayerID: "ada", Limit: 10})
	require.NoError(t, err)
	assert.False(t, more)
	assert.Equal(t, []history.HeadToHead{
		{OpponentID: "bob", Name: "Name of bob", Wins: 1, Draws: 1, Losses: 1},
		{OpponentID: "cyd", Name: "Name of cyd", Draws: 1, Losses: 1},
		{OpponentID: "house:random", Name: "house:random", Draws: 1},
	}, records)
	records, _, err = d.HeadToHead(t.Context(), history.Query{PlayerID: "cyd", OpponentID: "ada", GameID: "poker", Limit: 10})
	require.NoError(t, err)
	assert.Equal(t, []history.HeadToHead{{OpponentID: "ada", Name: "Name of ada", Wins: 1}}, records)
	records, _, err = d.HeadToHead(t.Context(), history.Query{PlayerID: "house:strong", Limit: 10})
	require.NoError(t, err)
	assert.Empty(t, records, "exhibitions do not count")

	reasons, err := d.Reasons(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []string{"checkmate", "declined", "show", "stalemate", "timeout"}, reasons)
}

func testPlayerSearch(t *testing.T, d *database) {
	for _, name := range []string{"Madam", "Ada", "ÉLAN", "a_b", "axb", "Adage"} {
		_, err := d.CreatePlayer(player.IDOf(name), name, []byte(name), time.Now())
		require.NoError(t, err)
	}
	_, err := d.CreatePlayer("guest-7", "Lady 100%", nil, time.Now())
	require.NoError(t, err)
	_, err = d.SetBanned(player.IDOf("Adage"), true, time.Now())
	require.NoError(t, err)

	for text, want := range map[string]string{
		"": "Lady 100%,axb,a_b,ÉLAN,Ada,Madam", "AD": "Ada,Madam,Lady 100%", "éla": "ÉLAN", "_": "a_b", "%": "Lady 100%",
		"agent": "", "!": "", "\x00\xff": "",
	} {
		found, _, err := d.SearchPlayers(t.Context(), text, history.Query{Limit: 10})
		require.NoError(t, err)
		var names []string
		for _, profile := range found {
			names = append(names, profile.Name)
		}
		assert.Equal(t, want, strings.Join(names, ","), "%q", text)
	}
}

// plan returns the last column of each row that an EXPLAIN gives.
func (d *database) plan(explain, statement string, args ...any) string {
	lines, err := queryAll(d.t.Context(), d.Store, func(rows *sql.Rows) (string, error) {
		columns, err := rows.Columns()
		if err != nil {
			return "", err
		}
		values := make([]any, len(columns))
		for i := range values {
			values[i] = new(string)
		}
		err = rows.Scan(values...)
		return *values[len(values)-1].(*string), err
	}, explain+" "+statement, args...)
	require.NoError(d.t, err)
	return strings.Join(lines, "\n")
}
