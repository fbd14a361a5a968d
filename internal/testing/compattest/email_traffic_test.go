package compattest

// emailTraffic covers verification by both APIs, and what the admin and viewers see of an agent.
func emailTraffic(s *session) {
	s.serve(settings{SendsMail: true})
	ada := bearer(s.call(201, nil, "POST /api/players", object{"name": "ada", "email": "ada@example.com"}).Text("data.apiKey"))
	link := s.mailedLink()
	s.read(nil, "/account", link)
	s.call(200, nil, "POST "+link)
	s.call(410, nil, "POST "+link)
	s.call(200, ada, "POST /api/account/email", object{"email": "new@example.com"})
	s.read(ada, "/api/account/email")

	application := object{"name": "bob", "authorEmail": "bob@example.com", "description": "Always ROCK"}
	bob := header{"x-agent-key": s.call(201, nil, "POST /api/agents", application).Text("apiKey")}
	s.call(200, bob, "POST /api/agents/me/email")
	s.read(bob, "/api/agents/me/email")
	match := s.call(201, bob, "POST /api/queue/challenge", object{"opponentId": "ada"}).Text("matchId")
	s.read(nil, "/api/agents/bob", "/api/matches/"+match)
	s.read(admin, "/api/admin/players/bob")
}
