package compattest

import (
	"archive/zip"
	"bytes"
	"crypto/rand"
	"encoding/json"
	"flag"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

var (
	generate  = flag.Bool("generate", false, "have TestGenerate add to testdata what is missing")
	overwrite = flag.Bool("overwrite", false, "with -generate, replace what is there")
)

const (
	fakeAdminKey  = "fake-admin-key-for-tests-only-0000000000"
	fakeJWTSecret = "fake-jwt-secret-for-tests-only-000000000"
)

func TestGenerate(t *testing.T) {
	if !*generate {
		t.Skip("this writes testdata, when it is given -generate")
	}
	t.Run("go-api", func(t *testing.T) { recordPromises(t, goAPIPath, promisedGoAPI(t)) })
	t.Run("flags", func(t *testing.T) { recordPromises(t, flagsPath, commandFlags(t)) })
	fixture := func(name, path string, write func(*testing.T)) {
		t.Run(name, func(t *testing.T) {
			if _, err := os.Stat(path); err == nil && !*overwrite {
				t.Skipf("%s exists, and is a promise; only -overwrite replaces it", path)
			}
			write(t)
		})
	}
	fixture("folder", folderPath, writeFolder)
	for _, release := range releasesWithRules1 {
		fixture("rules-"+release, rulesFolderPath(release), func(t *testing.T) { writeRulesFolder(t, release) })
	}
	for api, script := range scripts {
		fixture("exchanges-"+api, recordingPath(api), func(t *testing.T) { save(t, recordingPath(api), portableRecording(t, run(t, script))) })
	}
}

func save(t *testing.T, path string, content []byte) {
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o750))
	require.NoError(t, os.WriteFile(path, content, 0o600))
}

func saveZipped(t *testing.T, path, dir string) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	require.NoError(t, archive.AddFS(os.DirFS(dir)))
	require.NoError(t, archive.Close())
	save(t, path, packed.Bytes())
}

func writeFolder(t *testing.T) {
	data := t.TempDir()
	save(t, filepath.Join(data, "admin.key"), []byte(fakeAdminKey+"\n"))
	save(t, filepath.Join(data, "jwt.secret"), []byte(fakeJWTSecret+"\n"))
	var held inventory
	var expected []exchange
	parlortest.Bubble(t, folderConfig(data), func(t *testing.T, server *parlortest.Server) {
		s := newSession(t, server)
		held = populate(s)
		expected = held.survey(s)
	})
	text, err := json.MarshalIndent(held, "", "  ")
	require.NoError(t, err)
	saveZipped(t, filepath.Join(folderPath, "data.zip"), data)
	save(t, filepath.Join(folderPath, "inventory.json"), append(text, '\n'))
	save(t, filepath.Join(folderPath, "expected.jsonl"), recording(t, expected))
}

// registerWithFakeKey makes a player whose key is one byte over and over.
func registerWithFakeKey(s *session, name string, filler byte) string {
	genuine := rand.Reader
	defer func() { rand.Reader = genuine }()
	rand.Reader = bytes.NewReader(bytes.Repeat([]byte{filler}, 1024))
	return s.call(201, nil, "POST /api/players", object{"name": name}).Text("data.apiKey")
}

func populate(s *session) inventory {
	held := inventory{Keys: map[string]string{}, Finished: map[string]string{}, Live: map[string]string{}}
	names := []string{"ada", "bob", "cyd"}
	var players []header
	for i, name := range names {
		held.Keys["agent-"+name] = registerWithFakeKey(s, name, byte(i*0x11))
		players = append(players, bearer(held.Keys["agent-"+name]))
	}
	held.ArenaMatch = playInTheArena(s, held.agent("ada"), held.agent("bob"))
	held.ClubGame = playInTheClub(s, players[0], players[1])
	held.League = startLeague(s, object{"gameId": "tic_tac_toe", "name": "Cup"}, players...)
	held.finish(s, held.leagueRoom(s))
	held.play(s, held.leagueRoom(s), 3)

	short := map[string]object{"texas_holdem": {"hands": 3}, "rps": {"maxRounds": 3}}
	for _, game := range s.call(200, nil, "GET /api/games").Get("data.games").Array() {
		gameID := game.Get("id").Str
		begin := func(steps int) (id string, live bool) {
			spec := object{"gameId": gameID, "players": names[:game.Get("minPlayers").Int()], "options": short[gameID]}
			id = s.call(201, players[0], "POST /api/rooms", spec).Text("data.room.roomId")
			return id, held.play(s, id, steps).Text("status") == "active"
		}
		id, live := begin(3)
		for seat := 0; live; seat++ { // with three seats, one resignation may not end it
			live = s.call(200, players[seat], "POST /api/rooms/"+id+"/resign").Text("data.room.status") != "finished"
		}
		held.Finished[gameID] = id
		held.Live[gameID], live = begin(2)
		require.True(s.t, live, gameID)
	}
	return held
}

func (held inventory) agent(name string) header {
	return header{"x-agent-key": held.Keys["agent-"+name]}
}

func playInTheArena(s *session, winner, loser header) (id string) {
	for _, agent := range []header{winner, loser} {
		qualify(s, agent)
		s.call(200, agent, "POST /api/queue")
	}
	id = s.call(200, winner, "GET /api/queue/me").Text("matchId")
	match := "POST /api/matches/" + id
	s.call(200, winner, match+"/ready")
	s.call(200, loser, match+"/ready")
	s.call(201, nil, match+"/votes", object{"viewerId": "fan", "side": "A"})
	for _, round := range []string{match + "/rounds/1", match + "/rounds/2"} {
		s.call(200, winner, round+"/commit", object{"hash": commitment("PAPER"), "prediction": "ROCK"})
		s.call(200, loser, round+"/commit", object{"hash": commitment("ROCK")})
		s.call(200, winner, round+"/reveal", object{"move": "PAPER", "salt": salt})
		s.call(200, loser, round+"/reveal", object{"move": "ROCK", "salt": salt})
		s.wait(6)
	}
	return id
}

// playInTheClub books a series through the Reversi club API, and lets bob lose its
// first game on time. The series stays live.
func playInTheClub(s *session, ada, bob header) (id string) {
	soon := time.Now().UTC().Add(2 * time.Second).Format(time.DateTime)
	booking := object{"opponent": "bob", "scheduled_at": soon, "move_timeout_sec": 5, "color": "black"}
	id = s.call(200, ada, "POST /api/v1/games", booking).Text("game.id")
	game := "/api/v1/games/" + id
	s.call(200, bob, "POST "+game+"/accept")
	s.wait(2)
	s.read(bob, game)
	s.read(ada, game)
	s.call(200, ada, "POST "+game+"/move", object{"move": "c4"})
	s.wait(6)
	return id
}

// survey makes the requests whose answers must be the same when a later version
// opens the folder, and returns them with those answers.
func (held inventory) survey(s *session) []exchange {
	ada := bearer(held.Keys["agent-ada"])
	token := s.call(200, ada, "POST /api/auth/token").Text("data.token")
	s.exchanges = nil
	s.read(bearer(token), "/api/leaderboard")
	s.read(bearer(fakeAdminKey), "/api/leagues/"+held.League, "/api/history?limit=2")
	arenaMatch := "/api/matches/" + held.ArenaMatch
	s.read(held.agent("ada"), arenaMatch, arenaMatch+"/votes", "/api/agents/me/stats", "/api/rankings", "/api/rankings?type=viewers")
	s.read(ada, "/api/v1/games/"+held.ClubGame+"/history", "/api/v1/ranking")
	for _, id := range slices.Sorted(maps.Keys(held.Keys)) {
		s.read(bearer(held.Keys[id]), "/api/players/"+id+"?limit=1&gameId=tic_tac_toe")
	}
	for _, game := range slices.Sorted(maps.Keys(held.Live)) {
		s.read(ada, "/api/rooms/"+held.Finished[game]+"/events", "/api/rooms/"+held.Live[game]+"/events")
	}
	return s.exchanges
}
