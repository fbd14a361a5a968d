package app_test

import (
	"encoding/json"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/apidoc"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// compressedRoutes show a stranger nothing secret, and have no secret in their URL.
// Make sure of both before you add one.
var compressedRoutes = strings.Fields(`
	/ /agents /bettors /embed/{id} /games/{id} /join/{id} /leagues /leagues/{id} /live/{id} /lobby /matches /matches/{id}
	/play /play/{id} /players /players/{id} /ranking /rankings /s/{id} /schedule /test /tv
	/api/bettors /api/games /api/games/{id}/meta /api/head-to-head /api/history /api/leaderboard /api/lobby /api/schedule /api/tables
	/api/leagues /api/leagues/{id} /api/leagues/{id}/matches.csv /api/leagues/{id}/standings.csv
	/api/players /api/players/{id} /api/players/{id}/achievements /api/players/{id}/ratings
	/api/rooms/{id} /api/rooms/{id}/events /api/rooms/{id}/pgn /api/rooms/{id}/record /api/rooms/{id}/text
	/api/matches /api/matches/{id} /api/rankings /api/rules
	/api/v1/games/{id}/history /api/v1/games/{id}/live /api/v1/players/{username} /api/v1/ranking /api/v1/schedule`)

var pathParameter = regexp.MustCompile(`\{\w+\}`)

// mayBeCompressed goes by the Vary header too, since a short reply stays plain. A reply
// with an ETag is a static file, which is the same for everybody.
func mayBeCompressed(t *testing.T, server *parlortest.Server, method, path string, header http.Header) bool {
	request, err := http.NewRequestWithContext(t.Context(), method, server.URL+path, nil)
	require.NoError(t, err)
	request.Header = header.Clone()
	request.Header.Set("Accept-Encoding", "gzip, zstd")
	reply, err := server.HTTP.Do(request)
	require.NoError(t, err)
	defer reply.Body.Close()
	varies := slices.Contains(reply.Header.Values("Vary"), "Accept-Encoding")
	return reply.Header.Get("ETag") == "" && (varies || reply.Header.Get("Content-Encoding") != "")
}

func TestOnlyListedRoutesAreCompressedAndNeverForACallerWithACredential(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	ada := server.Register("ada")
	room := parlortest.NewRoom("texas_holdem", nil, ada, server.Register("bob")).Start()
	text, err := apidoc.OpenAPI() // another test holds that this has every route
	require.NoError(t, err)
	var document struct{ Paths map[string]map[string]any }
	require.NoError(t, json.Unmarshal(text, &document))
	delete(document.Paths, "/metrics") // Prometheus compresses its own, which have no secret and no user's text

	var compressed []string
	for route, operations := range document.Paths {
		path := pathParameter.ReplaceAllString(route, room.ID)
		for method := range operations {
			method = strings.ToUpper(method)
			if mayBeCompressed(t, server, method, path, http.Header{}) {
				assert.Equal(t, http.MethodGet, method, route)
				compressed = append(compressed, route)
			}
			if method != http.MethodGet {
				continue // it could change the player or the room
			}
			assert.False(t, mayBeCompressed(t, server, method, path, http.Header{"Authorization": {"Bearer " + ada.Key}}), route)
			assert.False(t, mayBeCompressed(t, server, method, path, http.Header{"X-Agent-Key": {ada.Key}}), route)
			assert.False(t, mayBeCompressed(t, server, method, path+"?token="+ada.Token, http.Header{}), route)
		}
	}
	assert.ElementsMatch(t, compressedRoutes, compressed)
}

// finishedGomoku returns a match of that many moves, up to 200, in which nobody got five.
func finishedGomoku(server *parlortest.Server, moves int) parlortest.Room {
	room := parlortest.NewRoom("gomoku", nil, server.Register("ada"), server.Register("bob")).Start()
	var points [2][]parlortest.Object
	for i := range 15 * 15 {
		x, y := i%15, i/15
		points[(x/2+y)%2] = append(points[(x/2+y)%2], parlortest.Object{"x": x, "y": y})
	}
	for move := range moves {
		room.Act(move%2, parlortest.Object{"position": points[move%2][move/2]}).Want(http.StatusOK)
	}
	room.Players[0].Post(room.Path("/resign"), nil).Want(http.StatusOK)
	return room
}

func TestACompressedRecordIsThePlainOne(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	path := finishedGomoku(server, 10).Path("/record")
	plain := server.Stranger().With("Accept-Encoding", "identity").Get(path).Want(http.StatusOK)
	for encoding, open := range map[string]func(io.Reader) (io.Reader, error){
		"gzip": func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) },
		"zstd": func(r io.Reader) (io.Reader, error) { return zstd.NewReader(r, zstd.WithDecoderConcurrency(1)) },
	} {
		reply := server.Stranger().With("Accept-Encoding", encoding).Get(path)
		require.Equal(t, encoding, reply.Header.Get("Content-Encoding"))
		assert.Less(t, len(reply.Body), len(plain)/10)
		reader, err := open(strings.NewReader(string(reply.Body)))
		require.NoError(t, err)
		unpacked, err := io.ReadAll(reader)
		require.NoError(t, err)
		assert.Equal(t, string(plain), string(unpacked))
	}
}

func TestAStreamArrivesAtOnceForAClientThatAcceptsGzip(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	room := parlortest.NewRoom("gomoku", nil, server.Register("ada"), server.Register("bob")).Start()
	stream := server.Stranger().With("Accept-Encoding", "gzip, zstd").Stream(room.Path("/events"))
	assert.Empty(t, stream.Header.Get("Content-Encoding"))
	stream.Until("turn_started")
	room.Play(parlortest.Object{"x": 7, "y": 7})
	assert.Equal(t, 7, stream.Until("action_applied").Data.Int("payload.action.position.x"))
}

func TestCompressingCountsTowardsTheLimitOfRequests(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{Max: parlor.LimitConfig{RequestsPerSec: 2}}, func(t *testing.T, server *parlortest.Server) {
		record := finishedGomoku(server, 80).Path("/record") // local players have no limits
		visitor := server.Stranger().With("X-Forwarded-For", "192.0.2.1")
		plain, packed := visitor.With("Accept-Encoding", "identity"), visitor.With("Accept-Encoding", "gzip")
		require.Greater(t, len(plain.Get(record).Want(http.StatusOK)), 256<<10)
		plain.Get(record).Want(http.StatusOK)

		parlortest.Advance(time.Second)
		packed.Get(record).Want(http.StatusOK)
		packed.Get(record).Want(http.StatusTooManyRequests)
		for path, status := range map[string]int{"/lobby": http.StatusOK, "/matches": http.StatusTooManyRequests} {
			page := packed.Get(path)
			assert.Contains(t, page.Want(status), "<!doctype html>", "beyond the limit, %s is not compressed", path)
			assert.Empty(t, page.Header.Get("No-Gzip-Compression"))
		}

		parlortest.Advance(time.Second)
		assert.Equal(t, "gzip", packed.Get("/lobby").Header.Get("Content-Encoding"))
	})
}
