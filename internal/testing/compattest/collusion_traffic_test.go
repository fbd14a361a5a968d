package compattest

import "github.com/parlor/parlor/internal/testing/parlortest"

// collusionTraffic covers the review of flags.
func collusionTraffic(s *session) {
	s.server = parlortest.StartInBubble(s.t, freshConfig())
	admin := header{"Authorization": "Bearer " + s.server.Admin().Key}
	ada := s.register("ada")
	for _, name := range []string{"bob", "cyd"} {
		giver := s.register(name)
		for range 10 {
			id := s.call(201, ada, "POST /api/rooms", object{"gameId": "chess", "players": []string{"ada", name}}).Text("data.room.roomId")
			s.call(200, ada, "POST /api/rooms/"+id+"/ready")
			s.call(200, giver, "POST /api/rooms/"+id+"/ready")
			s.call(200, giver, "POST /api/rooms/"+id+"/resign")
		}
	}
	s.read(admin, "/api/admin/flags")
	s.call(200, admin, "POST /api/admin/flags/1/dismiss")
	s.call(200, admin, "POST /api/admin/flags/2/take-back")
	s.read(admin, "/api/admin/flags?status=all", "/api/players/agent-ada/ratings?gameId=chess")
}
