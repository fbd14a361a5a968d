package compattest

// crash is a fault that a bot's runner reports.
var crash = object{"kind": "crash", "cause": "crashed: ZeroDivisionError", "stderr": "line 3"}

// notesTraffic covers openings, notes, faults and a match as text, and then searches for that match.
func notesTraffic(s *session) {
	ada, bob := s.register("ada"), s.register("bob")
	options := object{"fen": "4k3/pppp4/8/8/8/8/PPPP4/4K3 w", "opening": []object{{"move": "a2a3"}}, "liveNotes": true}
	id := s.call(201, ada, "POST /api/rooms", object{"gameId": "chess", "players": []string{"bob", "ada"}, "options": options}).Text("data.room.roomId")
	room := "/api/rooms/" + id
	s.call(200, bob, "POST "+room+"/ready")
	s.open(dial, "runner", ada, "/ws")
	s.open(dial, "fan", nil, "/ws/watch?views=false")
	s.send("fan", object{"type": "watch_room", "roomId": id})
	s.send("runner", object{"type": "join_room", "roomId": id})
	s.send("runner", object{"type": "ready", "roomId": id})
	s.send("runner", object{"type": "play_action", "roomId": id, "action": object{"move": "a7a6"}, "note": "waits", "eval": -0.5})
	s.read(bob, room+"/text", "/api/tables")
	action := s.call(200, bob, "POST "+room+"/parse", object{"text": "b4"}).Raw("data.action")
	s.call(200, bob, "POST "+room+"/actions", object{"action": action, "note": "gains space", "eval": 0.25})

	s.send("runner", object{"type": "report_fault", "roomId": id, "fault": crash})
	s.call(200, ada, "POST "+room+"/fault", crash)
	s.call(200, ada, "POST "+room+"/resign", object{"fault": crash})
	s.read(ada, room, room+"/record", room+"/provenance", room+"/pgn", room+"/events?legal=false&views=false",
		"/api/players?q=ad", "/api/history/reasons", "/api/head-to-head?playerId=agent-ada&opponentId=agent-bob",
		"/api/history?playerId=agent-ada&opponentId=agent-bob&outcome=loss&reason=resignation&exhibitions=false")
}
