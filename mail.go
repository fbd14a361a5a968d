package parlor

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/mail"
	"net/url"
	"strings"

	"github.com/parlor/parlor/internal/service/email"
)

// MailConfig holds the settings of email verification.
type MailConfig struct {
	SMTP                 string `name:"smtp" placeholder:"URL" help:"Verify email addresses by a link sent through this relay: smtp://user:password@host:587 for STARTTLS, or smtps://."`
	SMTPFrom             string `name:"smtp-from" placeholder:"ADDRESS" help:"Sender of that mail, such as 'Games <games@example.com>'. Default: parlor@ and the host of --public-url."`
	SMTPPerHour          int    `name:"smtp-per-hour" default:"200" help:"Mails that the whole server may send in an hour."`
	RequireVerifiedEmail bool   `help:"Let only players with a verified address into rated matches. Needs --smtp."`
}

// mail reads the settings of email verification.
func (c *Config) mail() (email.Config, error) {
	relayURL := strings.TrimSpace(c.SMTP)
	switch {
	case relayURL == "" && c.RequireVerifiedEmail:
		return email.Config{}, errors.New("--require-verified-email needs --smtp, since nobody could verify an address without mail")
	case relayURL == "":
		return email.Config{}, nil
	case c.SMTPPerHour < 0:
		return email.Config{}, fmt.Errorf("--smtp-per-hour must be positive, and is %d", c.SMTPPerHour)
	}
	from, err := mail.ParseAddress(cmp.Or(strings.TrimSpace(c.SMTPFrom), defaultSender(c.PublicURL)))
	if err != nil {
		return email.Config{}, fmt.Errorf("--smtp-from must be like games@example.com or 'Games <games@example.com>', not %q", c.SMTPFrom)
	}
	relay, err := email.ParseRelay(relayURL, from)
	if err != nil {
		return email.Config{}, fmt.Errorf("--smtp %w", err)
	}
	return email.Config{Relay: relay, BaseURL: c.PublicURL, PerHour: c.SMTPPerHour, Required: c.RequireVerifiedEmail}, nil
}

// localURL returns the URL of a server that only this machine can reach, and otherwise "".
func (c *Config) localURL(addr *net.TCPAddr) string {
	switch {
	case !addr.IP.IsLoopback(), len(c.TrustedProxy) > 0:
		return ""
	case c.TLSCert != "":
		return "https://" + addr.String()
	default:
		return "http://" + addr.String()
	}
}

func defaultSender(publicURL string) string {
	host := "localhost"
	if base, err := url.Parse(publicURL); err == nil && net.ParseIP(base.Hostname()) == nil {
		host = cmp.Or(base.Hostname(), host)
	}
	return "Parlor <parlor@" + host + ">"
}
