// Package access authenticates requests for every transport. It finds who is calling and
// from where, and applies the limits.
package access

import (
	"crypto/subtle"
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/wsproto"
)

// Mode says when rate and registration limits apply.
type Mode int

// The modes.
const (
	Always Mode = iota
	Never
	// UnlessLocal exempts requests that come from a loopback address, name a loopback Host
	// and have no forwarding header.
	UnlessLocal
)

// Limits are the transports' limits. The first five apply in every [Mode].
type Limits struct {
	MessageBytes int
	JSONDepth    int
	UnsentBytes  int
	Silence      time.Duration
	Sockets      int // zero for any number

	FramesPerSec         int
	SocketsPerPlayer     int
	SocketsPerAddress    int
	RegistrationsPerHour int
	RequestsPerSec       int
}

// Config is what a [Gate] is made of.
type Config struct {
	Players  *player.Service
	Presence *player.Presence
	AdminKey string
	Mode     Mode
	Limits   Limits
	// TrustedProxies are the peers whose forwarding headers are believed.
	TrustedProxies []netip.Prefix
	// ClientIPHeader is the one header in which trusted proxies name the client. If it is
	// empty, X-Forwarded-For is read, or else X-Real-IP.
	ClientIPHeader string
	// AllowedOrigins are the other sites whose pages may write; "*" means any.
	AllowedOrigins []string
}

// Gate admits requests. It is safe for concurrent use.
type Gate struct {
	config        Config
	origins       *http.CrossOriginProtection
	requests      *ratelimit.Window
	registrations *ratelimit.Window
	sessions      sessions

	// [Gate.Share] sets these on a node of a cluster.
	restrictions Restrictions
	announce     func(playerID string)
}

// NewGate returns a gate. It fails if an allowed origin is not of the form scheme://host[:port].
func NewGate(config Config) (*Gate, error) {
	g := &Gate{
		config:        config,
		origins:       http.NewCrossOriginProtection(),
		requests:      ratelimit.NewWindow(config.Limits.RequestsPerSec, time.Second),
		registrations: ratelimit.NewWindow(config.Limits.RegistrationsPerHour, time.Hour),
		sessions:      newSessions(),
		announce:      func(string) {},
	}
	for _, origin := range config.AllowedOrigins {
		if origin == "*" {
			continue
		}
		if err := g.origins.AddTrustedOrigin(origin); err != nil {
			return nil, fmt.Errorf("%w; an origin looks like https://example.com", err)
		}
	}
	config.Players.OnRevoke(func(playerID string) {
		g.endSessions(playerID, func(*session) error { return player.ErrRevoked })
		g.announce(playerID)
	})
	return g, nil
}

// Limits returns the limits in force.
func (g *Gate) Limits() Limits { return g.config.Limits }

// Caller is who made a request.
type Caller struct {
	// Player is zero for the admin and for a caller with no credential.
	Player player.Player
	Admin  bool
	Addr   netip.Addr
	// Limited reports that rate and registration limits apply.
	Limited bool
}

// RequirePlayer refuses a caller who is not a player.
func (c Caller) RequirePlayer() error {
	switch {
	case c.Admin:
		return wsproto.Errorf(wsproto.CodeForbidden, "the admin key is not a player's; use a player's key or token")
	case c.Player.ID == "":
		return wsproto.Errorf(wsproto.CodeAuthRequired,
			`this needs a player: send "Authorization: Bearer" with a key or token from POST /api/players`)
	}
	return nil
}

// Credential returns the key or token of a request, or "".
func Credential(r *http.Request) (string, error) {
	if header := strings.TrimSpace(r.Header.Get("Authorization")); header != "" {
		scheme, credential, _ := strings.Cut(header, " ")
		if !strings.EqualFold(scheme, "Bearer") {
			return "", wsproto.Errorf(wsproto.CodeAuthInvalid, `the Authorization header must be "Bearer" and then a key or token`)
		}
		return strings.TrimSpace(credential), nil
	}
	token := strings.TrimSpace(r.URL.Query().Get("token"))
	if token != "" && !strings.Contains(token, ".") {
		return "", wsproto.Errorf(wsproto.CodeAuthInvalid,
			`?token= takes a JWT; an API key goes in "Authorization: Bearer", since URLs end up in logs`)
	}
	return token, nil
}

// Identify returns who made a request, going by its [Credential]. The returned
// caller has its address even if there is an error.
func (g *Gate) Identify(r *http.Request) (Caller, error) {
	credential, err := Credential(r)
	if err != nil {
		return g.Anonymous(r), err
	}
	return g.IdentifyBy(r, credential)
}

// IdentifyBy is Identify for an API that carries its credential elsewhere.
func (g *Gate) IdentifyBy(r *http.Request, credential string) (Caller, error) {
	caller := g.Anonymous(r)
	if credential == "" {
		return caller, nil
	}
	if subtle.ConstantTimeCompare([]byte(credential), []byte(g.config.AdminKey)) == 1 {
		caller.Admin, caller.Limited = true, false
		return caller, nil
	}
	known, err := g.config.Players.Authenticate(r.Context(), credential)
	if err == nil {
		err = checkAddr(known.AllowedIPs, caller.Addr)
	}
	if err != nil {
		return caller, err
	}
	caller.Player = known
	g.config.Presence.Touch(known.ID)
	return caller, nil
}

// CheckOrigin refuses a browser's request from a page of another site. It is for
// requests that can change something, whatever their method.
func (g *Gate) CheckOrigin(r *http.Request) error {
	asWrite := &http.Request{Method: http.MethodPost, Header: r.Header, Host: r.Host, URL: r.URL}
	if slices.Contains(g.config.AllowedOrigins, "*") || g.origins.Check(asWrite) == nil {
		return nil
	}
	return wsproto.Errorf(wsproto.CodeOriginNotAllowed,
		"pages of the origin %.100q may not write here; the server's --allow-origin can name it", r.Header.Get("Origin"))
}

// AllowedOrigins lists the other sites whose pages may call.
func (g *Gate) AllowedOrigins() []string { return g.config.AllowedOrigins }

// CountRequest applies the native API's rate limit: to a player, or else to the address.
func (g *Gate) CountRequest(caller Caller) error {
	if !caller.Limited {
		return nil
	}
	wait := g.requests.Take(caller.Key())
	if wait > 0 {
		return ratelimit.Refusal(wait, wsproto.CodeRateLimited, "the limit is %d requests a second", g.config.Limits.RequestsPerSec)
	}
	return nil
}

// Surcharge counts a costly request as so many more. It refuses nothing, since the limit
// may be below the cost of one such request. It is the caller's next ones that are refused.
func (g *Gate) Surcharge(caller Caller, requests int) {
	for range requests {
		_ = g.CountRequest(caller)
	}
}

// Register makes an account, within the limit on registrations that all APIs share.
func (g *Gate) Register(caller Caller, name string) (player.Player, string, error) {
	return g.RegisterBy(caller, func() (player.Player, string, error) { return g.config.Players.Register(name) })
}

// RegisterBy is Register for an API that makes the account in its own way.
func (g *Gate) RegisterBy(caller Caller, register func() (p player.Player, key string, err error)) (player.Player, string, error) {
	if caller.Limited {
		wait := g.registrations.Take(caller.Network())
		if wait > 0 {
			return player.Player{}, "", ratelimit.Refusal(wait, wsproto.CodeRegistrationLimit,
				"one address may register %d players an hour", g.config.Limits.RegistrationsPerHour)
		}
	}
	registered, key, err := register()
	if err != nil && caller.Limited {
		g.registrations.Refund(caller.Network())
	}
	return registered, key, err
}
