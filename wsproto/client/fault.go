package client

import (
	"context"
	"net/http"
	"net/url"

	"github.com/parlor/parlor/wsproto"
)

// ReportFault tells the server why the bot failed in a room, as when it missed a
// deadline. It changes nothing in the match, which may be over. To give up a match as
// well, use a [Resignation].
func (c *Client) ReportFault(ctx context.Context, roomID string, fault wsproto.Fault) error {
	return c.Call(ctx, http.MethodPost, "/api/rooms/"+url.PathEscape(roomID)+"/fault", fault, nil)
}
