package native

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/player"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/room"
)

// MountAdmin adds the operator's routes.
func MountAdmin(r chi.Router, services *service.Set) {
	a := api{services}
	r.Post("/api/admin/players/{id}/ban", a.forAdmin(a.changePlayer(a.setBanned(true))))
	r.Post("/api/admin/players/{id}/unban", a.forAdmin(a.changePlayer(a.setBanned(false))))
	r.Post("/api/admin/players/{id}/clear-allowed-ips", a.forAdmin(a.changePlayer(a.clearAllowedIPs)))
	r.Post("/api/admin/rooms/{id}/abort", a.forAdmin(a.abortRoom))
}

// forAdmin also logs what was done.
func (a api) forAdmin(handle handler) http.HandlerFunc {
	return a.public(func(c *call) error {
		if err := c.requireAdmin(); err != nil {
			return err
		}
		err := handle(c)
		if err == nil {
			a.Logger.Info("the admin acted", "path", c.URL.Path, "from", c.caller.Addr)
		}
		return err
	})
}

// changePlayer answers with the player's access as the change has left it.
func (a api) changePlayer(change func(player.Player) error) handler {
	return func(c *call) error {
		p, err := a.Players.Find(c.Context(), c.param("id"))
		if err == nil {
			err = change(p)
		}
		if err == nil {
			p, err = a.Players.Find(c.Context(), p.ID)
		}
		if err != nil {
			return err
		}
		return c.answer(http.StatusOK, object{"player": object{
			"playerId": p.ID, "name": p.Name, "banned": p.Banned, "allowedIps": p.AllowedIPs.Addrs(),
		}})
	}
}

func (a api) setBanned(banned bool) func(player.Player) error {
	return func(p player.Player) error { return a.Players.SetBanned(p, banned) }
}

func (a api) clearAllowedIPs(p player.Player) error { return a.Gate.SetAllowedIPs(p.ID, "") }

func (a api) abortRoom(c *call) error {
	return a.do(c, room.Command{Verb: room.Abort, RoomID: c.param("id"), Text: "the operator ended the match"})
}
