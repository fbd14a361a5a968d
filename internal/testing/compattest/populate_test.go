package compattest

import (
	"bytes"
	"crypto/rand"
	"io"
	"maps"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

const winningStake, losingStake = 30, 20

// unhurried are the options of a room that has to stay live while others are played.
var unhurried = object{"turnSec": 600, "readySec": 600}

func writeFolder(t *testing.T) {
	data, held := t.TempDir(), newInventory()
	held.Since2 = &since2{FinishedLeagues: map[string]string{}, RunningLeagues: map[string]string{}}
	saveFakeSecrets(t, data)
	var expected []exchange
	inBubble(t, func(s *session) {
		leaguePlayers := held.startServer(s, folderConfig(data))
		held.populate(s, leaguePlayers)
		expected = held.survey(s)
		held.WrittenAt = time.Now().UTC()
	})
	saveZipped(t, format2.path("folder/data.zip"), data)
	held.save(t, format2.path("folder"), expected)
}

func (held *inventory) register(s *session, names ...string) {
	for i, name := range names {
		held.Keys["agent-"+name] = registerWithFakeKey(s, name, byte(i*0x11))
	}
}

// registerWithFakeKey makes a player whose key is one byte over and over.
func registerWithFakeKey(s *session, name string, filler byte) string {
	genuine := rand.Reader
	defer func() { rand.Reader = genuine }()
	rand.Reader = bytes.NewReader(bytes.Repeat([]byte{filler}, 1024))
	return s.call(201, nil, "POST /api/players", object{"name": name}).Text("data.apiKey")
}

// populate plays all that is to be finished first, so that nothing live runs out of time.
func (held *inventory) populate(s *session, leaguePlayers string) {
	more := held.Since2
	held.register(s, "ada", "bob", "cyd", "dee", "eve")
	ada, bob := held.player("ada"), held.player("bob")
	s.call(200, ada, "POST /api/account/email", object{"email": "ada@example.com"})
	s.call(200, nil, "POST "+s.mailedLink())
	s.call(201, admin, "POST /api/admin/seasons", object{"name": "Spring"})

	held.ArenaMatch = playInTheArena(s, held.agent("ada"), held.agent("bob"))
	games := s.call(200, nil, "GET /api/games").Get("data.games.#.id").Array()
	for _, game := range games {
		held.Finished[game.Str] = held.create(s, game.Str)
		held.finish(s, held.Finished[game.Str])
	}
	more.WithNotes = held.playWithNotes(s, "f2f3", "e7e5", "g2g4", "d8h4")
	more.WithFault = held.playWithNotes(s, "e2e4")
	s.call(200, ada, "POST /api/rooms/"+more.WithFault+"/resign", object{"fault": crash})
	more.SettledBets = held.betOnANewRoom(s)
	held.finish(s, more.SettledBets)
	throwMatches(s, []string{"dee", "eve"}, held.player("dee"), held.player("eve"))

	s.call(201, admin, "POST /api/admin/seasons", object{"name": "Summer"})
	for kind, id := range held.startLeagues(s, leaguePlayers) {
		held.finishLeague(s, id)
		more.FinishedLeagues[kind] = id
	}

	more.RunningLeagues = held.startLeagues(s, leaguePlayers+slowPath)
	for kind, id := range more.RunningLeagues {
		if kind != "league.v2" {
			held.finish(s, openRoom(held.league(s, id)))
			held.play(s, openRoom(held.league(s, id)), 3)
		}
	}
	held.League = more.RunningLeagues["round_robin"]
	more.LiveWithNotes, more.OpenBets = held.playWithNotes(s, "f2f3", "e7e5"), held.betOnANewRoom(s)
	held.ClubGame = playInTheClub(s, ada, bob)
	for _, game := range games {
		held.Live[game.Str] = held.create(s, game.Str)
		steps := 6
		if game.Str == "even_odd" || game.Str == "rps" {
			steps = 2 // one seat has made its secret choice
		}
		require.Equal(s.t, "active", held.play(s, held.Live[game.Str], steps).Text("status"), game.Str)
	}
	for kind, id := range more.RunningLeagues {
		require.Equal(s.t, "running", held.league(s, id).Text("status"), kind)
	}
}

// create makes a room with the fewest seats that the game allows.
func (held *inventory) create(s *session, gameID string) (id string) {
	options := maps.Clone(unhurried)
	maps.Copy(options, map[string]object{"texas_holdem": {"hands": 3}, "rps": {"maxRounds": 3}}[gameID])
	seats := s.call(200, nil, "GET /api/games/"+gameID+"/meta").Int("data.game.minPlayers")
	spec := object{"gameId": gameID, "players": []string{"ada", "bob", "cyd"}[:seats], "options": options}
	return s.call(201, held.player("ada"), "POST /api/rooms", spec).Text("data.room.roomId")
}

// playWithNotes starts a game of chess, and sends each move with a note and an evaluation.
func (held *inventory) playWithNotes(s *session, moves ...string) (id string) {
	id = held.create(s, "chess")
	held.play(s, id, 1)
	for i, move := range moves {
		body := object{"action": object{"move": move}, "note": "why not " + move, "eval": float64(i) - 1.5}
		s.call(200, held.player([]string{"ada", "bob"}[i%2]), "POST /api/rooms/"+id+"/actions", body)
	}
	return id
}

// betOnANewRoom has cyd back the first seat, which wins under [inventory.play], and dee the second.
func (held *inventory) betOnANewRoom(s *session) (id string) {
	id = held.create(s, "tic_tac_toe")
	s.call(201, held.player("cyd"), "POST /api/rooms/"+id+"/bets", object{"seat": 0, "amount": winningStake, "betId": "first"})
	s.call(201, held.player("dee"), "POST /api/rooms/"+id+"/bets", object{"seat": 1, "amount": losingStake})
	return id
}

// startLeagues starts a league of each kind, with three matches, and returns their ids.
func (held *inventory) startLeagues(s *session, leaguePlayers string) map[string]string {
	players := []header{held.player("ada"), held.player("bob"), held.player("cyd"), held.player("dee")}
	start := func(spec object, players []header) string {
		maps.Copy(spec, object{"gameId": "tic_tac_toe", "options": unhurried})
		return startLeague(s, spec, players...)
	}
	spec := object{"gameId": "even_odd", "maxPlayers": 3, "options": unhurried}
	called := s.call(201, admin, "POST /api/leagues", spec).Text("data.league.leagueId")
	for _, name := range []string{"Fay", "Gus", "Hal"} {
		meta := object{"display_name": name, "contact_endpoint": leaguePlayers}
		s.call(200, nil, "POST /mcp/"+called, object{"jsonrpc": "2.0", "id": 1, "method": "register_player", "params": object{"player_meta": meta}})
	}
	return map[string]string{
		"league.v2":   called,
		"round_robin": start(object{"name": "Cup"}, players[:3]),
		"swiss":       start(object{"format": "swiss", "roundCount": 3}, players[:3]),
		"knockout":    start(object{"format": "knockout"}, players),
	}
}

const slowPath = "/slow"

// leaguePlayer answers as a league.v2 player. At slowPath it makes no choice after the
// first round until resume is closed.
func leaguePlayer(t *testing.T, resume <-chan struct{}) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		assert.NoError(t, err)
		call := parlortest.JSON(body)
		if r.URL.Path == slowPath && call.Text("method") == "choose_parity" && call.Int("params.round_id") > 1 {
			select {
			case <-resume:
			case <-r.Context().Done():
			}
		}
		_, _ = w.Write(encode(t, object{"jsonrpc": "2.0", "id": call.Int("id"), "result": object{"accept": true, "parity_choice": "even"}}))
	}
}

func (held *inventory) agent(name string) header {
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
