package native

import (
	"cmp"
	"net/http"

	"github.com/parlor/parlor/internal/service/collusion"
	"github.com/parlor/parlor/internal/service/decode"
)

func (a api) listFlags(c *call) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	status := cmp.Or(collusion.Status(c.URL.Query().Get("status")), collusion.Open)
	switch status {
	case collusion.Open, collusion.Dismissed, collusion.TakenBack:
	case "all":
		status = ""
	default:
		return decode.BadField("status", "must be open, dismissed, taken_back or all")
	}
	flags, more, err := a.Collusion.Flags(c.Context(), status, query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"flags": flags, "more": more})
}

func (a api) decideFlag(decision collusion.Status) handler {
	return func(c *call) error {
		flag, err := a.Collusion.Decide(c.Context(), c.param("id"), decision)
		if err != nil {
			return err
		}
		return c.answer(http.StatusOK, object{"flag": flag})
	}
}
