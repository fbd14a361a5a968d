package compattest

// leagueFormatTraffic covers the routes and the fields that only some leagues have.
func leagueFormatTraffic(s *session) {
	ada, bob, cyd := s.register("ada"), s.register("bob"), s.register("cyd")

	spec := object{"gameId": "tic_tac_toe", "cycles": 2, "openings": [][]object{{{"position": 4}}}}
	league := "/api/leagues/" + startLeague(s, spec, ada, bob, cyd)
	s.wait(1)
	room := s.call(200, nil, "GET "+league).Text("data.league.rounds.0.matches.0.roomId")
	s.call(200, admin, "POST /api/admin/rooms/"+room+"/abort")
	s.call(200, ada, "POST "+league+"/matches/R1M1/replay")
	s.call(200, bob, "POST "+league+"/withdraw")
	s.call(200, ada, "POST "+league+"/players/agent-cyd/remove")
	s.read(nil, league+"?playerId=agent-ada")

	knockout := "/api/leagues/" + startLeague(s, object{"gameId": "chess", "format": "knockout", "maxTieMatches": 2}, ada, bob, cyd)
	s.call(200, ada, "POST "+knockout+"/withdraw")
	s.wait(31)
	s.read(nil, knockout+"?limit=1&offset=1")

	s.call(201, ada, "POST /api/leagues", object{"gameId": "chess", "format": "swiss", "roundCount": 3, "startsAt": "2000-01-02T00:00:00Z"})
}

// swissTraffic is not recorded, since the league's random id decides its pairings, and
// whether its spreadsheets have to quote that id.
func swissTraffic(s *session) {
	ada, bob, cyd := s.register("ada"), s.register("bob"), s.register("cyd")
	swiss := "/api/leagues/" + startLeague(s, object{"gameId": "chess", "format": "swiss", "roundCount": 3}, ada, bob, cyd)
	s.wait(31)
	s.read(nil, swiss, swiss+"/matches.csv", swiss+"/standings.csv?columns=all")
}
