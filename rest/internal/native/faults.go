package native

import (
	"net/http"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func (a api) reportFault(c *call) error {
	var fault wsproto.Fault
	if err := c.read(&fault); err != nil {
		return err
	}
	report, err := a.Faults.Report(c.Context(), c.param("id"), c.caller.Player.ID, fault)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"fault": report})
}

// resign stores the fault first, so that whoever sees the result can also read its cause.
func (a api) resign(c *call) error {
	var body struct {
		Fault *wsproto.Fault `json:"fault"`
	}
	// This route has always taken any body, so one that is not JSON and has no fault is ignored.
	err := c.read(&body)
	if err != nil && (body.Fault != nil || wsproto.CodeOf(err) != wsproto.CodeMalformed) {
		return err
	}
	if body.Fault != nil {
		if _, err := a.Faults.Report(c.Context(), c.param("id"), c.caller.Player.ID, *body.Fault); err != nil {
			return err
		}
	}
	return a.do(c, room.Command{Verb: room.Resign, RoomID: c.param("id")})
}
