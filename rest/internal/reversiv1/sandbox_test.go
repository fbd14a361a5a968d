package reversiv1_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
)

const doneChecks = "test.checks.#(done==true)#.id"

func (c *club) startTest() match {
	c.t.Helper()
	return c.match(c.ada.Post("/api/v1/test/start", nil).Want(http.StatusOK).Text("test.match_id"))
}

func (c *club) checklist(run string) string {
	c.t.Helper()
	return pick(c.get(c.ada, "/test/runs/"+run), "[test.status,"+doneChecks+"]")
}

func TestSandboxTicksEachStepAndCountsNowhere(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.startTest()
		c.checklist("latest")
		c.checklist(m.id)
		c.get(c.ada, m.path+"/live")
		c.get(c.bob, "/test/ping")
		assert.Equal(t, "[[],[]]", pick(c.public("/schedule"), "schedule.[live,scheduled]"))
		other := c.start(nil)
		other.poll(c.ada)
		other.play(c.ada, nil, "c4")
		assert.Equal(t, `["running",[]]`, c.checklist("latest"), "watching the checklist, and other matches, tick nothing")
		c.bob.Post("/api/rooms/"+other.id+"/resign", nil).Want(http.StatusOK)
		c.bob.Get("/api/v1/test/runs/" + m.id).Want(http.StatusNotFound)

		c.get(c.ada, "/test/ping")
		assert.Equal(t, `["running",["ping"]]`, c.checklist("latest"))
		assert.Equal(t, m.id, c.get(c.ada, "/games").Text(`games.#(status=="scheduled").id`))
		c.get(c.ada, m.path+"/rules")
		m.poll(c.ada)
		m.move(c.ada, "a1").Want(http.StatusBadRequest)
		assert.Equal(t, `["running",["ping","list_games","rules"]]`, c.checklist("latest"))
		assert.Equal(t, "[]", pick(c.Stranger().Get("/api/schedule").Body, "data.live"))
		m.poll(c.ada)
		m.play(c.ada, nil, "c4")
		c.Restart()
		assert.Equal(t, `["running",["ping","list_games","rules","poll","move"]]`, c.checklist("latest"))
		assert.Equal(t, "normal", m.playOut(c.ada).Text("game.end_reason"))
		pass(2 * time.Hour)
		assert.Equal(t, `["passed",["ping","list_games","rules","poll","move","finished"]]`, c.checklist(m.id))

		onlyOther := `["` + other.id + `"]`
		assert.Equal(t, "[1,1,"+onlyOther+"]", pick(c.public("/players/ada"), "player.[matches.played,rounds.played,recent_matches.#.id]"))
		assert.Equal(t, "[1,1]", pick(c.public("/ranking"), "ranking.#.matches_played"))
		assert.Equal(t, onlyOther, pick(c.public("/schedule"), "schedule.recent.#.id"))
		assert.Equal(t, onlyOther, pick(c.Stranger().Get("/api/schedule").Body, "data.recent.#.roomId"))
		assert.Equal(t, `["bob"]`, pick(c.get(c.ada, "/users/opponents"), "opponents.#.username"))
	})
}

func TestSandboxFailsOnceItCannotBePassed(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		c.get(c.ada, "/test/ping")
		replaced := c.startTest()
		assert.Equal(t, `["running",["ping"]]`, c.checklist("latest"), "a ping just before the start counts")
		missed := c.startTest()
		assert.Equal(t, `["failed",["ping"]]`, c.checklist(replaced.id))
		pass(9 * time.Minute)
		assert.Equal(t, `["running",[]]`, c.checklist("latest"))
		pass(time.Minute)
		assert.Equal(t, `["failed",[]]`, c.checklist(missed.id))

		abandoned := c.startTest()
		abandoned.poll(c.ada)
		abandoned.play(c.ada, nil, "c4")
		pass(time.Hour)
		abandoned.poll(c.ada)
		assert.Equal(t, `["failed",["move"]]`, c.checklist("latest"))
	})
}
