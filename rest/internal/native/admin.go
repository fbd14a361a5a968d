package native

import (
	"net/http"

	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/room"
)

// changePlayer answers with the player's access as the change has left it.
func (a api) changePlayer(change func(player.Player) error) handler {
	return func(c *call) error {
		p, err := a.Players.Resolve(c.Context(), c.param("id"))
		if err == nil {
			err = change(p)
		}
		if err == nil {
			p, err = a.Players.ByID(c.Context(), p.ID)
		}
		if err != nil {
			return err
		}
		return c.answer(http.StatusOK, object{"player": accessOf(p)})
	}
}

func accessOf(p player.Player) object {
	return object{"playerId": p.ID, "name": p.Name, "banned": p.Banned, "allowedIps": p.AllowedIPs.Addrs()}
}

func (a api) setBanned(banned bool) func(player.Player) error {
	return func(p player.Player) error { return a.Players.SetBanned(p, banned) }
}

func (a api) clearAllowedIPs(p player.Player) error { return a.Gate.SetAllowedIPs(p.ID, "") }

func (a api) abortRoom(c *call) error {
	return a.do(c, room.Command{Verb: room.Abort, RoomID: c.param("id"), Text: "the operator ended the match"})
}
