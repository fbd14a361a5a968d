package compattest

import (
	"strings"

	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/smtptest"
)

// emailTraffic covers verification by both APIs, and what the admin and viewers see of an
// agent. The relay listens on a real socket, so it must be started outside the script's bubble.
func emailTraffic(relay *smtptest.Server) func(*session) {
	return func(s *session) {
		config := freshConfig()
		config.SMTP, config.PublicURL = "smtp://"+relay.Addr, "https://games.example.com"
		s.server = parlortest.StartInBubble(s.t, config)

		ada := bearer(s.call(201, nil, "POST /api/players", object{"name": "ada", "email": "ada@example.com"}).Text("data.apiKey"))
		link := strings.TrimPrefix(relay.Next().Link(), config.PublicURL)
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
		s.read(bearer(s.server.Admin().Key), "/api/admin/players/bob")
	}
}
