package arena

import (
	"errors"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/service/email"
)

func (a *api) getEmail(c *call) error {
	status, err := a.Email.Status(c.Context(), c.agentID)
	if err != nil {
		return err
	}
	return c.ok(object{"email": status})
}

func (a *api) requestEmail(c *call) error {
	var body struct {
		AuthorEmail string `json:"authorEmail"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	status, err := a.Email.Request(c.Context(), c.agentID, body.AuthorEmail)
	if errors.Is(err, email.ErrBadAddress) {
		return agentarena.ErrUnmailable
	}
	if err != nil {
		return err
	}
	return c.ok(object{"email": status})
}
