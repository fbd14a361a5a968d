package compattest

import "strings"

// bettingTraffic covers bets by both APIs, on a server with a betting window.
func bettingTraffic(s *session) {
	s.serve(settings{BettingWindowSec: 5})
	ada, bob, fay := s.register("ada"), s.register("bob"), s.register("fay")
	agent := header{"x-agent-key": strings.TrimPrefix(fay["Authorization"], "Bearer ")}

	id := s.call(201, ada, "POST /api/rooms", object{"gameId": "rps", "players": []string{"ada", "bob"}}).Text("data.room.roomId")
	room, match := "/api/rooms/"+id, "/api/matches/"+id
	s.open(dial, "watcher", nil, "/ws/watch")
	s.send("watcher", object{"type": "watch_room", "roomId": id})
	s.open(follow, "native", nil, room+"/events")
	s.open(follow, "arena", nil, match+"/events")
	s.call(200, ada, "POST "+room+"/ready")
	s.call(200, bob, "POST "+room+"/ready")
	for _, status := range []int{201, 200} {
		s.call(status, fay, "POST "+room+"/bets", object{"seat": 0, "amount": 10, "betId": "native"})
		s.call(status, agent, "POST "+match+"/bets", object{"side": "B", "amount": 20, "betId": "arena"})
	}
	s.read(agent, match, match+"/bets")
	s.read(fay, room+"/bets")
	s.wait(5)
	s.call(200, bob, "POST "+room+"/resign")
	s.read(agent, match+"/bets")
	s.read(fay, room+"/bets", "/api/wallet", "/api/wallet/ledger", "/api/bettors", "/bettors")

	// Rock, paper, scissors has no open record.
	id = s.call(201, ada, "POST /api/rooms", object{"gameId": "chess"}).Text("data.room.roomId")
	s.call(200, ada, "POST /api/rooms/"+id+"/resign")
	s.read(nil, "/api/rooms/"+id+"/record")
}
