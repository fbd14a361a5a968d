package cli

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/parlor/parlor/internal/service/email"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const emailRoute = "/api/account/email"

// verifyEmail has a link sent to --email, unless that is verified or has a link that still
// works. So the flag can stay in a command that is run again and again. Only a wrong address
// is an error, since a bot can play many matches without a verified one.
func (a *botAccount) verifyEmail(ctx context.Context, api *client.Client, notes io.Writer) error {
	address := strings.TrimSpace(a.Email)
	if address == "" {
		return nil
	}
	var data struct{ Email email.Status }
	err := api.Call(ctx, http.MethodGet, emailRoute, nil, &data)
	if strings.EqualFold(data.Email.Address, address) {
		return nil
	}
	hasLink := data.Email.Pending == address && (data.Email.Delivery == email.Queued || data.Email.Delivery == email.Sent)
	if err == nil && !hasLink {
		err = api.Call(ctx, http.MethodPost, emailRoute, map[string]string{"email": address}, nil)
	}
	switch wsproto.CodeOf(err) {
	case wsproto.CodeNotFound:
		fmt.Fprintln(notes, "ignoring --email: this server verifies no addresses")
	case wsproto.CodeRateLimited:
		fmt.Fprintf(notes, "no link is sent to %s: %v\n", address, err)
	default:
		if err != nil {
			return fmt.Errorf("--email: %w", err)
		}
		fmt.Fprintf(notes, "to verify %s, open the link that is mailed to it\n", address)
	}
	return nil
}
