package compattest

import (
	"crypto/sha256"
	"fmt"
	"log/slog"
	"testing"
	"time"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

// scripts holds the traffic of each format, by the name of its recording. Nothing in their
// answers is random except ids and secrets, so they can be recorded and replayed.
var scripts = map[format]map[string]func(*session){
	format1: {
		"websocket": socketTraffic, "native": nativeTraffic, "arena": arenaTraffic, "reversi": reversiTraffic, "league-v2": leagueTraffic,
	},
	format2: {
		"betting": bettingTraffic, "collusion": collusionTraffic, "email": emailTraffic, "leagues": leagueFormatTraffic,
		"mcp": mcpTraffic, "notes": notesTraffic, "seasons": seasonTraffic,
	},
}

func freshConfig() parlor.Config {
	return parlor.Config{
		Timezone: time.UTC.String(), Logger: slog.New(slog.DiscardHandler),
		Arena:        parlor.ArenaConfig{HouseSeed: 3}, // the easy bot opens with ROCK
		LeagueConfig: parlor.LeagueConfig{League: "even_odd:4"},
	}
}

func run(t *testing.T, script func(*session)) (exchanges []exchange) {
	t.Helper()
	inBubble(t, func(s *session) {
		s.startFreshServer(settings{})
		script(s)
		exchanges = s.exchanges
	})
	return exchanges
}

func socketTraffic(s *session) {
	ada, bob := s.register("ada"), s.register("bob")
	s.open(dial, "ada", ada, "/ws")
	s.open(dial, "bob", bob, "/ws?legal=false")
	s.open(dial, "fan", nil, "/ws/watch")
	s.open(dial, "nobody", nil, "/ws")
	s.send("ada", object{"type": "ping"})
	s.send("ada", object{"type": "hello"})
	for _, frameType := range []string{"queue", "unqueue", "queue"} {
		s.send("ada", object{"type": frameType, "gameId": "tic_tac_toe"})
	}
	id := s.send("bob", object{"type": "queue", "gameId": "tic_tac_toe"})["room_assigned"].Text("roomId")
	s.send("fan", object{"type": "watch_room", "roomId": id})
	for _, link := range []string{"ada", "bob"} {
		s.send(link, object{"type": "join_room", "roomId": id, "sinceSeq": 0})
		s.send(link, object{"type": "ready", "roomId": id})
	}
	for range 2 {
		s.send("ada", object{"type": "play_action", "roomId": id, "action": object{"position": 4}, "actionId": "a1"})
	}
	s.send("bob", object{"type": "play_action", "roomId": id, "position": 4, "actionId": "b1"})
	s.send("bob", object{"type": "play_action", "roomId": id, "position": 0, "turn": 1})
	s.send("fan", object{"type": "leave_room", "roomId": id})
	s.send("bob", object{"type": "join_room", "roomId": "missing"})
	s.send("bob", object{"type": "hello"})
	s.send("bob", object{"type": "resign", "roomId": id})

	id = s.call(201, ada, "POST /api/rooms", object{"gameId": "rps", "players": []string{"ada"}}).Text("data.room.roomId")
	s.call(200, bob, "POST /api/rooms/join", object{"roomId": id})
	for _, link := range []string{"ada", "bob"} {
		s.send(link, object{"type": "ready", "roomId": id})
	}
	s.do(request{Method: restart})
	s.open(dial, "ada again", ada, "/ws")
	s.send("ada again", object{"type": "join_room", "roomId": id, "sinceSeq": 0})
	s.send("ada again", object{"type": "play_action", "roomId": id, "action": object{"type": "throw", "move": "ROCK"}})
	s.wait(31)

	id = s.call(201, bob, "POST /api/rooms", object{"gameId": "tic_tac_toe", "players": []string{"bob", "ada"}}).Text("data.room.roomId")
	s.call(200, ada, "POST /api/rooms/"+id+"/accept")
	s.send("ada again", object{"type": "request_state", "roomId": id, "sinceSeq": 1})
	id = startLeague(s, object{"gameId": "tic_tac_toe"}, ada, bob)
	id = s.call(200, nil, "GET /api/leagues/"+id).Text("data.league.rounds.0.matches.0.roomId")
	s.send("ada again", object{"type": "join_room", "roomId": id})
	s.send("ada again", object{"type": "resign", "roomId": id})
	s.send("ada again", object{"type": "watch_lobby"})
}

func startLeague(s *session, spec object, players ...header) string {
	id := s.call(201, players[0], "POST /api/leagues", spec).Text("data.league.leagueId")
	for _, player := range players {
		s.call(200, player, "POST /api/leagues/"+id+"/join")
	}
	s.call(200, players[0], "POST /api/leagues/"+id+"/start")
	return id
}

func nativeTraffic(s *session) {
	ada, bob := s.register("ada"), s.register("bob")
	s.call(409, nil, "POST /api/players", object{"name": "ADA"})
	s.call(401, nil, "GET /api/rooms")
	token := s.call(200, ada, "POST /api/auth/token").Text("data.token")
	s.read(nil, "/healthz", "/readyz", "/api/games", "/api/games/rps/meta", "/api/rooms?token="+token)
	ticket := s.call(200, ada, "POST /api/match/start", object{"gameId": "gomoku"}).Text("data.ticket.ticketId")
	s.read(nil, "/api/lobby")
	s.call(200, ada, "POST /api/match/cancel", object{"ticketId": ticket})

	spec := object{"gameId": "tic_tac_toe", "players": []string{"ada", "bob"}, "options": object{"clock": object{"initialSec": 60, "incrementSec": 1}}}
	room := "/api/rooms/" + s.call(201, ada, "POST /api/rooms", spec).Text("data.room.roomId")
	s.open(follow, "room", ada, room+"/events")
	s.call(200, bob, "POST "+room+"/accept")
	s.call(200, ada, "POST "+room+"/ready")
	s.call(200, bob, "POST "+room+"/ready")
	s.read(ada, room, room+"/presence", "/api/rooms", "/api/lobby?gameId=tic_tac_toe")
	s.call(409, bob, "POST "+room+"/actions", object{"action": object{"position": 0}})
	s.call(409, nil, "GET "+room+"/record")
	for i, position := range []int{0, 3, 1, 4, 2} {
		s.call(200, []header{ada, bob}[i%2], "POST "+room+"/actions", object{"action": object{"position": position}, "actionId": fmt.Sprint("m", i)})
	}
	s.open(follow, "ended", header{"Last-Event-ID": s.call(200, nil, "GET "+room).Text("data.room.sequence")}, room+"/events")
	s.read(nil, room+"/events?sinceSeq=12", room+"/record", "/api/history?limit=5", "/api/leaderboard", "/api/schedule",
		"/api/players/agent-ada", "/api/players/agent-ada/ratings?gameId=tic_tac_toe", "/api/stats/today")

	open := s.call(201, ada, "POST /api/rooms", object{"gameId": "tic_tac_toe", "players": []string{"ada"}}).Text("data.room.roomId")
	s.call(200, bob, "POST /api/rooms/join", object{"roomId": open})
	s.call(200, bob, "POST /api/rooms/"+open+"/resign")

	league := "/api/leagues/" + startLeague(s, object{"gameId": "tic_tac_toe", "name": "Cup"}, ada, bob)
	s.call(200, ada, "POST /api/rooms/"+s.call(200, nil, "GET "+league).Text("data.league.rounds.0.matches.0.roomId")+"/ready")
	s.wait(31)
	s.read(nil, league, league+"/standings.csv", "/api/leagues")
	s.call(404, nil, "GET /api/leagues/missing")
}

func qualifiedAgent(s *session, name string) header {
	agent := header{"x-agent-key": s.call(201, nil, "POST /api/agents", object{"name": name}).Text("apiKey")}
	s.call(403, agent, "POST /api/queue")
	qualify(s, agent)
	return agent
}

func qualify(s *session, agent header) {
	trial := "POST /api/agents/me/qualify/" + s.call(200, agent, "POST /api/agents/me/qualify", object{"difficulty": "easy"}).Text("qualMatchId")
	s.call(200, agent, trial+"/move", object{"move": "PAPER"})
	s.call(200, agent, trial+"/rounds/2", object{"move": "PAPER"})
}

const salt = "not-a-secret-salt"

func commitment(move string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(move+":"+salt))) }

func arenaTraffic(s *session) {
	ada, bob := qualifiedAgent(s, "ada"), qualifiedAgent(s, "bob")
	s.call(401, nil, "GET /api/agents/me")
	s.call(200, ada, "PUT /api/agents/me/settings", object{"restBetweenSec": 5})
	s.open(follow, "queue", ada, "/api/queue/events")
	s.call(200, ada, "POST /api/queue")
	s.read(ada, "/api/queue", "/api/queue/me", "/api/rules", "/api/time", "/api/health")
	s.call(200, ada, "DELETE /api/queue")
	s.call(200, ada, "POST /api/queue")
	s.call(200, bob, "POST /api/queue")
	match := "/api/matches/" + s.call(200, ada, "GET /api/queue/me").Text("matchId")
	s.call(200, ada, "POST "+match+"/ready")
	s.call(200, bob, "POST "+match+"/ready")
	s.call(201, nil, "POST "+match+"/votes", object{"viewerId": "fan", "side": "A"})
	s.do(request{Method: restart})
	s.open(follow, "ada", ada, match+"/events")
	s.open(follow, "fan", nil, match+"/events")
	for _, number := range []string{"1", "2"} {
		round := "POST " + match + "/rounds/" + number
		s.call(400, ada, round+"/reveal", object{"move": "PAPER", "salt": salt})
		s.call(200, ada, round+"/commit", object{"hash": commitment("PAPER"), "prediction": "ROCK"})
		s.call(200, bob, round+"/commit", object{"hash": commitment("ROCK")})
		s.read(nil, match, "/api/queue")
		s.call(200, ada, round+"/reveal", object{"move": "PAPER", "salt": salt})
		s.call(200, bob, round+"/reveal", object{"move": "ROCK", "salt": salt})
		s.wait(6)
	}
	s.open(follow, "lost", header{"x-agent-key": bob["x-agent-key"], "Last-Event-ID": "foreign"}, match+"/events")
	s.read(ada, match, match+"/votes", "/api/matches", "/api/agents/me", "/api/agents/me/stats", "/api/rankings", "/api/rankings?type=viewers&period=weekly")
	s.call(200, header{"x-agent-key": s.call(200, ada, "POST /api/agents/me/rotate-key").Text("apiKey")}, "GET /api/queue/me")
	s.call(201, bob, "POST /api/queue/challenge", object{"opponentId": "agent-ada"})
}

func reversiTraffic(s *session) {
	ada, bob := s.register("ada"), s.register("bob")
	s.call(401, nil, "GET /api/v1/games")
	s.read(ada, "/api/v1/test/ping", "/api/v1/users/opponents")
	book := func() string {
		booking := object{"opponent": "bob", "scheduled_at": "2000-01-01 00:00:02", "move_timeout_sec": 5, "color": "black"}
		return s.call(200, ada, "POST /api/v1/games", booking).Text("game.id")
	}
	s.call(200, ada, "POST /api/v1/games/"+book()+"/withdraw")
	id := book()
	game := "/api/v1/games/" + id
	s.call(200, bob, "POST "+game+"/accept")
	s.wait(2)
	s.read(bob, game)
	s.read(ada, game, game+"/rules", "/api/v1/games")
	s.call(400, ada, "POST "+game+"/move", object{"move": "a1"})
	s.call(400, bob, "POST "+game+"/move", object{"move": "c4"})
	s.call(200, ada, "POST "+game+"/move", object{"move": "c4"})
	s.read(nil, game+"/live", "/api/v1/games/viewers?ids=missing", "/api/v1/schedule")
	s.wait(6)
	s.read(nil, game+"/history", "/api/v1/ranking", "/api/v1/players/ada")
	trial := s.call(200, ada, "POST /api/v1/test/start").Text("test.id")
	s.read(ada, "/api/v1/test/runs/latest", "/api/v1/test/runs/"+trial)
}

// leagueTraffic leaves the league short of players, so the server calls nobody.
func leagueTraffic(s *session) {
	rpc := func(path, method string, params object) parlortest.JSON {
		return s.call(200, nil, "POST "+path, object{"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
	}
	entry := func(name string) object {
		meta := object{"display_name": name, "contact_endpoint": s.server.URL + "/unused", "game_types": []string{"even_odd"}}
		return object{"protocol": "league.v2", "message_type": "LEAGUE_REGISTER_REQUEST", "conversation_id": "conv-1", "player_meta": meta}
	}
	ada := rpc("/mcp", "register_player", entry("Ada"))
	path := "/mcp/" + ada.Text("result.league_id")
	rpc(path, "handle_message", object{"message": entry("Bob")})
	rpc(path, "LEAGUE_REGISTER_REQUEST", entry(""))
	rpc("/mcp/missing", "register_player", entry("Cyd"))
	rpc(path, "dance", object{})
	rpc(path, "league_query", object{"conversation_id": "conv-2", "query_type": "GET_STANDINGS"})
	for _, question := range []string{"GET_STANDINGS", "GET_SCHEDULE", "GET_NEXT_MATCH", "GET_PLAYER_STATS"} {
		query := object{"conversation_id": "conv-3", "auth_token": ada.Text("result.auth_token"), "query_type": question}
		rpc(path, "league_query", query)
		rpc(path, "tools/call", object{"name": "league_query", "arguments": query})
	}
	s.call(400, nil, "POST /mcp", object{"jsonrpc": "2.0", "id": 1})
}

// otherTraffic is checked against the descriptions, but is not recorded: pages
// may change, and deals differ.
func otherTraffic(s *session) {
	ada := s.register("ada")
	var id string
	for _, game := range s.call(200, nil, "GET /api/games").Get("data.games").Array() {
		players := []string{"ada"}
		for range game.Get("minPlayers").Int() - 1 {
			players = append(players, "house:random")
		}
		id = s.call(201, ada, "POST /api/rooms", object{"gameId": game.Get("id").Str, "players": players}).Text("data.room.roomId")
		room := "/api/rooms/" + id
		s.call(200, ada, "POST "+room+"/ready")
		if action := s.call(200, ada, "GET "+room).Raw("data.private.legalActions.0"); len(action) > 0 {
			move := s.call(200, ada, "GET "+room+"/text").Text("data.legalActions.0.text")
			s.call(200, ada, "POST "+room+"/parse", object{"text": move})
			s.call(200, ada, "POST "+room+"/actions", object{"action": action})
		}
		s.do(request{Method: "POST", Path: room + "/resign", Header: ada}) // it may be over already
		s.read(ada, room+"/events", room+"/text", room+"/text?untilSeq=5&name=Ada&reveal=true", room+"/provenance")
		if s.call(200, ada, "GET "+room).Text("data.room.gameId") == "chess" {
			s.read(ada, room+"/pgn")
		}
	}
	league := s.call(200, nil, "GET /api/leagues").Text("data.leagues.0.leagueId")
	s.read(nil, "/", "/lobby", "/schedule", "/leagues", "/agents", "/test", "/play", "/rankings", "/ranking",
		"/live/"+id, "/play/"+id, "/matches/"+id, "/s/"+id, "/players/agent-ada", "/leagues/"+league,
		"/tv", "/players", "/matches?player=ada&opponent=bob", "/games/chess", "/join/"+id, "/embed/"+id, "/preview.png",
		"/api/players?q=ad", "/api/tables", "/api/history/reasons", "/api/head-to-head?playerId=agent-ada",
		"/favicon.ico", "/static/mark.svg", "/static/css/base.css", "/static/lib/api.js", "/games/rps/renderer.js",
		"/metrics", "/openapi.json", "/schemas/frames.json")
	s.call(404, nil, "GET /live/missing")
	s.call(426, nil, "GET /ws")

	id = s.call(201, ada, "POST /api/rooms", object{"gameId": "chess"}).Text("data.room.roomId")
	for _, route := range []string{"rooms/" + id + "/abort", "players/ada/ban", "players/ada/unban", "players/ada/clear-allowed-ips"} {
		s.call(200, admin, "POST /api/admin/"+route)
	}
}
