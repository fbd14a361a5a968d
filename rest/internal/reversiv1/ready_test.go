package reversiv1_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
)

const ending = "game.[status,end_reason,winner]"

// agreed is an accepted booking for a minute after the opening.
func (c *club) agreed() match {
	m := c.book(object{"scheduled_at": "2000-01-01 09:01"})
	m.post(c.bob, "accept").Want(http.StatusOK)
	return m
}

// pollFor polls every five seconds, and returns the last answer.
func (m match) pollFor(by *client, d time.Duration) body {
	const interval = 5 * time.Second
	for range d / interval {
		m.poll(by)
		pass(interval)
	}
	return m.poll(by)
}

func TestABotThatPollsAndVanishesBeforeTheStartIsANoShow(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		polled, onSocket, deserted := c.agreed(), c.agreed(), c.agreed()
		pass(40 * time.Second)
		for _, m := range []match{polled, onSocket, deserted} {
			m.poll(c.ada)
		}
		pass(35 * time.Second)
		c.bob.Post("/api/rooms/"+onSocket.id+"/ready", nil).Want(http.StatusOK)
		assert.Equal(t, `["scheduled",false,true]`, pick(polled.poll(c.bob), "game.[status,players.a.ready,players.b.ready]"))
		pass(15 * time.Second)
		assert.Equal(t, `["finished","no_show","b"]`, pick(polled.poll(c.bob), ending))
		assert.Equal(t, `["finished","no_show","b"]`, pick(onSocket.poll(c.bob), ending))
		assert.Equal(t, `["finished","no_show",null]`, pick(deserted.poll(c.bob), ending))
	})
}

func TestABotThatComesBackInTimePlays(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.agreed()
		pass(40 * time.Second)
		m.poll(c.ada)
		pass(35 * time.Second)
		m.poll(c.bob)
		pass(14 * time.Second)
		assert.Equal(t, `["active","2000-01-01 09:01:39"]`, pick(m.poll(c.ada), "game.[status,turn_deadline]"))
	})
}

func TestARecentPollStartsTheMatchWithNoFurtherOne(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		both, mixed := c.agreed(), c.agreed()
		startedAt := func(m match) string { return m.history().Text(`history.timeline.#(type=="match_start").at`) }
		pass(50 * time.Second)
		both.poll(c.ada)
		both.poll(c.bob)
		mixed.poll(c.ada)
		pass(15 * time.Second)
		c.bob.Post("/api/rooms/"+mixed.id+"/ready", nil).Want(http.StatusOK)
		pass(time.Second)
		assert.Equal(t, "2000-01-01 09:01:00", startedAt(both))
		assert.Equal(t, "2000-01-01 09:01:05", startedAt(mixed))
	})
}

func TestABotThatVanishesDuringARestartIsANoShow(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		due, ahead := c.book(nil), c.agreed()
		due.post(c.bob, "accept").Want(http.StatusOK)
		pass(20 * time.Second)
		due.poll(c.ada)
		c.Restart()
		pass(20 * time.Second)
		ahead.poll(c.ada)
		ahead.poll(c.bob)
		c.Stop()
		pass(time.Hour)
		c.Restart()

		due.poll(c.bob)
		assert.Equal(t, `["finished","no_show","b"]`, pick(ahead.pollFor(c.bob, 30*time.Second), ending))
		assert.Equal(t, `["finished","no_show","b"]`, pick(due.poll(c.bob), ending))
	})
}

func TestALeagueMatchThatOneSideDeclinesIsWonAtOnceByABotThatPolls(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		league := "/api/leagues/" + c.Admin().Post("/api/leagues", object{"gameId": "reversi", "maxPlayers": 2}).Want(http.StatusCreated).Text("data.league.leagueId")
		c.ada.Post(league+"/join", nil).Want(http.StatusOK)
		c.bob.Post(league+"/join", nil).Want(http.StatusOK)
		pass(time.Second)
		m := c.match(c.get(c.ada, "/games").Text("games.0.id"))
		m.poll(c.ada)
		c.bob.Post("/api/rooms/"+m.id+"/resign", nil).Want(http.StatusOK)
		pass(0)
		assert.Equal(t, `["finished","resignation","a"]`, pick(m.public(m.path+"/live"), "live.[status,end_reason,winner]"))
	})
}
