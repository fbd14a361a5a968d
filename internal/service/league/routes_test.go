package league_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

type object = parlortest.Object

// open creates a league, has the players join, and returns its path.
func open(by *parlortest.Client, spec object, players ...*parlortest.Client) string {
	path := "/api/leagues/" + by.Post("/api/leagues", spec).Want(http.StatusCreated).Text("data.league.leagueId")
	for _, player := range players {
		player.Post(path+"/join", nil).Want(http.StatusOK)
	}
	return path
}

func leagueAt(viewer *parlortest.Client, path string) parlortest.JSON {
	return parlortest.JSON(viewer.Get(path).Want(http.StatusOK).Raw("data.league"))
}

func TestLeagueOfTwoCycles(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada, bob, public := server.Register("ada"), server.Register("bob"), server.Stranger()
		path := open(ada, object{"gameId": "tic_tac_toe", "name": " Friday ", "cycles": 2, "options": object{"turnSec": 7}}, ada, bob, bob)
		assert.JSONEq(t, `["Friday","open",2,[]]`, leagueAt(public, path).Get("[name,status,playerCount,rounds]").Raw)
		socket := bob.Dial()
		socket.Send(object{"type": "hello"})
		socket.Until("welcome")

		assert.Equal(t, "running", ada.Post(path+"/start", nil).Want(http.StatusOK).Text("data.league.status"))
		assigned := socket.Until("room_assigned")
		assert.JSONEq(t, `["league",7]`, assigned.Get("[source,options.turnSec]").Raw)
		assert.JSONEq(t, `[["waiting"],["scheduled"]]`, leagueAt(public, path).Get("rounds.#.matches.#.status").Raw)
		first := "/api/rooms/" + assigned.Text("roomId")
		ada.Post(first+"/ready", nil).Want(http.StatusOK)
		bob.Post(first+"/ready", nil).Want(http.StatusOK)
		assert.Equal(t, "active", leagueAt(public, path).Text("rounds.0.matches.0.status"))
		for i, position := range []int{0, 3, 1, 4, 2} {
			parlortest.Advance(time.Second)
			[]*parlortest.Client{ada, bob}[i%2].Post(first+"/actions", object{"action": object{"position": position}}).Want(http.StatusOK)
		}
		assert.Equal(t, 3, leagueAt(public, path).Int("standings.0.points"), "the result counts as soon as it is acknowledged")

		second := socket.Until("room_assigned").Text("roomId")
		ada.Post("/api/rooms/"+second+"/resign", nil).Want(http.StatusOK)
		bob.Post("/api/rooms/"+second+"/resign", nil).Want(http.StatusOK)
		parlortest.Advance(0)
		server.Restart()
		finished := leagueAt(public, path)
		assert.Equal(t, "finished", finished.Text("status"))
		assert.Equal(t, ada.ID, finished.Text("rounds.0.matches.0.winnerId"))
		assert.JSONEq(t, `{"round":2,"byes":[],"matches":[{"matchId":"R2M1","roomId":"`+second+`","players":["agent-bob","agent-ada"],
			"status":"finished","winnerId":null,"reason":"resignation","outcomes":["loss","loss"],"points":[0,0],
			"forfeits":[{"playerId":"agent-bob","cause":"declined the match"},{"playerId":"agent-ada","cause":"declined the match"}]}]}`,
			finished.Get("rounds.1").Raw)

		sheet := public.Get(path + "/standings.csv")
		assert.Equal(t, "text/csv; charset=utf-8", sheet.Header.Get("Content-Type"))
		assert.Equal(t, `rank,playerId,name,played,wins,draws,losses,points,technicalLosses,winRate,drawRate,lossRate,avgResponseSec,alias
1,agent-ada,ada,2,1,0,1,3,1,0.5,0,0.5,1,P01
2,agent-bob,bob,2,0,0,2,0,1,0,0,1,1,P02
`, string(sheet.Want(http.StatusOK)))
		assert.Regexp(t, `alias,sharedRank,status,buchholz,performance,performanceLow,performanceHigh,leagueId\n.*,P01,1,playing,,\d+,-\d+,\d+,`,
			string(public.Get(path+"/standings.csv?columns=all").Want(http.StatusOK)))
		public.Get(path+"/standings.csv?columns=some").Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", `"all"`)
		assert.Equal(t, `league,gameId,round,matchId,status,playerId1,name1,outcome1,points1,playerId2,name2,outcome2,points2,result,reason,cause,link
Friday,tic_tac_toe,1,R1M1,finished,agent-ada,ada,win,3,agent-bob,bob,loss,0,ada won,three_in_a_row,,`+server.URL+"/matches/"+assigned.Text("roomId")+`
Friday,tic_tac_toe,2,R2M1,finished,agent-bob,bob,loss,0,agent-ada,ada,loss,0,nobody won,resignation,`+
			"bob declined the match; ada declined the match,"+server.URL+"/matches/"+second+"\n",
			string(public.Get(path+"/matches.csv").Want(http.StatusOK)))
	})
}

func TestEveryGameHasLeagues(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{GameOption: []string{"texas_holdem.seats=6"}}, func(t *testing.T, server *parlortest.Server) {
		players := newField(server, 4).players
		for _, game := range players[0].Get("/api/games").Want(http.StatusOK).Get("data.games").Array() {
			seats := game.Get("minPlayers").Int()
			path := open(players[0], object{"gameId": game.Get("id").Str, "maxPlayers": seats}, players[:seats]...)
			parlortest.Advance(0)
			comer := players[1]
			comer.Post("/api/rooms/"+leagueAt(comer, path).Text("rounds.0.matches.0.roomId")+"/ready", nil).Want(http.StatusOK)
			parlortest.Advance(3 * time.Minute)
			assert.JSONEq(t, `["finished","agent-bot2",false]`, leagueAt(comer, path).Get("[status,standings.0.playerId,standings.0.tied]").Raw, game.Get("id").Str)
		}
	})
}

func TestRefusals(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{Limits: "on", LeagueConfig: parlor.LeagueConfig{MaxLeaguesPerHour: 1}}, func(_ *testing.T, server *parlortest.Server) {
		ada, bob, cyd, public := server.Register("ada"), server.Register("bob"), server.Register("cyd"), server.Stranger()
		for _, test := range []struct{ fields, code, cause string }{
			{`"cycles":0`, "MESSAGE_MALFORMED", "cycles must be from 1 to 100"},
			{`"cycles":"two"`, "MESSAGE_MALFORMED", "cycles must be a whole number"},
			{`"maxPlayers":1`, "MESSAGE_MALFORMED", "maxPlayers must be from 2 to 200"},
			{`"maxPlayers":50,"cycles":100`, "MESSAGE_MALFORMED", "maxPlayers must be from 2 to 20,"},
			{`"name":"a\nb"`, "NAME_INVALID", "one line"},
			{`"name":"` + strings.Repeat("n", 101) + `"`, "NAME_INVALID", "100 characters"},
			{`"options":[]`, "OPTION_INVALID", "JSON object"},
			{`"options":{"tunSec":1}`, "OPTION_INVALID", "tunSec"},
			{`"options":{"turnSec":0.1}`, "OPTION_INVALID", "turnSec"},
			{`"options":{"seats":7}`, "OPTION_INVALID", "seats"},
			{`"options":{"seats":4},"maxPlayers":3`, "MESSAGE_MALFORMED", "maxPlayers must be from 4 to 200"},
			{`"format":"Swiss"`, "MESSAGE_MALFORMED", "format must be round_robin, swiss or knockout"},
			{`"roundCount":3`, "MESSAGE_MALFORMED", "roundCount is for the format swiss"},
			{`"maxTieMatches":3`, "MESSAGE_MALFORMED", "maxTieMatches is for the format knockout"},
			{`"format":"swiss","cycles":2`, "MESSAGE_MALFORMED", "cycles is for the format round_robin"},
			{`"format":"swiss","roundCount":0`, "MESSAGE_MALFORMED", "roundCount must be from 1 to 50"},
			{`"format":"swiss","maxPlayers":2001`, "MESSAGE_MALFORMED", "maxPlayers must be from 2 to 2000"},
			{`"format":"swiss","roundCount":40,"maxPlayers":2000`, "MESSAGE_MALFORMED", "maxPlayers must be from 2 to 1000"},
			{`"format":"knockout","maxTieMatches":11`, "MESSAGE_MALFORMED", "maxTieMatches must be from 1 to 10"},
			{`"format":"knockout","options":{"seats":3}`, "PLAYERS_INVALID", "two seats"},
			{`"startsAt":"tomorrow"`, "MESSAGE_MALFORMED", "RFC 3339"},
			{`"startsAt":"1999-12-31T23:00:00Z"`, "MESSAGE_MALFORMED", "has passed"},
			{`"startsAt":"2002-01-01T00:00:00Z"`, "MESSAGE_MALFORMED", "within a year"},
			{`"openings":["e4"]`, "MESSAGE_MALFORMED", "opening 1 of 1: it must be a list of actions"},
			{`"openings":[{"turnSec":1}]`, "MESSAGE_MALFORMED", "opening 1 of 1"},
			{`"options":{"scheduledAt":"2000-01-02T00:00:00Z"}`, "OPTION_INVALID", "scheduledAt"},
		} {
			ada.Post("/api/leagues", `{"gameId":"texas_holdem",`+test.fields+`}`).Refused(http.StatusBadRequest, test.code, test.cause)
		}
		chess := object{"gameId": "chess"}
		ada.Post("/api/leagues", nil).Refused(http.StatusNotFound, "GAME_NOT_FOUND", "gameId is required; try one of")
		public.Post("/api/leagues", chess).Refused(http.StatusUnauthorized, "AUTH_TOKEN_REQUIRED", "")
		path := open(ada, chess, bob)
		ada.Post("/api/leagues", chess).Refused(http.StatusTooManyRequests, "RATE_LIMITED", "1 leagues an hour")

		ada.Post(path+"/start", nil).Refused(http.StatusConflict, "LEAGUE_TOO_FEW_PLAYERS", "has 1")
		cyd.Post(path+"/join", nil).Want(http.StatusOK)
		public.Post(path+"/start", nil).Refused(http.StatusUnauthorized, "AUTH_TOKEN_REQUIRED", "")
		bob.Post(path+"/start", nil).Refused(http.StatusForbidden, "FORBIDDEN", "creator or the admin")
		server.Admin().Post(path+"/start", nil).Want(http.StatusOK)
		ada.Post(path+"/start", nil).Want(http.StatusOK)
		ada.Post(path+"/join", nil).Refused(http.StatusConflict, "LEAGUE_NOT_OPEN", "has started")
		bob.Post(path+"/join", nil).Want(http.StatusOK)

		for _, missing := range []parlortest.Response{
			ada.Get("/api/leagues/x"), ada.Get("/api/leagues/x/standings.csv"), ada.Post("/api/leagues/x/join", nil), ada.Post("/api/leagues/x/start", nil),
			ada.Get("/api/leagues/x/matches.csv"), ada.Post("/api/leagues/x/withdraw", nil),
			ada.Post("/api/leagues/x/players/y/remove", nil), ada.Post("/api/leagues/x/matches/R1M1/replay", nil),
		} {
			missing.Refused(http.StatusNotFound, "LEAGUE_NOT_FOUND", "no such league")
		}
	})
}

func TestListIsPagedAndFiltered(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		open(ada, object{"gameId": "chess", "name": "a"}, ada)
		open(ada, object{"gameId": "rps", "name": "b"})
		open(server.Admin(), object{"gameId": "chess", "name": "c"})
		for query, want := range map[string]string{
			"limit=2": `[["c","b"],true]`, "offset=2": `[["a"],false]`, "gameId=chess": `[["c","a"],false]`, "playerId=agent-ada": `[["a"],false]`,
		} {
			assert.JSONEq(t, want, ada.Get("/api/leagues?"+query).Want(http.StatusOK).Get("[data.leagues.#.name,data.more]").Raw, query)
		}
	})
}

func TestLeagueSettingResumesItsLeagueUntilThatIsOver(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{LeagueConfig: parlor.LeagueConfig{League: "even_odd:2"}}, func(t *testing.T, server *parlortest.Server) {
		list := func() parlortest.JSON { return server.Stranger().Get("/api/leagues").Want(http.StatusOK) }
		path := "/api/leagues/" + list().Text("data.leagues.0.leagueId")
		for _, step := range []struct{ joiner, want string }{{"ada", `["open"]`}, {"bob", `["running"]`}} {
			server.Register(step.joiner).Post(path+"/join", nil).Want(http.StatusOK)
			server.Restart()
			assert.JSONEq(t, step.want, list().Get("data.leagues.#.status").Raw)
		}
		parlortest.Advance(time.Minute)
		assert.JSONEq(t, `["finished"]`, list().Get("data.leagues.#.status").Raw)
		server.Restart()
		assert.JSONEq(t, `["open","finished"]`, list().Get("data.leagues.#.status").Raw)
	})
}

func TestBadLeagueSettingStopsTheStart(t *testing.T) {
	data := t.TempDir()
	for setting, want := range map[string]string{
		"even_odd": "such as even_odd:4", "even_odd:1": "from 2 to 200", "evenodd:4": "there is no game", "doudizhu:2": "from 3 to 200",
	} {
		_, err := parlor.New(t.Context(), parlor.Config{Data: data, LeagueConfig: parlor.LeagueConfig{League: setting}})
		require.ErrorContains(t, err, "--league: ")
		assert.ErrorContains(t, err, want)
	}
}
