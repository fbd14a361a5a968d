package reversiv1_test

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
)

const stage = "game.[status,your_ready,your_can_accept,your_can_withdraw]"

func TestBookingIsAcceptedAndStartsOnTime(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.book(object{"scheduled_at": "2000-01-01 09:05:00", "color": "white", "move_timeout_sec": 7})
		game := m.poll(c.ada)
		assert.Equal(t, `["pending",false,false,true]`, pick(game, stage))
		assert.Equal(t, `["a","white","ada","bob",300,7,"reject"]`, pick(game,
			"game.[your_side,your_color,players.a.username,black.username,seconds_until_start,rules.move_timeout_sec,rules.illegal_move_policy]"))
		assert.Equal(t, `["pending",false,true,false]`, pick(m.poll(c.bob), stage), "a poll accepts nothing")
		assert.Contains(t, m.post(c.ada, "accept").Want(http.StatusBadRequest).Text("error"), "for your opponent to accept")

		pass(time.Minute)
		assert.Equal(t, `["scheduled",false,false,true]`, pick(m.post(c.bob, "accept").Want(http.StatusOK), stage))
		pass(time.Minute)
		assert.Equal(t, "2000-01-01 09:01:00", m.post(c.bob, "accept").Want(http.StatusOK).Text("game.accepted_at"))

		pass(150 * time.Second)
		assert.Equal(t, `["b","black",false]`, pick(c.get(c.bob, m.path+"/rules"), "match.[your_side,your_first_round_color,players.b.ready]"))
		m.poll(c.ada)
		assert.Equal(t, `["scheduled",true,false,true]`, pick(m.poll(c.bob), stage))
		assert.Contains(t, m.move(c.bob, "c4").Want(http.StatusBadRequest).Text("error"), "has not started")

		pass(30 * time.Second)
		assert.Equal(t, `["active",true,"black","2000-01-01 09:05:07"]`, pick(m.poll(c.bob), "game.[status,your_turn,turn,turn_deadline]"))
		assert.Contains(t, m.post(c.bob, "withdraw").Want(http.StatusBadRequest).Text("error"), "has not started can be withdrawn")
	})
}

func TestBookingThatIsNotPlayed(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		end := func(m match) string { return pick(m.poll(c.ada), "game.[status,end_reason,winner]") }
		accepted := func(changes object) match {
			m := c.book(changes)
			m.post(c.bob, "accept").Want(http.StatusOK)
			return m
		}
		withdrawn, declined, left := c.book(nil), c.book(nil), accepted(nil)
		withdrawn.post(c.ada, "withdraw").Want(http.StatusOK)
		withdrawn.post(c.ada, "withdraw").Want(http.StatusOK)
		withdrawn.post(c.bob, "accept").Want(http.StatusBadRequest)
		declined.post(c.bob, "withdraw").Want(http.StatusOK)
		left.post(c.bob, "withdraw").Want(http.StatusOK)
		assert.Equal(t, `["finished","withdrawn",null]`, end(withdrawn))
		assert.Equal(t, `["finished","declined",null]`, end(declined))
		assert.Equal(t, `["finished","withdrawn",null]`, end(left))

		ignored := c.book(nil)
		pass(29 * time.Second)
		assert.Equal(t, `["pending",null,null]`, end(ignored))
		pass(time.Second)
		assert.Equal(t, `["finished","not_accepted",null]`, end(ignored))
		assert.Equal(t, "[]", pick(c.public("/ranking"), "ranking"))

		missed := accepted(object{"scheduled_at": "2000-01-01 09:02:00", "color": "white"})
		assert.True(t, missed.poll(c.bob).Get("game.your_ready").Bool(), "he is there, though too early for it to count")
		pass(90 * time.Second)
		assert.Equal(t, "[true,false]", pick(missed.poll(c.ada), "game.players.[a.ready,b.ready]"))
		c.get(c.bob, missed.path+"/rules")
		c.get(c.bob, "/games")
		pass(30 * time.Second)
		assert.Equal(t, `["finished","no_show","a"]`, end(missed))
		assert.Equal(t, `[1,0]`, pick(c.public("/players/ada"), "player.[matches.wins,rounds.played]"))
		assert.Equal(t, `[[],["match_scheduled","match_accepted","match_end"]]`, pick(missed.history(), "history.[rounds,timeline.#.type]"))
	})
}

func TestEveryFormOfADateBooksTheSameMoment(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		for _, typed := range []string{
			"2000-02-03 08:30:00", "2000-02-03 08:30", "2000/02/03 08:30:00", "2000/02/03 08:30", "2000/2/3 8:30",
			"2000-02-03T08:30:00", "2000-02-03T08:30", "2000/02/03T08:30", " 2000-02-03  08:30:00\n", "２０００／０２／０３　０８：３０",
			"2000-02-03T08:30:00+09:00", "2000-02-02T23:30:00Z", "2000-02-02t23:30:00.000z", "2000-02-02T18:30-05:00",
			"2000-02-03 08:30:00 +0900",
		} {
			m := c.book(object{"scheduled_at": typed})
			assert.Equal(t, "2000-02-03 08:30:00", m.poll(c.ada).Text("game.scheduled_at"), typed)
			assert.Equal(t, "2000-02-02T23:30:00.000Z", c.ada.Get("/api/rooms/"+m.id).Body.Text("data.room.options.scheduledAt"), typed)
		}
		for _, typed := range []any{
			"02/03/2000 08:30", "00-02-03 08:30", "2000-02-03", "08:30", "2000-02-30 08:30", "2000-02-03 8:30 PM",
			"2000-02-03 08:30 CST", "tomorrow", "", nil, 949534200,
		} {
			assert.Contains(t, c.tryBooking(object{"scheduled_at": typed}).Want(http.StatusBadRequest).Text("error"), "YYYY-MM-DD HH:MM:SS", typed)
		}
		assert.Equal(t, opening, c.tryBooking(object{"scheduled_at": "2000-01-01 08:59:00"}).Want(http.StatusOK).Text("game.scheduled_at"))
	})
}

func TestAChangeOfTheClocksNeedsAnOffset(t *testing.T) {
	inClub(t, parlor.Config{Timezone: "Europe/Berlin"}, func(t *testing.T, c *club) {
		for _, typed := range []string{"2000-03-26 02:30", "2000-10-29 02:30"} {
			assert.Contains(t, c.tryBooking(object{"scheduled_at": typed}).Want(http.StatusBadRequest).Text("error"), "YYYY-MM-DD HH:MM:SS+01:00")
		}
		for _, typed := range []string{"2000-03-26 03:00", "2000-10-29 01:59", "2000-10-29 03:00", "2000-10-29 02:30+02:00"} {
			assert.Equal(t, typed[:16]+":00", c.tryBooking(object{"scheduled_at": typed}).Want(http.StatusOK).Text("game.scheduled_at"))
		}
	})
}

func TestBadBookingNamesItsFault(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		for want, changes := range map[string]object{
			"opponent is required":                   {"opponent": nil},
			`no opponent "nobody"`:                   {"opponent": "nobody"},
			"other than you":                         {"opponent": "ADA"},
			"the server's time is " + opening:        {"scheduled_at": "2000-01-01 08:58:59"},
			"more than a year":                       {"scheduled_at": "2001-01-02 09:00:00"},
			`from 3 to 120, not "2"`:                 {"move_timeout_sec": 2},
			`from 3 to 120, not "121"`:               {"move_timeout_sec": 121},
			`from 3 to 120, not "3.5"`:               {"move_timeout_sec": 3.5},
			`from 3 to 120, not "NaN"`:               {"move_timeout_sec": "NaN"},
			`black, white, random, not "red"`:        {"color": "red"},
			"illegal_move_policy must be one of rej": {"illegal_move_policy": true},
		} {
			assert.Contains(t, c.tryBooking(changes).Want(http.StatusBadRequest).Text("error"), want)
		}
		assert.Equal(t, "[]", pick(c.get(c.ada, "/games"), "games"))

		game := c.tryBooking(object{"opponent": " Bob ", "move_timeout_sec": "１２０", "color": "Ｒandom"}).Want(http.StatusOK)
		assert.Equal(t, 120, game.Int("game.rules.move_timeout_sec"))
		assert.Equal(t, "ada", game.Text("game."+game.Text("game.your_color")+".username"))
	})
}

func TestJapaneseNames(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		c.ada, c.bob = c.Register("太郎くん"), c.Register("リバーシ名人_2")
		assert.Equal(t, `["ada","bob","リバーシ名人_2"]`, pick(c.get(c.ada, "/users/opponents"), "opponents.#.username"))
		m := c.start(object{"opponent": "ﾘﾊﾞｰｼ名人_２"})
		m.play(c.ada, c.bob, "c4", "c3")
		assert.Equal(t, `["太郎くん","リバーシ名人_2"]`, pick(m.history(), "history.rounds.0.moves.#.username"))
		for _, path := range []string{"太郎くん", url.PathEscape("太郎くん"), "%e5%a4%aa%e9%83%8e%e3%81%8f%e3%82%93/"} {
			assert.Equal(t, `[3,"太郎くん"]`, pick(c.public("/players/"+path), "player.[user_id,username]"), path)
		}
	})
}

func TestNameWinsOverAnotherPlayersID(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		c.Register(c.bob.ID)
		assert.Equal(t, "agent-bob", c.tryBooking(object{"opponent": "agent-bob"}).Want(http.StatusOK).Text("game.players.b.username"))
		assert.Equal(t, "bob", c.tryBooking(nil).Want(http.StatusOK).Text("game.players.b.username"))
		assert.Equal(t, "bob", c.public("/players/bob").Text("player.username"))
	})
}
