package cli

import (
	"cmp"
	"fmt"
	"io"
	"net"
	"path/filepath"

	"github.com/parlor/parlor/internal/service/access"
)

// Banner is what "parlor serve" says once it listens.
type Banner struct {
	Scheme    string // "http" or "https"
	Addr      *net.TCPAddr
	PublicURL string
	Data      string
	Limits    access.Mode
}

// Print says, with one write, where the server listens and what to try first. The
// machine's addresses are shown if it listens on all of them and has no public URL.
func (b Banner) Print(w io.Writer) { b.print(w, networkAddresses) }

func (b Banner) print(w io.Writer, machineAddresses func() []net.IP) {
	listening := b.Scheme + "://" + b.Addr.String()
	local, network := listening, ""
	if b.Addr.IP.IsUnspecified() {
		listening += " (every address of this machine)"
		local = fmt.Sprint(b.Scheme, "://localhost:", b.Addr.Port)
	}
	if b.Addr.IP.IsUnspecified() && b.PublicURL == "" {
		for _, ip := range machineAddresses() {
			network += fmt.Sprintf("  network: %s://%s:%d/\n", b.Scheme, ip, b.Addr.Port)
		}
	}
	base := cmp.Or(b.PublicURL, local)
	data, err := filepath.Abs(b.Data)
	if err != nil {
		data = b.Data
	}
	limits := map[access.Mode]string{
		access.Always: "on", access.Never: "off", access.UnlessLocal: "off (auto: local use only; forwarded requests are limited)",
	}
	fmt.Fprintf(w, `Parlor %s is listening on %s
  data:    %s
  limits:  %s
  watch:   %s/
%s  play:    %s bot --server %s --game tic_tac_toe --against house:random
`, Version(), listening, data, limits[b.Limits], base, network, Program(), base)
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
