package reversiv1_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
)

const (
	standing = "game.[status,round.number,match_score.a,match_score.b,your_color,your_turn]"
	outcome  = "game.[status,match_score.a,match_score.b,winner,end_reason]"
)

func TestSeriesSwapsColorsUntilALeadOfTwo(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.start(object{"color": "white", "illegal_move_policy": "forfeit"})
		assert.Equal(t, `["active",2,0,1,"white",false]`, pick(m.play(c.bob, c.ada, quickWin...), standing))
		assert.Equal(t, `["active",3,1,1,"white",false]`, pick(m.play(c.ada, c.bob, quickWin...), standing))
		assert.Equal(t, `["active",4,2,1,"white",false]`, pick(m.play(c.bob, c.ada, "a1"), standing))
		assert.Equal(t, `["finished",3,1,"a","match_won"]`, pick(m.play(c.ada, c.bob, quickWin...), outcome))
		assert.Equal(t, "the match is over", m.move(c.bob, "c4").Want(http.StatusBadRequest).Text("error"))

		history := m.history()
		assert.Equal(t, `[["bob","ada","bob","ada"],[13,13,2,13],["b","a","a","a"],["normal","normal","illegal_move","normal"]]`,
			pick(history, "history.rounds.[#.black.username,#.black.discs,#.winner,#.end_reason]"))
		assert.Equal(t, `{"drawn":0,"lost":3,"played":4,"won":1}`, pick(c.public("/players/bob"), "player.rounds"))
	})
}

func TestSeriesThatNobodyLeadsIsDrawnAfterTwentyGames(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.start(object{"illegal_move_policy": "forfeit"})
		for range 10 {
			m.play(c.ada, c.bob, "a1", "a1")
		}
		assert.Equal(t, `["finished",10,10,null,"illegal_move"]`, pick(m.poll(c.ada), outcome))
		assert.Equal(t, `{"wins":0,"losses":0,"draws":1,"win_rate":0.0,"played":1}`, pick(c.public("/players/ada"), "player.matches"))
	})
}

func TestRejectKeepsTheTurnAndItsDeadline(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.start(nil)
		const position = "game.[board,turn,turn_deadline,round,legal_moves]"
		before := m.poll(c.ada)
		pass(3500 * time.Millisecond)

		refusal := m.move(c.ada, "F7").Want(http.StatusBadRequest)
		assert.Regexp(t, `^非法手: f7 .*2000-01-01 09:00:10.* 6 秒`, refusal.Text("error"))
		assert.JSONEq(t, `{"notation":"f7","move_index":53,"error_message":"非法手: f7","legal_moves":["d3","c4","f5","e6"],
			"your_turn":true,"turn_deadline":"2000-01-01 09:00:10"}`, pick(refusal, "illegal_move"))
		assert.Equal(t, "[true,true]", pick(refusal, "[retry_allowed,same_turn_deadline]"))
		assert.Equal(t, pick(before, position), pick(refusal, position))

		// These are more illegal moves than a room records in one turn.
		for range 3 {
			for move, index := range map[string]string{"pass": "null", "d4": "27", "i1": "null", "<b>角</b>": "null"} {
				assert.Equal(t, index, pick(m.move(c.ada, move).Want(http.StatusBadRequest), "illegal_move.move_index"), move)
			}
		}
		assert.Equal(t, pick(before, position), pick(m.poll(c.ada), position))
		assert.Equal(t, `["white",4,"2000-01-01 09:00:13"]`, pick(m.play(c.ada, nil, " C4 "), "game.[turn,black.discs,turn_deadline]"))

		m.move(c.bob, "h8").Want(http.StatusBadRequest)
		assert.Equal(t, `[["c4"],{"notation":"h8","move_index":63,"error_message":"非法手: h8","username":"bob","created_at":"2000-01-01 09:00:03"},null]`,
			pick(m.history(), "history.rounds.0.[moves.#.notation,illegal_move,end_reason]"))
	})
}

func TestForfeitLosesThatGameOnly(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.start(object{"illegal_move_policy": "forfeit"})
		for want, attempt := range map[string]func() body{
			"not your turn":         func() body { return m.move(c.bob, "a1").Want(http.StatusBadRequest) },
			"you do not play":       func() body { return m.move(c.Register("eve"), "c4").Want(http.StatusBadRequest) },
			"move is required":      func() body { return m.post(c.ada, "move").Want(http.StatusBadRequest) },
			"move must be a string": func() body { return c.ada.Post("/api/v1"+m.path+"/move", `{"move":26}`).Want(http.StatusBadRequest) },
		} {
			assert.Contains(t, attempt().Text("error"), want)
		}
		board := pick(m.play(c.ada, c.bob, "c4", "c3"), "game.board")

		assert.Equal(t, `["active",2,0,1,"white",false]`, pick(m.move(c.ada, "a1").Want(http.StatusOK), standing))
		round := body(pick(m.history(), "history.rounds.0"))
		assert.Equal(t, `[["c4","c3"],"illegal_move","非法手","非法手: a1",0]`,
			pick(round, "[moves.#.notation,end_reason,end_reason_label,illegal_move.error_message,illegal_move.move_index]"))
		assert.Equal(t, board, pick(round, "final_board"))
	})
}

func TestPlayerWithNoMovePasses(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.start(nil)
		m.play(c.ada, c.bob, "d3", "c3", "b3", "b2", "f5", "a3", "a1", "c1")
		assert.Equal(t, "[true,[]]", pick(m.poll(c.ada), "game.[your_turn,legal_moves]"))
		assert.Equal(t, "white", m.play(c.ada, nil, "pass").Text("game.turn"))
		assert.Equal(t, `["pass",true]`, pick(m.history(), "history.rounds.0.[moves.8.notation,replay_consistent]"))
	})
}

func TestLateMoveIsNotMadeInTheNextGame(t *testing.T) {
	for name, meanwhile := range map[string]func(m match){
		"nothing":   func(match) {},
		"a restart": func(m match) { m.Restart() },
	} {
		t.Run(name, func(t *testing.T) {
			inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
				m := c.start(object{"illegal_move_policy": "forfeit"})
				m.poll(c.ada)
				pass(10 * time.Second)
				m.play(c.bob, nil, "d3")
				meanwhile(m)

				refusal := m.move(c.ada, "c4").Want(http.StatusBadRequest).Text("error")
				assert.Contains(t, refusal, "after its deadline")
				assert.NotContains(t, refusal, "非法手")
				assert.Equal(t, `["active",2,0,1,"white",false]`, pick(m.play(c.ada, nil, "c3"), standing))

				meanwhile(m)
				m.play(c.bob, c.ada, "b3", "d2")
				m.play(c.bob, nil, "e1")
				pass(10 * time.Second)
				assert.Contains(t, m.move(c.ada, "d6").Want(http.StatusBadRequest).Text("error"), "after its deadline")
				assert.Equal(t, `["timeout","timeout"]`, pick(m.history(), "history.rounds.#.end_reason"))
			})
		})
	}
}

func TestTheOpeningOfTheNextGameDoesNotHideALateMove(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		options := object{"series": object{"games": 4}, "illegalMove": "forfeit", "opening": []object{{"move": "d3"}, {"move": "c3"}}}
		m := c.match(c.ada.CreateRoom("reversi", options, c.ada.ID, c.bob.ID))
		m.post(c.bob, "accept").Want(http.StatusOK)
		m.begin()
		m.poll(c.ada)
		pass(30 * time.Second)
		m.play(c.bob, nil, "b3")

		assert.Contains(t, m.move(c.ada, "c4").Want(http.StatusBadRequest).Text("error"), "after its deadline")
		assert.Equal(t, 2, m.poll(c.ada).Int("game.round.number"))
	})
}

func TestDisconnectIsATimeoutByAnUnseenPlayerForGood(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.start(object{"move_timeout_sec": 60})
		pass(59 * time.Second)
		assert.Equal(t, `["active",1,false,"offline",59]`, pick(c.public(m.path+"/live"),
			"live.[status,round.number,connections.a.connected,connections.a.status,connections.a.seconds_since_seen]"), "silence alone loses nothing")

		// Nobody reads the history until ada is back and bob has long gone.
		pass(41 * time.Second)
		m.poll(c.bob)
		pass(20 * time.Second)
		m.poll(c.ada)
		pass(40 * time.Second)
		m.poll(c.ada)
		const reasons, want = "history.rounds.[#.end_reason,#.end_reason_label]", `[["disconnect","timeout",null],["切断","時間切れ",null]]`
		assert.Equal(t, want, pick(m.history(), reasons))
		c.Restart()
		assert.Equal(t, want, pick(m.history(), reasons))
	})
}

func TestPlayerOnASocketIsNeverDisconnected(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.match(c.ada.CreateRoom("reversi", object{"turnSec": 45}, c.ada.ID, "house:random"))
		socket := c.ada.Dial()
		socket.Join(m.id)
		socket.Until("match_result")
		assert.Equal(t, `["finished",0,1,"b","timeout"]`, pick(m.poll(c.ada), outcome))
	})
}

func TestSingleGameFromTheQueue(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		queue := func() match {
			c.ada.Post("/api/match/start", object{"gameId": "reversi"}).Want(http.StatusOK)
			c.bob.Post("/api/match/start", object{"gameId": "reversi"}).Want(http.StatusOK)
			pass(time.Second)
			return c.match(c.get(c.bob, "/games").Text("games.0.id"))
		}
		m := queue()
		assert.Equal(t, `["scheduled",false,"single_game",1,false]`,
			pick(m.poll(c.bob), "game.[status,your_can_withdraw,rules.format,rules.wins_to_lead,rules.acceptance_required]"))
		m.post(c.bob, "withdraw").Want(http.StatusBadRequest)
		m.begin()
		assert.Equal(t, `["finished",1,0,"a","normal"]`, pick(m.play(c.ada, c.bob, quickWin...), outcome))
		assert.Equal(t, `[[13],[true]]`, pick(m.history(), "history.rounds.[#.black.discs,#.replay_consistent]"))

		m = queue()
		m.begin()
		pass(30 * time.Second)
		c.Restart()
		assert.Equal(t, `["finished",0,1,"b","disconnect"]`, pick(m.poll(c.ada), outcome))
		assert.Equal(t, `{"drawn":0,"lost":1,"played":2,"won":1}`, pick(c.public("/players/ada"), "player.rounds"))
	})
}

func TestGameFromALeague(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		created := c.ada.Post("/api/leagues", object{"gameId": "reversi", "name": "Spring"}).Want(http.StatusCreated)
		league := "/api/leagues/" + created.Text("data.league.leagueId")
		c.ada.Post(league+"/join", nil).Want(http.StatusOK)
		c.bob.Post(league+"/join", nil).Want(http.StatusOK)
		c.ada.Post(league+"/start", nil).Want(http.StatusOK)
		pass(5 * time.Second)

		m := c.match(c.public("/schedule").Text("schedule.scheduled.0.id"))
		m.begin()
		black, white := c.ada, c.bob
		if m.poll(c.bob).Get("game.your_turn").Bool() {
			black, white = white, black
		}
		assert.Equal(t, `["finished",1,0,"a","normal"]`, pick(m.play(black, white, quickWin...), outcome))
		assert.Equal(t, m.id, c.public("/schedule").Text("schedule.recent.0.id"))
	})
}

func TestRoomsFromTheNativeAPI(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.match(c.bob.CreateRoom("reversi", object{"series": object{"games": 3}, "clock": object{"initialSec": 90}}))
		assert.Equal(t, `["pending","bob","","fixed_games",90]`,
			pick(m.poll(c.bob), "game.[status,players.a.username,players.b.username,rules.format,rules.move_timeout_sec]"))
		pass(time.Minute)
		c.ada.Post("/api/rooms/join", object{"roomId": m.id}).Want(http.StatusOK)
		m.begin()
		m.play(c.bob, c.ada, "c4")
		c.bob.Post("/api/rooms/"+m.id+"/resign", nil).Want(http.StatusOK)
		game := m.poll(c.ada)
		assert.Equal(t, `["finished",0,1,"b","resignation"]`, pick(game, outcome))
		assert.Equal(t, "2000-01-01 09:01:00", game.Text("game.accepted_at"))

		empty := c.match(c.Admin().CreateRoom("reversi", nil))
		assert.Equal(t, "pending", c.public(empty.path+"/live").Text("live.status"))
		assert.Equal(t, "[]", pick(empty.history(), "history.rounds"))

		other := c.match(c.ada.CreateRoom("gomoku", nil))
		assert.Contains(t, c.ada.Get("/api/v1"+other.path).Want(http.StatusNotFound).Text("error"), "gomoku")
		assert.Equal(t, 1, c.get(c.ada, "/games").Int("games.#"))
	})
}
