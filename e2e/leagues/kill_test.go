//go:build e2e

package leagues_test

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

type object = parlortest.Object

// contests are leagues of three rounds each, which are played side by side.
var contests = []struct {
	spec             object
	players, matches int
}{
	{object{"gameId": "tic_tac_toe", "options": object{}}, 4, 6},
	{object{"gameId": "tic_tac_toe", "format": "swiss", "roundCount": 3, "options": object{}}, 7, 9},
	// Both players make the same choice, so every tie is drawn and played on.
	{object{"gameId": "even_odd", "format": "knockout", "maxTieMatches": 2, "options": object{}}, 7, 12},
	{object{"gameId": "texas_holdem", "options": object{"seats": 3, "hands": 2}}, 3, 3},
	{object{"gameId": "texas_holdem", "format": "swiss", "roundCount": 3, "options": object{"seats": 3, "hands": 2}}, 7, 6},
}

func TestEveryFormatSurvivesKillsInEveryRoundOnOneServer(t *testing.T) {
	t.Parallel()
	server := parlortest.StartProcess(t)
	playThroughKills(t, server, func() *parlortest.Server {
		server.Kill()
		server.Restart()
		return server
	})
}

func TestEveryFormatSurvivesKillsInEveryRoundInACluster(t *testing.T) {
	t.Parallel()
	flags := []string{"--database", daemontest.Postgres(t).NewDatabase(t), "--nats", daemontest.NATS(t).URL}
	// The oldest node runs the leagues, and is the one to die. The players use the other.
	oldest, other := parlortest.StartProcess(t, flags...), parlortest.StartProcess(t, flags...)
	playThroughKills(t, other, func() *parlortest.Server {
		oldest.Kill()
		oldest.Restart()
		oldest, other = other, oldest
		return other
	})
}

// season is the players' side of the leagues.
type season struct {
	*testing.T
	server *parlortest.Server
	keys   map[string]*parlortest.Client
	// seen has the winners of each room, as its players saw them.
	seen map[string]string
}

func newSeason(t *testing.T, server *parlortest.Server) *season {
	return &season{T: t, server: server, keys: map[string]*parlortest.Client{}, seen: map[string]string{}}
}

// playThroughKills kills once in the middle of each round's matches, and once as the round
// ends. kill returns the server to go on with.
func playThroughKills(t *testing.T, server *parlortest.Server, kill func() *parlortest.Server) {
	s := newSeason(t, server)
	var paths []string
	for _, contest := range contests {
		paths = append(paths, s.open(contest.spec, contest.players))
	}
	for round := range 3 {
		for _, path := range paths {
			for _, match := range s.pending(path, round) {
				s.play(match, 1)
			}
		}
		s.server = kill()
		for _, path := range paths {
			for pending := s.pending(path, round); len(pending) > 0; pending = s.pending(path, round) {
				for _, match := range pending {
					s.play(match, 1000)
				}
			}
		}
		s.server = kill()
	}

	listed := map[string]string{}
	for i, path := range paths {
		var league parlortest.JSON
		s.eventually(func() bool {
			league = s.get("", path)
			return league.Text("league.status") == "finished"
		})
		matches := league.Get("league.rounds.#.matches|@flatten").Array()
		assert.Len(t, matches, contests[i].matches, contests[i].spec)
		for _, match := range matches {
			assert.False(t, match.Get("forfeits").Exists() || match.Get("cancelled").Bool(), match.Raw)
			winners := []string{}
			for seat, outcome := range match.Get("outcomes").Array() {
				if outcome.Str == "win" {
					winners = append(winners, match.Get("players").Array()[seat].Str)
				}
			}
			listed[match.Get("roomId").Str] = fmt.Sprint(winners)
		}
	}
	assert.Equal(t, s.seen, listed)
	assert.Equal(t, len(listed), s.get("", "/api/history?limit=200").Int("matches.#"), "a match was played twice")
	for id := range s.keys {
		assert.Zero(t, s.get(id, "/api/rooms").Int("rooms.#"), "%s has a room left", id)
	}
}

func (s *season) open(terms object, players int) string {
	options := maps.Clone(terms["options"].(object))
	options["turnSec"], options["readySec"] = 3600, 3600
	spec := maps.Clone(terms)
	spec["options"], spec["maxPlayers"] = options, players
	path := "/api/leagues/" + s.server.Admin().Post("/api/leagues", spec).Want(http.StatusCreated).Text("data.league.leagueId")
	for range players {
		player := s.server.Register(fmt.Sprint("bot", len(s.keys)))
		s.keys[player.ID] = player
		player.Post(path+"/join", nil).Want(http.StatusOK)
	}
	return path
}

// pending waits until a round is paired and its unfinished matches have rooms, and returns those.
func (s *season) pending(path string, round int) (matches []gjson.Result) {
	s.eventually(func() bool {
		paired := s.get("", path).Get(fmt.Sprint("league.rounds.", round))
		matches = paired.Get(`matches.#(status!="finished")#`).Array()
		return paired.Exists() && !slices.ContainsFunc(matches, func(m gjson.Result) bool { return m.Get("roomId").Str == "" })
	})
	return matches
}

// play makes up to so many moves, each the last that is legal.
func (s *season) play(match gjson.Result, moves int) {
	id, players := match.Get("roomId").Str, match.Get("players").Array()
	path := "/api/rooms/" + id
	for _, player := range players {
		s.call(player.Str, http.MethodPost, path+"/ready", nil)
	}
	for move := 0; ; move++ {
		state := s.get("", path)
		if state.Text("room.status") == "finished" {
			s.seen[id] = fmt.Sprint(state.Get("room.result.winnerIds").Value())
			return
		}
		if move == moves {
			return
		}
		mover := players[state.Int("room.seats.0")].Str
		action := s.get(mover, path).Raw("private.legalActions|@reverse|0")
		s.call(mover, http.MethodPost, path+"/actions", object{"action": action, "actionId": state.Text("room.sequence")})
	}
}

func (s *season) get(playerID, path string) parlortest.JSON {
	return s.call(playerID, http.MethodGet, path, nil)
}

// call repeats a request for as long as its room is changing nodes, and returns the answer's data.
func (s *season) call(playerID, method, path string, body any) parlortest.JSON {
	client := s.server.Stranger()
	if player, ok := s.keys[playerID]; ok {
		client.Key = player.Key
	}
	var answer parlortest.Response
	s.eventually(func() bool {
		answer = client.Do(method, path, body)
		return answer.Status != http.StatusServiceUnavailable
	})
	return parlortest.JSON(answer.Want(http.StatusOK).Raw("data"))
}

func (s *season) eventually(holds func() bool) {
	s.Helper()
	for ticker, began := time.NewTicker(100*time.Millisecond), time.Now(); !holds(); <-ticker.C {
		require.Less(s, time.Since(began), time.Minute, "it never came about")
	}
}
