package agentarena

import (
	"crypto/rand"
	"errors"
	"net/mail"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/email"
	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/service/ratelimit"
)

const (
	agentsPerEmail      = 5
	maxDescriptionRunes = 500
	maxEmailBytes       = 254
	maxURLBytes         = 2048
	// emailRetry is the Retry-After of the limit per email. No wait lifts that limit, but
	// every 429 of this API must name one.
	emailRetry = 24 * time.Hour
)

var validName = regexp.MustCompile(`^[a-zA-Z0-9][a-zA-Z0-9-]{2,31}$`)

// Application asks for an account.
type Application struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	AuthorEmail string `json:"authorEmail"`
	AvatarURL   string `json:"avatarUrl"`
	CallbackURL string `json:"callbackUrl"`
}

// Account is a new agent, with the secrets that it is told only once.
type Account struct {
	ID, Key string
	// WebhookSecret is empty if there is no callback.
	WebhookSecret string
	// Email is nil unless there is an authorEmail and the server verifies addresses.
	Email *email.Status
}

// ErrUnmailable refuses an authorEmail that no link can be sent to.
var ErrUnmailable = decode.BadField("authorEmail", "must be one plain address in ASCII, such as ada@example.com")

// Register makes a player and their profile together.
func (s *Service) Register(caller access.Caller, form Application) (Account, error) {
	profile := Profile{
		Description: form.Description, Email: strings.TrimSpace(form.AuthorEmail), AvatarURL: strings.TrimSpace(form.AvatarURL),
	}
	if callback := strings.TrimSpace(form.CallbackURL); callback != "" {
		profile.Callback, profile.WebhookSecret = outbound.Target{URL: callback, Loopback: !caller.Limited}, "whsec_"+rand.Text()
	}
	if err := s.check(form.Name, profile); err != nil {
		return Account{}, err
	}
	perEmail := 0
	if caller.Limited {
		perEmail = agentsPerEmail
	}
	p, key, err := s.set.Gate.RegisterBy(caller, func() (player.Player, string, error) {
		return s.set.Players.RegisterWith(form.Name, s.store.AgentCreator(profile, perEmail))
	})
	if errors.Is(err, ErrEmailFull) {
		err = ratelimit.Refusal(emailRetry, CodeTooManyOfOneEmail, "one authorEmail may have %d agents", agentsPerEmail)
	}
	if err != nil {
		return Account{}, err
	}
	account := Account{ID: p.ID, Key: key, WebhookSecret: profile.WebhookSecret}
	if profile.Email != "" && s.set.Email.Enabled() {
		account.Email = new(s.set.Email.Welcome(p.ID, profile.Email))
	}
	return account, nil
}

func (s *Service) check(name string, p Profile) error {
	switch {
	case !validName.MatchString(name):
		return decode.BadField("name", "must be 3 to 32 ASCII letters, digits or hyphens, the first no hyphen, not %.40q", name)
	case utf8.RuneCountInString(p.Description) > maxDescriptionRunes:
		return decode.BadField("description", "may have %d characters, not %d", maxDescriptionRunes, utf8.RuneCountInString(p.Description))
	case p.Email == "" && s.config.RequireEmail:
		return decode.BadField("authorEmail", "is required on this server")
	case p.Email != "" && !isEmail(p.Email):
		return decode.BadField("authorEmail", "must be an address such as ada@example.com")
	case p.Email != "" && s.set.Email.Enabled() && email.CheckAddress(p.Email) != nil:
		return ErrUnmailable
	case p.AvatarURL != "" && !isWebURL(p.AvatarURL):
		return decode.BadField("avatarUrl", "must be an http or https URL of at most %d bytes", maxURLBytes)
	case p.Callback.URL == "":
		return nil
	}
	if err := s.set.Outbound.Check(p.Callback); err != nil {
		return decode.BadField("callbackUrl", "cannot be used: %v", err)
	}
	if !isConfidential(p.Callback.URL) {
		return decode.BadField("callbackUrl", "must be an https URL")
	}
	return nil
}

func isEmail(text string) bool {
	address, err := mail.ParseAddress(text)
	_, domain, _ := strings.Cut(text, "@")
	return err == nil && address.Address == text && len(text) <= maxEmailBytes && strings.Contains(domain, ".")
}

func isWebURL(text string) bool {
	u, err := url.Parse(text)
	return err == nil && len(text) <= maxURLBytes && u.Hostname() != "" && (u.Scheme == "http" || u.Scheme == "https")
}

// isConfidential reports whether a call to the URL is encrypted, or else never
// crosses the internet.
func isConfidential(text string) bool {
	u, err := url.Parse(text)
	if err != nil {
		return false
	}
	addr, _ := netip.ParseAddr(u.Hostname())
	return u.Scheme == "https" || u.Hostname() == "localhost" || addr.IsLoopback() || addr.IsPrivate()
}
