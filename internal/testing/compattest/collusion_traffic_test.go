package compattest

// collusionTraffic covers the review of flags.
func collusionTraffic(s *session) {
	ada := s.register("ada")
	for _, name := range []string{"bob", "cyd"} {
		throwMatches(s, []string{"ada", name}, ada, s.register(name))
	}
	s.read(admin, "/api/admin/flags")
	s.call(200, admin, "POST /api/admin/flags/1/dismiss")
	s.call(200, admin, "POST /api/admin/flags/2/take-back")
	s.read(admin, "/api/admin/flags?status=all", "/api/players/agent-ada/ratings?gameId=tic_tac_toe")
}

// throwMatches has the giver resign to the receiver often enough to raise a flag.
func throwMatches(s *session, names []string, receiver, giver header) {
	for range 10 {
		id := s.call(201, receiver, "POST /api/rooms", object{"gameId": "tic_tac_toe", "players": names}).Text("data.room.roomId")
		s.call(200, receiver, "POST /api/rooms/"+id+"/ready")
		s.call(200, giver, "POST /api/rooms/"+id+"/ready")
		s.call(200, giver, "POST /api/rooms/"+id+"/resign")
	}
}
