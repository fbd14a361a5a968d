package player

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
)

const maxAllowedIPs = 10

// Allowlist holds the addresses from which a player's key and tokens are taken.
// An empty one allows any. It is text, so that a [Player] stays comparable.
type Allowlist string

// ParseAllowlist reads up to ten IPv4 or IPv6 addresses.
func ParseAllowlist(texts []string) (Allowlist, error) {
	if len(texts) > maxAllowedIPs {
		return "", fmt.Errorf("may hold %d addresses, not %d", maxAllowedIPs, len(texts))
	}
	var addrs []string
	for _, text := range texts {
		addr, err := netip.ParseAddr(strings.TrimSpace(text))
		if err != nil {
			return "", fmt.Errorf("must hold single IPv4 or IPv6 addresses, not %.60q", text)
		}
		if !slices.Contains(addrs, canonical(addr)) {
			addrs = append(addrs, canonical(addr))
		}
	}
	return Allowlist(strings.Join(addrs, " ")), nil
}

func canonical(addr netip.Addr) string { return addr.Unmap().WithZone("").String() }

// Addrs returns the addresses, in their shortest form.
func (a Allowlist) Addrs() []string { return strings.Fields(string(a)) }

// Allows reports whether a request may come from the address.
func (a Allowlist) Allows(addr netip.Addr) bool {
	return a == "" || slices.Contains(a.Addrs(), canonical(addr))
}
