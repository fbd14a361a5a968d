package access

import (
	"net/netip"

	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/wsproto"
)

func checkAddr(allowed player.Allowlist, addr netip.Addr) error {
	if allowed.Allows(addr) {
		return nil
	}
	return wsproto.Errorf(wsproto.CodeForbidden, "the player's allowedIps do not include this address, %s", addr)
}

// SetAllowedIPs limits where a player may call from, on every API, and ends the
// sockets and streams that they hold from anywhere else.
func (g *Gate) SetAllowedIPs(playerID string, allowed player.Allowlist) error {
	if err := g.config.Players.SetAllowedIPs(playerID, allowed); err != nil {
		return err
	}
	g.endSessions(playerID, func(s *session) error { return checkAddr(allowed, s.addr) })
	g.announce(playerID)
	return nil
}
