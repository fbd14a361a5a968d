package compattest

import (
	"database/sql"
	"errors"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/room"
)

func folderConfig(data string) parlor.Config {
	config := freshConfig()
	config.Data, config.League = data, ""
	config.Limits, config.CallbackAllow = "off", []string{"127.0.0.1"}
	return config
}

// withFolder runs a test on the data folder of a format, after some SQL has changed it.
func withFolder(t *testing.T, f format, change string, test func(*session, *inventory)) {
	data := unzipped(t, f.path("folder/data.zip"))
	if change != "" {
		db, err := sql.Open("sqlite", filepath.Join(data, "parlor.db"))
		require.NoError(t, err)
		_, err = db.ExecContext(t.Context(), change)
		require.NoError(t, errors.Join(err, db.Close()))
	}
	reopen(t, f.path("folder"), folderConfig(data), test)
}

func TestTheFolderOfFormat1StillOpens(t *testing.T) { withFolder(t, format1, "", checkWholeAndPlayOn) }

// checkWholeAndPlayOn compares a server's data with what the release saw of it, verifies
// its records, and finishes all that is live.
func checkWholeAndPlayOn(s *session, held *inventory) {
	require.Len(s.t, held.Finished, 10)
	require.Len(s.t, held.Live, 10)
	held.compare(s)
	for game, id := range held.Finished {
		verifyRecord(s, game, id)
	}
	for game, id := range held.Live {
		held.finish(s, id)
		verifyRecord(s, game, id)
	}
	league := held.finishLeague(s, held.League)
	assert.Equal(s.t, "[2,2,2]", league.Get("standings.#.played").Raw)
	if held.Since2 != nil {
		held.playOnSince2(s)
	}
}

// playOnSince2 finishes what only format 2 and later ones hold.
func (held *inventory) playOnSince2(s *session) {
	t, more := s.t, held.Since2
	close(held.resume)
	for kind, id := range more.RunningLeagues {
		league := held.finishLeague(s, id)
		assert.Len(t, league.Get("rounds.#.matches|@flatten").Array(), 3, kind)
	}

	held.finish(s, more.LiveWithNotes)
	verifyRecord(s, "chess", more.LiveWithNotes)
	assert.Contains(t, s.call(200, nil, "GET /api/rooms/"+more.LiveWithNotes+"/record"), "why not f2f3")

	before := s.call(200, held.player("cyd"), "GET /api/wallet").Int("data.balance")
	held.finish(s, more.OpenBets)
	assert.Equal(t, before+winningStake+losingStake, s.call(200, held.player("cyd"), "GET /api/wallet").Int("data.balance"))

	rating := "GET /api/players/agent-dee"
	before = s.call(200, nil, rating).Int(`data.player.ratings.#(gameId=="tic_tac_toe").rating`)
	s.call(200, admin, "POST /api/admin/flags/1/take-back")
	assert.Less(t, s.call(200, nil, rating).Int(`data.player.ratings.#(gameId=="tic_tac_toe").rating`), before)
}

func verifyRecord(s *session, game, id string) {
	route := "GET /api/rooms/" + id + "/record"
	if game == "rps" {
		assert.Equal(s.t, "RECORD_CLOSED", s.call(403, nil, route).Text("error.code"))
		return
	}
	registry, err := builtin.Registry()
	require.NoError(s.t, err)
	record := decode[room.Record](s.t, []byte(s.call(200, nil, route)))
	assert.NoError(s.t, record.Verify(registry), record.GameID)
}
