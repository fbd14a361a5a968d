package cli

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// exactID marks the rest of a reference to a player as an id, as it does on the server.
const exactID = "id:"

// objectionTo returns why a player's challenges are not wanted, or "" if they are.
func (c *botCommand) objectionTo(ctx context.Context, api *client.Client, challengerID string) string {
	if c.Accept {
		return ""
	}
	objection := "--accept or --accept-from would take it"
	for _, who := range c.AcceptFrom {
		who = strings.TrimSpace(who)
		// A word may be one player's id and another's name, and either may have come since the bot began.
		var rivalID string
		switch {
		case who == exactID+challengerID:
			return ""
		case who == challengerID:
			rivalID = player.IDOf(who)
		case player.IDOf(who) == challengerID:
			rivalID = who
		default:
			continue
		}
		err := api.Call(ctx, http.MethodGet, "/api/players/"+url.PathEscape(exactID+rivalID), nil, nil)
		switch {
		case wsproto.CodeOf(err) == wsproto.CodePlayerNotFound:
			return ""
		case err != nil:
			objection = fmt.Sprintf("the server did not say who %s is: %v", who, err)
		default:
			objection = fmt.Sprintf("%s means two players, so give --accept-from %s or %s", who, exactID+challengerID, exactID+rivalID)
		}
	}
	return objection
}
