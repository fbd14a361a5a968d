package reversiv1_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestBookingSeriesAndChecklistSurviveSIGKILL(t *testing.T) {
	t.Parallel()
	c := clubAt(t, parlortest.StartProcess(t))
	booked := c.book(object{"scheduled_at": time.Now().Add(time.Hour).Format(time.RFC3339), "color": "white"})
	booking := booked.post(c.bob, "accept").Want(http.StatusOK)
	series := c.start(object{"illegal_move_policy": "forfeit", "move_timeout_sec": 120})
	series.play(c.ada, nil, "a1")
	game := series.play(c.bob, c.ada, quickWin[:4]...)
	c.ada.Post("/api/v1/test/start", nil).Want(http.StatusOK)
	c.get(c.ada, "/games")

	c.Kill()
	c.Restart()

	const kept = "game.[status,scheduled_at,accepted_at,your_color,match_score,round,board,turn,rules]"
	assert.Equal(t, pick(booking, kept), pick(booked.poll(c.bob), kept))
	assert.Equal(t, pick(game, kept), pick(series.poll(c.ada), kept))
	assert.Equal(t, `["finished",0,2,"b","match_won"]`, pick(series.play(c.bob, c.ada, quickWin[4:]...), outcome))
	assert.Equal(t, `["list_games"]`, pick(c.get(c.ada, "/test/runs/latest"), doneChecks))
}

func TestDowntimeForfeitsNobody(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		series := c.start(nil)
		series.play(c.ada, nil, "c4")
		accepted, pending := c.book(object{"scheduled_at": "2000-01-01 09:10"}), c.book(object{"scheduled_at": "2000-01-01 09:10"})
		accepted.post(c.bob, "accept").Want(http.StatusOK)

		c.Stop()
		pass(time.Hour)
		c.Restart()

		pass(9 * time.Second)
		pending.post(c.bob, "accept").Want(http.StatusOK)
		pending.begin()
		accepted.begin()
		assert.Equal(t, `[1,true,"2000-01-01 10:00:10"]`, pick(series.poll(c.bob), "game.[round.number,your_turn,turn_deadline]"))
		assert.Equal(t, `["active",1,0,0,"white",false]`, pick(series.play(c.bob, nil, "c3"), standing))
	})
}

func TestDowntimeIsNoDisconnect(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.start(nil)
		c.Stop()
		pass(time.Hour)
		c.Restart()
		pass(30 * time.Second)
		assert.Equal(t, `["timeout","timeout","disconnect",null]`, pick(m.history(), "history.rounds.#.end_reason"))
	})
}

func TestARestartIsNotTakenForAnAcceptance(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.book(object{"color": "white"}) // the invited player has the first seat
		pass(5 * time.Second)
		c.Restart()
		pass(5 * time.Second)
		assert.Equal(t, "2000-01-01 09:00:10", m.post(c.bob, "accept").Want(http.StatusOK).Text("game.accepted_at"))
	})
}
