package native

import (
	"cmp"
	"net/http"

	"github.com/parlor/parlor/wsproto"
)

// defaultGame is for clients from before the protocol had more than one.
const defaultGame = "gomoku"

func (a api) startMatch(c *call) error {
	var body struct {
		GameID string `json:"gameId"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	ticket, err := a.Queue.Poll(c.Context(), c.caller.Player, cmp.Or(body.GameID, defaultGame), c.caller.Limited)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"ticket": ticket})
}

func (a api) cancelMatch(c *call) error {
	var body struct {
		TicketID string `json:"ticketId"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	if body.TicketID == "" {
		return wsproto.Errorf(wsproto.CodeMalformed, "ticketId is required")
	}
	if err := a.Queue.Cancel(c.Context(), c.caller.Player.ID, body.TicketID); err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"cancelled": true})
}
