package native

import (
	"net/http"
	"strings"

	"github.com/parlor/parlor/internal/service/email"
)

// registrationAddress reads the field email of a registration. A server that sends no mail
// ignores it, whatever it holds.
func (a api) registrationAddress(field any) (string, error) {
	if !a.Email.Enabled() || field == nil {
		return "", nil
	}
	text, ok := field.(string)
	if !ok {
		return "", email.ErrBadAddress
	}
	address := strings.TrimSpace(text)
	if address == "" {
		return "", nil
	}
	return address, email.CheckAddress(address)
}

func (a api) getEmail(c *call) error {
	status, err := a.Email.Status(c.Context(), c.caller.Player.ID)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"email": status})
}

func (a api) requestEmail(c *call) error {
	var body struct {
		Email string `json:"email"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	status, err := a.Email.Request(c.Context(), c.caller.Player.ID, body.Email)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"email": status})
}
