package access

import (
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

var forwardingHeaders = []string{"X-Forwarded-For", "Forwarded", "X-Real-Ip", "X-Forwarded-Host", "X-Forwarded-Proto", "Via"}

// Anonymous returns the caller of a request without looking for a credential.
func (g *Gate) Anonymous(r *http.Request) Caller {
	addr := g.clientAddr(r)
	limited := g.config.Mode == Always || g.config.Mode == UnlessLocal && !isLocal(r, addr)
	return Caller{Addr: addr, Limited: limited}
}

// isLocal reports whether a request was made on this machine, and meant for it. A tunnel
// or a proxy also connects from a loopback address, and so does a browser that shows a
// page whose domain has been pointed at 127.0.0.1. The Host header gives those away.
func isLocal(r *http.Request, addr netip.Addr) bool {
	forwarded := slices.ContainsFunc(forwardingHeaders, func(name string) bool { return r.Header[name] != nil })
	return addr.IsLoopback() && !forwarded && isLoopbackHost(r.Host)
}

func isLoopbackHost(hostPort string) bool {
	host := strings.TrimSuffix(strings.ToLower((&url.URL{Host: hostPort}).Hostname()), ".")
	return host == "localhost" || strings.HasSuffix(host, ".localhost") || parseAddr(host).IsLoopback()
}

// clientAddr returns the address of the nearest peer that is not a trusted proxy. Each
// proxy appends its own peer to the header, so the list is read from the end. Entries
// before the first untrusted one may have been written by the client.
func (g *Gate) clientAddr(r *http.Request) netip.Addr {
	addr := parseAddr(r.RemoteAddr)
	for _, hop := range slices.Backward(g.forwardedHops(r)) {
		previous := parseAddr(hop)
		if !previous.IsValid() || !slices.ContainsFunc(g.config.TrustedProxies, func(p netip.Prefix) bool { return p.Contains(addr) }) {
			break
		}
		addr = previous
	}
	return addr
}

// forwardedHops lists the addresses in the header that names the client, the farthest first.
func (g *Gate) forwardedHops(r *http.Request) []string {
	header := g.config.ClientIPHeader
	if header == "" {
		header = "X-Forwarded-For"
		if r.Header[header] == nil {
			header = "X-Real-Ip"
		}
	}
	hops := strings.Split(strings.Join(r.Header.Values(header), ","), ",")
	if strings.EqualFold(header, "Forwarded") {
		for i, element := range hops {
			hops[i] = forwardedFor(element)
		}
	}
	return hops
}

// forwardedFor returns the address in one element of a Forwarded header (RFC 7239), such
// as `for="[2001:db8::1]";proto=https`.
func forwardedFor(element string) string {
	for pair := range strings.SplitSeq(element, ";") {
		name, value, _ := strings.Cut(strings.TrimSpace(pair), "=")
		if strings.EqualFold(name, "for") {
			return (&url.URL{Host: strings.Trim(value, `"`)}).Hostname()
		}
	}
	return ""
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

// Network is the caller's address as limits count it. An IPv6 address counts as its /64,
// because one host usually has all of that.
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
