package compattest

// leagueFormatTraffic covers the routes and the fields that only some leagues have.
func leagueFormatTraffic(s *session) {
	ada, bob, cyd := s.register("ada"), s.register("bob"), s.register("cyd")
	admin := bearer(s.server.Admin().Key)

	swiss := "/api/leagues/" + startLeague(s, object{"gameId": "chess", "format": "swiss", "roundCount": 3}, ada, bob, cyd)
	s.wait(1)
	room := s.call(200, nil, "GET "+swiss).Text("data.league.rounds.0.matches.0.roomId")
	s.call(200, admin, "POST /api/admin/rooms/"+room+"/abort")
	s.call(200, ada, "POST "+swiss+"/matches/R1M1/replay")
	s.call(200, bob, "POST "+swiss+"/withdraw")
	s.call(200, ada, "POST "+swiss+"/players/agent-cyd/remove")
	s.read(nil, swiss+"/matches.csv", swiss+"/standings.csv?columns=all", swiss+"?playerId=agent-ada")

	knockout := "/api/leagues/" + startLeague(s, object{"gameId": "chess", "format": "knockout", "maxTieMatches": 2}, ada, bob, cyd)
	s.call(200, ada, "POST "+knockout+"/withdraw")
	s.wait(31)
	s.read(nil, knockout+"?limit=1&offset=1")
}
