//go:build e2e && unix

package compattest

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func init() {
	dumps = []fixture{{format1.path("postgres"), writeDumpOfFormat1}, {format2.path("postgres"), writeDumpOfFormat2}}
}

func restored(t *testing.T, postgres *daemontest.Daemon, f format) (database string) {
	database = postgres.NewDatabase(t)
	daemontest.Restore(t, database, load(t, f.path("postgres/dump.sql")))
	return database
}

// withDatabase runs a test on a single server, whose database holds the data of a fixture.
func withDatabase(t *testing.T, database, fixture string, test func(*session, *inventory)) {
	config := folderConfig(t.TempDir())
	config.Database = database
	reopen(t, fixture, config, test)
}

func TestTheDatabaseOfEachFormatStillOpens(t *testing.T) {
	postgres := daemontest.Postgres(t)
	for _, f := range []format{format1, format2} {
		t.Run(string(f), func(t *testing.T) {
			withDatabase(t, restored(t, postgres, f), f.path("postgres"), checkWholeAndPlayOn)
		})
	}

	t.Run("format1 in a cluster", func(t *testing.T) {
		flags := []string{"--database", restored(t, postgres, format1), "--nats", daemontest.NATS(t).URL}
		parlortest.StartProcess(t, flags...)
		s, held := newRealTimeSession(t, parlortest.StartProcess(t, flags...)), loadInventory(t, format1.path("postgres"))
		held.finish(s, held.Live["tic_tac_toe"])
		verifyRecord(s, "tic_tac_toe", held.Live["tic_tac_toe"])
		assert.Equal(t, "[2,2,2]", held.finishLeague(s, held.League).Get("standings.#.played").Raw)
	})
}

// migrated returns a new database, into which parlor migrate has copied a format's folder.
func migrated(t *testing.T, f format) (database string) {
	database = daemontest.Postgres(t).NewDatabase(t)
	command(t, "migrate", "--data", unzipped(t, f.path("folder/data.zip")), "--database", database)
	return database
}

// moveOn makes a move in some live matches, so that their logs end with what a server,
// and not parlor migrate, wrote to PostgreSQL. It returns a new survey.
func (held *inventory) moveOn(s *session) []exchange {
	for _, game := range []string{"chess", "chinese_chess", "doudizhu", "gomoku", "reversi", "texas_holdem", "xianqi"} {
		require.Equal(s.t, "active", held.play(s, held.Live[game], 1).Text("status"), game)
	}
	held.finish(s, openRoom(held.league(s, held.League)))
	s.wait(1)
	require.Equal(s.t, "active", held.play(s, openRoom(held.league(s, held.League)), 3).Text("status"))
	held.WrittenAt = time.Now().UTC()
	return held.survey(s)
}

// writeDumpOfFormat1 needs PARLORTEST_BINARY to name a build of that release. It runs as the
// node of a cluster and is killed, so its leases stay in the database.
func writeDumpOfFormat1(t *testing.T) {
	database, held := migrated(t, format1), loadInventory(t, format1.path("folder"))
	const bubbleURL = "http://127.0.0.1:3000" // for the links in its answers
	s := newRealTimeSession(t, parlortest.StartProcess(t,
		"--database", database, "--nats", daemontest.NATS(t).URL, "--timezone", "UTC", "--public-url", bubbleURL, "--limits", "off"))
	require.Equal(t, "1", s.call(200, nil, "GET /api/games/chess/meta").Text("data.game.version"), "set PARLORTEST_BINARY")
	expected := held.moveOn(s)
	s.server.Kill()
	held.save(t, format1.path("postgres"), expected)
	saveGzipped(t, format1.path("postgres/dump.sql"), daemontest.Dump(t, database))
}

func writeDumpOfFormat2(t *testing.T) {
	database := migrated(t, format2)
	withDatabase(t, database, format2.path("folder"), func(s *session, held *inventory) {
		expected := held.moveOn(s)
		held.save(s.t, format2.path("postgres"), expected)
	})
	saveGzipped(t, format2.path("postgres/dump.sql"), daemontest.Dump(t, database))
}
