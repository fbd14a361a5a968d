package compattest

import (
	"archive/zip"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/room"
)

const (
	folderPath = "testdata/format1/folder"
	// reopenAfter is how far a test advances the bubble's clock before it opens the
	// folder: past every time stored in it, but not so far that its tokens expire.
	reopenAfter = time.Hour
	maxSteps    = 1000
)

// inventory says what the folder holds.
type inventory struct {
	Keys     map[string]string `json:"keys"`     // by player
	Finished map[string]string `json:"finished"` // rooms by game
	Live     map[string]string `json:"live"`
	League   string            `json:"league"`
	// ArenaMatch and ClubGame were played through the compatibility APIs.
	ArenaMatch string `json:"arenaMatch"`
	ClubGame   string `json:"clubGame"`
}

func folderConfig(data string) parlor.Config {
	config := freshConfig()
	config.Data, config.League = data, ""
	return config
}

// withReleasedFolder runs a test on the folder of format 1, after some SQL has changed it.
func withReleasedFolder(t *testing.T, change string, test func(*session, inventory)) {
	data := t.TempDir()
	archive, err := zip.OpenReader(filepath.Join(folderPath, "data.zip"))
	require.NoError(t, err)
	defer archive.Close()
	require.NoError(t, os.CopyFS(data, archive))
	text, err := os.ReadFile(filepath.Join(folderPath, "inventory.json"))
	require.NoError(t, err)

	if change != "" {
		db, err := sql.Open("sqlite", filepath.Join(data, "parlor.db"))
		require.NoError(t, err)
		_, err = db.ExecContext(t.Context(), change)
		require.NoError(t, errors.Join(err, db.Close()))
	}
	synctest.Test(t, func(t *testing.T) {
		parlortest.Advance(reopenAfter)
		test(newSession(t, parlortest.StartInBubble(t, folderConfig(data))), decode[inventory](t, text))
	})
}

func TestTheFolderOfFormat1StillOpens(t *testing.T) {
	withReleasedFolder(t, "", func(s *session, held inventory) {
		t := s.t
		require.Len(t, held.Finished, 10)
		require.Len(t, held.Live, 10)
		replay(s, filepath.Join(folderPath, "expected.jsonl"), "events") // a live room gains clock_reset
		for game, id := range held.Finished {
			verifyRecord(s, game, id)
		}
		for game, id := range held.Live {
			held.finish(s, id)
			verifyRecord(s, game, id)
		}
		for range 2 {
			held.finish(s, held.leagueRoom(s))
		}
		league := s.call(200, nil, "GET /api/leagues/"+held.League)
		assert.Equal(t, "finished", league.Text("data.league.status"))
		assert.Equal(t, "[2,2,2]", league.Get("data.league.standings.#.played").Raw)
	})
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

func (held inventory) leagueRoom(s *session) string {
	league := s.call(200, nil, "GET /api/leagues/"+held.League)
	return league.Text(`data.league.rounds.#.matches|@flatten|#(status!="finished").roomId`)
}

// finish plays a match until its rules end it, and fails if it ends by a forfeit or
// is cancelled.
func (held inventory) finish(s *session, id string) {
	state := held.play(s, id, maxSteps)
	require.Equal(s.t, "finished", state.Text("status"), state.Text("gameId"))
	assert.False(s.t, state.Get("result.cancelled").Bool() || state.Get("result.forfeitedSeats").Exists(), "%s", state.Raw("result"))
}

// play advances a match by at most the given number of steps, and returns the
// room's state.
func (held inventory) play(s *session, id string, steps int) parlortest.JSON {
	path := "/api/rooms/" + id
	var viewer header
	for step := 0; ; step++ {
		view := s.call(200, viewer, "GET "+path)
		state := parlortest.JSON(view.Raw("data.room"))
		switch next := state.Text("nextTurnPlayerId"); {
		case state.Text("status") == "finished" || step == steps:
			return state
		case state.Text("status") == "waiting":
			for _, player := range state.Get("players.#.id").Array() {
				s.call(200, bearer(held.Keys[player.Str]), "POST "+path+"/ready")
			}
		case next == "":
			s.wait(1) // a pause
		default:
			if !view.Get("data.private.legalActions.0").Exists() {
				viewer = bearer(held.Keys[next])
				view = s.call(200, viewer, "GET "+path)
			}
			s.call(200, viewer, "POST "+path+"/actions", object{"action": view.Raw(fmt.Sprint("data.private.legalActions.", pick(state, view)))})
		}
	}
}

// pick chooses the legal action that ends a match soon: mostly the first.
func pick(state, view parlortest.JSON) int {
	if state.Text("gameId") == "doudizhu" && state.Text("phase") != "play" {
		return view.Int("data.private.legalActions.#") - 1 // a bid, since three passes only deal again
	}
	return 0
}
