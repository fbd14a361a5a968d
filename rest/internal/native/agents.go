package native

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/wsproto"
)

// agentsAPI is the part of the admin's routes that reads the Agent Arena's state.
type agentsAPI struct {
	api
	agents *agentarena.Service
}

// MountAgents adds the route by which the admin looks at a player.
func MountAgents(r chi.Router, services *service.Set, agents *agentarena.Service) {
	a := agentsAPI{api{Set: services}, agents}
	r.Get("/api/admin/players/{id}", a.forAdmin(a.showPlayer))
}

func (a agentsAPI) showPlayer(c *call) error {
	p, err := a.Players.Resolve(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	now, err := a.agents.Situation(c.Context(), p.ID)
	if err != nil {
		return err
	}
	if p.Banned {
		now.Status = agentarena.Banned
	}
	return c.answer(http.StatusOK, object{"player": accessOf(p), "agent": object{
		"status": now.Status, "description": now.Profile.Description,
		"consecutiveTimeouts": now.Conduct.Timeouts, "consecutiveQualFails": now.Qualification.Failures,
		"queueBanUntil": wsproto.TimeOf(now.Conduct.BanUntil),
	}})
}
