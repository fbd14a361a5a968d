package reversiclub

import (
	"context"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// TimeoutStore keeps the name of each timeout, "timeout" or "disconnect", by the
// sequence of its event.
type TimeoutStore interface {
	// TimeoutName returns "" for a timeout that has no name yet.
	TimeoutName(ctx context.Context, roomID string, sequence int) (string, error)
	// NameTimeout keeps the first name that it is given, and returns that one.
	NameTimeout(roomID string, sequence int, name string) (string, error)
}

// watchTimeouts names each timeout as it happens, before the player can come back
// and so hide that they were gone.
func (c *Club) watchTimeouts(ctx context.Context, feed *room.Feed) {
	for since := 0; ; {
		timeout, err := feed.NextTimeout(ctx, since)
		if err != nil {
			return
		}
		since = timeout.Sequence
		if _, err := c.nameTimeout(ctx, timeout); err != nil && ctx.Err() == nil {
			c.Logger.Warn("cannot name a timeout; its first reader will", "room", feed.Header().ID, "error", err)
		}
	}
}

// nameTimeout tells a disconnect from a plain timeout. Whoever asks first decides,
// and the name is stored before anybody sees it, so it never changes.
func (c *Club) nameTimeout(ctx context.Context, e wsproto.Event) (string, error) {
	late := decode.Trusted[wsproto.Actor](e.Payload)
	name, err := c.Store.TimeoutName(ctx, late.RoomID, e.Sequence)
	if name != "" || err != nil {
		return name, err
	}
	// Silence counts only since the server started, and since its last outage.
	unseen := min(e.At.Sub(c.Presence.LastSeen(late.PlayerID)), e.At.Sub(c.openedAt), e.At.Sub(c.Outages.LastEnd()))
	name = engine.ReasonTimeout
	if unseen >= ReadyTTL && !strings.HasPrefix(late.PlayerID, housebot.Prefix) {
		name = ReasonDisconnect
	}
	return c.Store.NameTimeout(late.RoomID, e.Sequence, name)
}
