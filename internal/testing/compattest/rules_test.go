package compattest

import (
	"fmt"
	"maps"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// Version 2 of chess draws more timeouts than version 1, and version 2 of xiangqi
// punishes a chase. Each folder here was left by a release with version 1, and holds
// matches that are one input short of an ending on which the versions disagree.
var releasesWithRules1 = []string{"format1", "9584497"}

func rulesFolderPath(release string) string { return "testdata/rules1/" + release + ".zip" }

// afterRulesFolders is later than every time that is stored in those folders.
var afterRulesFolders = time.Date(2027, time.January, 1, 0, 0, 0, 0, time.UTC)

const disputedTurn = time.Hour

// dispute is a game that the two versions of its rules end differently.
type dispute struct {
	moves string
	// last ends the game. If it is empty, the side to move runs out of time.
	last               string
	version1, version2 string
}

var disputes = map[string]dispute{
	// White has one bishop, against a rook and a bishop on the same colour.
	"chess": {
		moves: `c2c4 g8h6 d1a4 h6g4 a4a7 a8a7 f2f4 g4h2 h1h2 a7a2 h2h7 a2b2 h7g7 b2b1 g7f7 b1a1 f7f8 e8f8 d2d3 a1c1 e1d2 c1c4 d3c4 f8g7
			d2c3 d8f8 e2e4 f8f4 g2g4 f4e4 c3d2 e4c4 f1c4 e7e6 c4e6 d7d5 e6d5 c8g4 d5b7 b8a6 b7a6 h8h1 d2e3 h1g1 a6f1 c7c6 f1g2 g4d1 g2c6`,
		version1: "timeout [0]", version2: "timeout []",
	},
	// A red chariot chases a cannon.
	"chinese_chess": {
		moves: "a1a2 b8b6 a2f2 b6d6 f2d2 d6f6 d2f2 f6d6 f2d2 d6f6 d2f2", last: "f6d6",
		version1: "threefold_repetition []", version2: "perpetual_chase [1]",
	},
}

func TestMatchesOfAReleaseFinishUnderItsRulesAndTheirRecordsVerify(t *testing.T) {
	for _, release := range releasesWithRules1 {
		t.Run(release, func(t *testing.T) {
			config := folderConfig(unzipped(t, rulesFolderPath(release)))
			config.JWTSecret = fakeJWTSecret
			records := t.TempDir()

			synctest.Test(t, func(t *testing.T) {
				parlortest.Advance(time.Until(afterRulesFolders))
				players := guests(t, parlortest.StartInBubble(t, config))
				finishOldMatches(t, players)
				for gameID, d := range disputes {
					room := d.begin(gameID, nil, players)
					d.end(room)
					assert.Equal(t, d.version2, ending(room.State().Raw("result")), "a new match of %s", gameID)
				}
				assert.Equal(t, map[string]int{"1": 7, "2": 2}, saveRecords(t, players[0], records))
			})

			output, err := parlortest.Command(t, "verify", records).CombinedOutput()
			require.NoError(t, err, "%s", output)
			assert.Contains(t, string(output), "all 9 records")
		})
	}
}

// finishOldMatches ends the live matches that writeRulesFolder leaves.
func finishOldMatches(t *testing.T, players []*parlortest.Client) {
	server := players[0].Server
	rooms := map[string]parlortest.Room{}
	for _, listed := range players[0].Get("/api/rooms").Want(http.StatusOK).Get("data.rooms").Array() {
		name := listed.Get("gameId").Str
		switch {
		case listed.Get("options.series").Exists():
			name += " series"
		case listed.Get("players.1.house").Bool():
			name += " against the house"
		}
		rooms[name] = server.Room(listed.Get("roomId").Str, players...)
	}
	require.Len(t, rooms, 5)

	house := rooms["chinese_chess against the house"]
	house.Act(0, object{"move": "b3e3"}).Want(http.StatusOK)
	parlortest.Advance(time.Minute)
	assert.Equal(t, 2, house.State().Int("state.moveCount"), "the house bot answers")
	players[0].Post(house.Path("/resign"), nil).Want(http.StatusOK)

	// Chess comes last, since its flags fall in every room at once.
	for _, gameID := range []string{"chinese_chess", "chess"} {
		d, single, series := disputes[gameID], rooms[gameID], rooms[gameID+" series"]
		d.end(single, series)
		assert.Equal(t, d.version1, ending(single.State().Raw("result")), gameID)
		d.play(series)
		d.end(series)
		want := map[string]string{"chess": `[["timeout",0],["timeout",1]]`, "chinese_chess": `[["threefold_repetition",null],["threefold_repetition",null]]`}
		assert.JSONEq(t, want[gameID], series.State().Get("result.extra.games.#.[reason,winnerSeat]").Raw)
	}
}

func ending(result []byte) string {
	fields := parlortest.JSON(result)
	return fmt.Sprint(fields.Text("reason"), " ", fields.Get("winnerSeats").Raw)
}

// saveRecords writes the record of each of a player's finished matches, and counts them by version.
func saveRecords(t *testing.T, player *parlortest.Client, dir string) map[string]int {
	versions := map[string]int{}
	for _, id := range player.Get("/api/history").Want(http.StatusOK).Get("data.matches.#.roomId").Array() {
		record := player.Get("/api/rooms/" + id.Str + "/record").Want(http.StatusOK)
		save(t, filepath.Join(dir, id.Str+".json"), []byte(record))
		versions[record.Text("version")]++
	}
	return versions
}

// guests returns two players whose tokens are signed with the fake secret, so that no
// folder has to come with keys.
func guests(t *testing.T, server *parlortest.Server) (players []*parlortest.Client) {
	for _, id := range []string{"ada", "bob"} {
		claims := jwt.RegisteredClaims{Subject: id, ExpiresAt: jwt.NewNumericDate(time.Now().Add(24 * time.Hour))}
		token, err := jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString([]byte(fakeJWTSecret))
		require.NoError(t, err)
		player := &parlortest.Client{Server: server, ID: id, Key: token}
		player.Get("/api/rooms").Want(http.StatusOK) // the first use creates the player
		players = append(players, player)
	}
	return players
}

func (d dispute) begin(gameID string, options object, players []*parlortest.Client) parlortest.Room {
	terms := object{"turnSec": disputedTurn.Seconds()}
	maps.Copy(terms, options)
	room := parlortest.NewRoom(gameID, terms, players...).Start()
	d.play(room)
	return room
}

func (d dispute) play(room parlortest.Room) { playMoves(room, d.moves) }

func (d dispute) end(rooms ...parlortest.Room) {
	if d.last == "" {
		parlortest.Advance(disputedTurn + time.Second)
	}
	for _, room := range rooms {
		playMoves(room, d.last)
	}
}

func playMoves(room parlortest.Room, moves string) {
	first := room.State().Int("seats.0")
	for i, move := range strings.Fields(moves) {
		room.Act((first+i)%2, object{"move": move}).Want(http.StatusOK)
	}
}

// writeRulesFolder needs PARLORTEST_BINARY to name a build of the release.
func writeRulesFolder(t *testing.T, release string) {
	server := parlortest.StartProcess(t, "--jwt-secret", fakeJWTSecret)
	xiangqi := server.Stranger().Get("/api/games/chinese_chess/meta").Want(http.StatusOK)
	require.Equal(t, "1", xiangqi.Text("data.game.version"), "set PARLORTEST_BINARY")
	players := guests(t, server)

	finished := []parlortest.Room{
		disputes["chess"].begin("chess", object{"turnSec": 5}, players), disputes["chinese_chess"].begin("chinese_chess", nil, players),
	}
	disputes["chinese_chess"].end(finished[1])
	for _, room := range finished {
		players[0].Stream(room.Path("/events")).Until("match_result")
	}
	for gameID, d := range disputes {
		d.begin(gameID, nil, players)
		d.begin(gameID, object{"series": object{"games": 2}}, players)
	}
	bot := xiangqi.Text("data.game.houseBots|@reverse|0") // the strong one, if the release has it
	house := players[0].CreateRoom("chinese_chess", object{"turnSec": disputedTurn.Seconds()}, players[0].ID, bot)
	server.Room(house, players[0]).Start()
	players[0].Stream("/api/rooms/" + house + "/events").Until("turn_started")
	server.Stop()

	saveFakeSecrets(t, server.Data)
	saveZipped(t, rulesFolderPath(release), server.Data)
}
