package cli

import (
	"net"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAServerOnEveryAddressSaysSoAndWhereOtherDevicesReachIt(t *testing.T) {
	printed := func(banner Banner, ip net.IP) string {
		var text strings.Builder
		banner.Scheme, banner.Addr = "http", &net.TCPAddr{IP: ip, Port: 3000}
		banner.print(&text, func() []net.IP { return []net.IP{net.IPv4(192, 168, 1, 20), net.IPv4(10, 8, 0, 2)} })
		return text.String()
	}
	open := printed(Banner{}, net.IPv6unspecified)
	assert.Contains(t, open, "listening on http://[::]:3000 (every address of this machine)\n")
	assert.Contains(t, open, `
  watch:   http://localhost:3000/
  network: http://192.168.1.20:3000/
  network: http://10.8.0.2:3000/
  play:    `)

	public := printed(Banner{PublicURL: "https://games.example"}, net.IPv4zero)
	assert.Contains(t, public, "every address")
	assert.NotContains(t, public, "network:")

	assert.NotRegexp(t, "every address|network:", printed(Banner{}, net.IPv4(127, 0, 0, 1)))
}
