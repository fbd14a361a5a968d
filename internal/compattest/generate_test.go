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
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/parlortest"
)

var (
	generate  = flag.Bool("generate", false, "have TestGenerate write the files in testdata that are missing")
	overwrite = flag.Bool("overwrite", false, "with -generate, replace those that exist")
)

const (
	fakeAdminKey  = "fake-admin-key-for-tests-only-0000000000"
	fakeJWTSecret = "fake-jwt-secret-for-tests-only-000000000"
)

// TestGenerate only checks that the files are there, unless it is given -generate.
func TestGenerate(t *testing.T) {
	fixture := func(name, path string, write func(*testing.T)) {
		t.Run(name, func(t *testing.T) {
			_, err := os.Stat(path)
			switch {
			case !*generate:
				assert.NoError(t, err)
			case err == nil && !*overwrite:
				t.Errorf("%s exists, and is a promise; only -overwrite replaces it", path)
			default:
				write(t)
			}
		})
	}
	fixture("folder", folderPath, writeFolder)
	fixture("names", namesPath, func(t *testing.T) { save(t, namesPath, []byte(strings.Join(exportedNames(t), "\n")+"\n")) })
	fixture("flags", flagsPath, func(t *testing.T) { save(t, flagsPath, []byte(strings.Join(commandFlags(t), "\n")+"\n")) })
	for api, script := range scripts {
		fixture("exchanges-"+api, recordingPath(api), func(t *testing.T) { save(t, recordingPath(api), portableRecording(t, run(t, script))) })
	}
}

func save(t *testing.T, path string, content []byte) {
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o750))
	require.NoError(t, os.WriteFile(path, content, 0o600))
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
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	require.NoError(t, archive.AddFS(os.DirFS(data)))
	require.NoError(t, archive.Close())
	save(t, filepath.Join(folderPath, "data.zip"), packed.Bytes())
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

// survey asks what must get the same answers once the folder is opened again.
func (held inventory) survey(s *session) []exchange {
	ada := bearer(held.Keys["agent-ada"])
	token := s.call(200, ada, "POST /api/auth/token").Text("data.token")
	s.exchanges = nil
	s.read(bearer(token), "/api/leaderboard")
	s.read(bearer(fakeAdminKey), "/api/leagues/"+held.League, "/api/history?limit=2")
	for _, id := range slices.Sorted(maps.Keys(held.Keys)) {
		s.read(bearer(held.Keys[id]), "/api/players/"+id+"?limit=1&gameId=tic_tac_toe")
	}
	for _, game := range slices.Sorted(maps.Keys(held.Live)) {
		s.read(ada, "/api/rooms/"+held.Finished[game]+"/events", "/api/rooms/"+held.Live[game]+"/events")
	}
	return s.exchanges
}
