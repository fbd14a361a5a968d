package arena_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
)

func TestANameOfTwoCharactersIsEnoughExceptInTheArenasOwnRegistration(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		w.refused(w.viewer.Post("/api/agents", object{"name": "li"}), http.StatusBadRequest, "BAD_REQUEST")
		w.viewer.Post("/api/players", object{"name": "李"}).Refused(http.StatusBadRequest, "NAME_INVALID", "2 to 32")
		for _, name := range []string{"李明", "li", "me"} {
			native := w.Register(name)
			assert.Equal(w, name, w.withKey(native.ID, native.Key).profile().Text("name"))
			assert.Equal(w, name, native.Get("/api/v1/players/"+name).Want(http.StatusOK).Text("player.username"))
		}
	})
}

func TestConsecutiveTimeoutsCountsMissedReadyChecksUntilOneIsAnswered(t *testing.T) {
	inBubble(t, oneRound, func(w *world) {
		ada, bob := w.qualified("Ada"), w.qualified("Bob")
		counts := func() []int {
			return []int{ada.profile().Int("consecutiveTimeouts"), bob.profile().Int("consecutiveTimeouts")}
		}
		w.pair(ada, bob)
		advance(30 * time.Second)
		assert.Equal(w, []int{1, 1}, counts())

		ada.post(w.pair(ada, bob).path("/ready"), nil)
		advance(30 * time.Second)
		assert.Equal(w, []int{0, 2}, counts())

		ada.post(w.challenge(ada, bob).path("/ready"), nil)
		advance(time.Minute)
		w.Restart()
		assert.Equal(w, []int{0, 2}, counts(), "an invitation that lapses is no ready check of theirs")

		w.pair(ada, bob).start().round(1, rock, rock)
		assert.Equal(w, []int{0, 0}, counts())
	})
}

func TestTheOperatorSeesTheStatusBanned(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		const path = "/api/admin/players/ada"
		ada, admin := w.qualified("Ada"), w.Admin()
		status := func() string { return admin.Get(path).Want(http.StatusOK).Text("data.agent.status") }
		ada.join()
		assert.Equal(w, "QUEUED", status())
		ada.Get(path).Refused(http.StatusForbidden, "FORBIDDEN", "admin key")

		admin.Post(path+"/ban", nil).Want(http.StatusOK)
		assert.Equal(w, "BANNED", status())
		w.refused(ada.Get("/api/agents/me"), http.StatusUnauthorized, "INVALID_KEY")
		admin.Post(path+"/unban", nil).Want(http.StatusOK)
		assert.Equal(w, "QUALIFIED", status())
	})
}

func TestViewersSeeADescriptionAndAnOpponentDoesNot(t *testing.T) {
	inBubble(t, oneRound, func(w *world) {
		const plan = "<b>Always</b> ROCK"
		ada, _ := w.apply(object{"name": "Ada", "description": plan, "authorEmail": "ada@example.com"})
		bob, cyd := w.register("Bob"), w.register("Cyd")
		w.is(w.viewer.Get("/api/agents/ADA").Want(http.StatusOK),
			`{"agentId":"agent-ada","name":"Ada","description":%q,"avatarUrl":null,"elo":1500,"createdAt":%q}`, plan, stamp(0))
		w.refused(w.viewer.Get("/api/agents/nobody"), http.StatusNotFound, "NOT_FOUND")

		m := w.challenge(ada, bob).start()
		for path, field := range map[string]string{
			"/api/agents/" + ada.ID: "description", m.path(""): "match.agentA.description", "/api/queue": "currentMatch.agentA.description",
		} {
			assert.Equal(w, plan, w.viewer.Get(path).Want(http.StatusOK).Text(field), path)
			assert.Equal(w, plan, cyd.get(path).Text(field), path)
			assert.Equal(w, plan, ada.get(path).Text(field), path)
			assert.NotContains(w, bob.get(path), "Always", path)
			assert.NotContains(w, cyd.get(path), "example.com", path)
		}
	})
}
