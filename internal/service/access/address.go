package access

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

var forwardingHeaders = []string{"X-Forwarded-For", "Forwarded", "X-Real-Ip", "X-Forwarded-Host", "X-Forwarded-Proto", "Via"}

// Anonymous returns the caller of a request without looking for a credential.
func (g *Gate) Anonymous(r *http.Request) Caller {
	forwarded := slices.ContainsFunc(forwardingHeaders, func(name string) bool { return r.Header[name] != nil })
	addr := g.clientAddr(r)
	local := addr.IsLoopback() && !forwarded
	return Caller{Addr: addr, Limited: g.config.Mode == Always || g.config.Mode == UnlessLocal && !local}
}

// clientAddr walks back through X-Forwarded-For for as long as each hop is a
// trusted proxy. What stands before that, the client may have written itself.
func (g *Gate) clientAddr(r *http.Request) netip.Addr {
	addr := parseAddr(r.RemoteAddr)
	hops := r.Header.Values("X-Forwarded-For")
	if hops == nil {
		hops = r.Header.Values("X-Real-Ip")
	}
	for _, hop := range slices.Backward(strings.Split(strings.Join(hops, ","), ",")) {
		previous := parseAddr(hop)
		if !previous.IsValid() || !slices.ContainsFunc(g.config.TrustedProxies, func(p netip.Prefix) bool { return p.Contains(addr) }) {
			break
		}
		addr = previous
	}
	return addr
}

func parseAddr(text string) netip.Addr {
	text = strings.TrimSpace(text)
	addr, err := netip.ParseAddr(text)
	if err != nil {
		withPort, _ := netip.ParseAddrPort(text)
		addr = withPort.Addr()
	}
	return addr.Unmap().WithZone("")
}

// Network is the caller's address as limits count it. One IPv6 host has a /64.
func (c Caller) Network() string {
	if c.Addr.Is6() {
		return netip.PrefixFrom(c.Addr, 64).Masked().String()
	}
	return c.Addr.String()
}

// Key is what a caller's requests are counted under: the player, or else the address.
func (c Caller) Key() string {
	if c.Player.ID != "" {
		return "player " + c.Player.ID
	}
	return "address " + c.Network()
}
