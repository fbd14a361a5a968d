package compattest

import (
	"maps"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// mcpTraffic calls every tool, as a model that plays against a REST bot.
func mcpTraffic(s *session) {
	model, bob := header{"Accept": "application/json, text/event-stream", "Content-Type": "application/json"}, s.register("bob")
	maps.Copy(model, s.register("ada"))
	rpc := func(method string, params object) parlortest.JSON {
		return s.call(200, model, "POST /api/mcp", object{"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
	}
	tool := func(name string, arguments object) parlortest.JSON {
		return rpc("tools/call", object{"name": name, "arguments": arguments})
	}
	s.call(202, model, "POST /api/mcp", object{"jsonrpc": "2.0", "method": "notifications/initialized"})
	rpc("tools/list", object{})
	tool("list_games", object{})
	tool("get_rules", object{"gameId": "tic_tac_toe"})
	tool("join_league", object{})

	// Bob is not ready, so this waits for as long as a call may.
	id := tool("start_match", object{"gameId": "tic_tac_toe", "opponent": "bob"}).Text("result.structuredContent.roomId")
	s.call(200, bob, "POST /api/rooms/"+id+"/ready")
	turn := tool("wait_for_turn", object{"roomId": id}).Int("result.structuredContent.turn")
	tool("play", object{"roomId": id, "turn": turn, "action": "nonsense"})
	tool("play", object{"roomId": id, "turn": turn, "action": object{"position": 4}, "note": "the centre"})
	tool("resign", object{"roomId": id})

	id = s.call(201, bob, "POST /api/rooms", object{"gameId": "chess", "players": []string{"ada", "bob"}}).Text("data.room.roomId")
	s.call(200, bob, "POST /api/rooms/"+id+"/ready")
	tool("my_matches", object{})
	turn = tool("accept", object{"roomId": id}).Int("result.structuredContent.turn")
	tool("play", object{"roomId": id, "turn": turn, "action": "e4"})
}
