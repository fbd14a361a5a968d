package parlor

import (
	"cmp"
	"fmt"
	"io"
	"net"
	"path/filepath"

	"github.com/parlor/parlor/internal/cli"
	"github.com/parlor/parlor/internal/service/access"
)

// greet prints, with one write, where the server listens and what to try first. The
// machine's addresses are shown if it listens on all of them and has no public URL.
func (c *Config) greet(w io.Writer, addr *net.TCPAddr, machine []net.IP) {
	scheme := "http://"
	if c.TLSCert != "" {
		scheme = "https://"
	}
	listening := scheme + addr.String()
	local, network := listening, ""
	if addr.IP.IsUnspecified() {
		listening += " (every address of this machine)"
		local = fmt.Sprint(scheme, "localhost:", addr.Port)
	}
	if addr.IP.IsUnspecified() && c.PublicURL == "" {
		for _, ip := range machine {
			network += fmt.Sprintf("  network: %s%s:%d/\n", scheme, ip, addr.Port)
		}
	}
	base := cmp.Or(c.PublicURL, local)
	data, err := filepath.Abs(c.Data)
	if err != nil {
		data = c.Data
	}
	limits := map[access.Mode]string{
		access.Always: "on", access.Never: "off", access.UnlessLocal: "off (auto: local use only; forwarded requests are limited)",
	}
	fmt.Fprintf(w, `Parlor %s is listening on %s
  data:    %s
  limits:  %s
  watch:   %s/
%s  play:    %s bot --server %s --game tic_tac_toe --against house:random
`, cli.Version(), listening, data, limits[c.limitMode()], base, network, cli.Program(), base)
}

// networkAddresses lists the IPv4 addresses at which other devices may reach this machine.
// They are only a hint, so those that cannot be read are left out.
func networkAddresses() (addresses []net.IP) {
	interfaces, _ := net.Interfaces()
	for _, each := range interfaces {
		if each.Flags&net.FlagRunning == 0 {
			continue
		}
		assigned, _ := each.Addrs()
		for _, addr := range assigned {
			if network, ok := addr.(*net.IPNet); ok && network.IP.To4() != nil && network.IP.IsGlobalUnicast() {
				addresses = append(addresses, network.IP)
			}
		}
	}
	return addresses
}
