package email

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/mail"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	gomail "github.com/wneessen/go-mail"

	"github.com/parlor/parlor/internal/lib/outbox"
)

// defaultPorts are those for submitting mail, by scheme.
var defaultPorts = map[string]string{"smtp": "587", "smtps": "465"}

// Relay is the SMTP server that takes this server's mail. It is safe for concurrent use.
type Relay struct {
	host           string
	port           int
	user, password string
	from           *mail.Address
	// implicitTLS is set for smtps, which has no STARTTLS.
	implicitTLS bool
	startTLS    gomail.TLSPolicy
	tls         *tls.Config
	// local is set for a relay on this machine, which may be sent the password without TLS.
	local bool
}

// ParseRelay reads a URL such as smtp://user:password@host:587. Its errors quote no part of
// the URL, because a password with an unescaped character could end up in any part.
func ParseRelay(text string, from *mail.Address) (*Relay, error) {
	u, err := url.Parse(text)
	if err != nil || defaultPorts[u.Scheme] == "" || u.Hostname() == "" || strings.Trim(u.Path, "/") != "" || u.Fragment != "" {
		return nil, errors.New("must be like smtp://user:password@host:587 or smtps://user:password@host, " +
			"with any of / ? # % in the user or password percent-encoded")
	}
	port, err := strconv.ParseUint(cmp.Or(u.Port(), defaultPorts[u.Scheme]), 10, 16)
	if err != nil || port == 0 {
		return nil, errors.New("must have a port from 1 to 65535")
	}
	r := &Relay{
		host: u.Hostname(), port: int(port), user: u.User.Username(), from: from, implicitTLS: u.Scheme == "smtps",
		tls: &tls.Config{ServerName: u.Hostname(), MinVersion: tls.VersionTLS12},
	}
	r.password, _ = u.User.Password()
	addr, _ := netip.ParseAddr(r.host)
	r.local = strings.EqualFold(r.host, "localhost") || addr.IsLoopback()
	plain := u.RawQuery == "starttls=off" && !r.implicitTLS
	switch {
	case u.RawQuery != "" && !plain:
		return nil, errors.New("takes no query but ?starttls=off, and that only with smtp://")
	case plain && r.user != "" && !r.local:
		return nil, errors.New("cannot have both ?starttls=off and a password, which would cross the network unencrypted")
	case plain, r.implicitTLS:
		r.startTLS = gomail.NoTLS
	case r.local:
		r.startTLS = gomail.TLSOpportunistic
	default:
		r.startTLS = gomail.TLSMandatory
	}
	return r, nil
}

// Send submits one mail of plain text, and gives up when ctx ends. Its error wraps
// [outbox.ErrRefused] if the relay has refused this mail for good. It holds no password,
// recipient or link, so that it can be logged.
func (r *Relay) Send(ctx context.Context, to, subject, text string) error {
	err := r.submit(ctx, to, subject, text)
	if err == nil {
		return nil
	}
	cause := r.redact(err.Error(), to)
	// A refusal before the mail itself, as of a wrong password, is for the operator to
	// mend, and so is worth another attempt.
	refusal, ok := errors.AsType[*gomail.SendError](err)
	switch {
	case ok && refusal.ErrorCode()/100 == 5:
		return fmt.Errorf("%w: %s", outbox.ErrRefused, cause)
	case ctx.Err() != nil:
		return fmt.Errorf("waiting for the relay: %w", context.Cause(ctx))
	default:
		return errors.New(cause)
	}
}

var linkCode = regexp.MustCompile(`(?i)` + LinkPath + `\w+`)

// redact takes the secrets out of an error, since a relay's reply may repeat whatever it was
// sent. It may give the address in lower case, and a spam filter may name the link that it blocks.
func (r *Relay) redact(cause, to string) string {
	cause = linkCode.ReplaceAllLiteralString(cause, LinkPath+"[code]")
	cause = regexp.MustCompile(`(?i)`+regexp.QuoteMeta(to)).ReplaceAllLiteralString(cause, "[recipient]")
	if r.password == "" {
		return cause
	}
	// The library quotes a reply as Go does, which escapes any " or \ in the password.
	quoted := strconv.Quote(r.password)
	return strings.NewReplacer(quoted[1:len(quoted)-1], "[password]", r.password, "[password]").Replace(cause)
}

func (r *Relay) submit(ctx context.Context, to, subject, text string) error {
	message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	message.FromMailAddress(r.from)
	message.ToMailAddress(&mail.Address{Address: to})
	message.Subject(subject)
	// The library's own id would tell every recipient the name of this machine.
	message.SetMessageIDWithValue(rand.Text() + r.from.Address[strings.LastIndex(r.from.Address, "@"):])
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(gomail.TypeTextPlain, text)

	// The library heeds a context only while it dials, and leaves the connection open
	// after some failures. Closing it when this context ends deals with both.
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	dial := func(dialing context.Context, network, _ string) (net.Conn, error) {
		// The address that the library offers lacks the brackets of an IPv6 host.
		conn, err := new(net.Dialer).DialContext(dialing, network, net.JoinHostPort(r.host, strconv.Itoa(r.port)))
		if err != nil {
			return nil, err
		}
		context.AfterFunc(ctx, func() { _ = conn.Close() })
		if r.implicitTLS {
			return tls.Client(conn, r.tls), nil
		}
		return conn, nil
	}
	client, err := gomail.NewClient(r.host, append(r.options(), gomail.WithDialContextFunc(dial))...)
	if err != nil {
		return err
	}
	err = client.DialAndSendWithContext(ctx, message)
	if message.IsDelivered() {
		return nil // only the goodbye can have failed
	}
	return err
}

func (r *Relay) options() []gomail.Option {
	options := []gomail.Option{
		gomail.WithPort(r.port), gomail.WithTLSPolicy(r.startTLS), gomail.WithTLSConfig(r.tls), gomail.WithTimeout(attemptTimeout),
	}
	if r.user == "" {
		return options
	}
	// The first pair refuses to send the password without TLS. The library waives that for only
	// three spellings of this machine's address, and not, for example, for 127.0.1.1.
	auth := gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlain, gomail.SMTPAuthLogin)
	if r.local {
		auth = gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlainNoEnc, gomail.SMTPAuthLoginNoEnc)
	}
	return append(options, gomail.WithUsername(r.user), gomail.WithPassword(r.password), auth)
}
