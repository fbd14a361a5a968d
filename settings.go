package parlor

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/mail"
	"net/netip"
	"net/url"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // for --timezone on a machine with no zone files

	"github.com/alecthomas/kong"

	"github.com/parlor/parlor/internal/app"
	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/game/wasm"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/email"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/rest"
	"github.com/parlor/parlor/room"
)

// This file turns a Config, as people type it, into the settings that a server is built from.

// settings fills in the config's defaults, checks it, and parses its text.
func (c *Config) settings() (app.Config, error) {
	if err := c.fillDefaults(); err != nil {
		return app.Config{}, err
	}
	if err := c.check(); err != nil {
		return app.Config{}, err
	}
	gate, gateErr := c.access()
	gameDefaults, optionErr := c.gameDefaults()
	callbackAllow, callbackErr := parseNetworks("--callback-allow", c.CallbackAllow)
	location, zoneErr := c.location()
	defaultLeague, leagueErr := c.defaultLeague()
	mailing, mailErr := c.mail()
	arena := c.Arena
	return app.Config{
		Logger: c.Logger, Data: c.Data, Database: c.Database, NATS: c.NATS, Retain: time.Duration(c.Retain),

		Games: c.Games, GameDefaults: gameDefaults, Demo: c.Demo, BettingWindow: c.BettingWindow, PluginDir: c.Plugins,
		PluginLimits: wasm.Limits{MemoryMiB: c.PluginMemoryMiB, CallTime: c.PluginCallTime, ReplyBytes: c.PluginReplyBytes},
		RoomLimits: room.Limits{
			EventsPerRoom: c.Max.RoomEvents, NoteBytesPerRoom: c.Max.RoomNoteBytes, OpenSeats: c.Max.OpenSeats, RoomsPerPlayer: c.Max.RoomsPerPlayer,
		},

		Access: gate, JWTSecret: c.JWTSecret, JWTAudience: c.JWTAudience, JWTIssuer: c.JWTIssuer,
		CallbackAllow: callbackAllow, PublicURL: c.PublicURL, Location: location, Mail: mailing,

		DefaultLeague: defaultLeague, LeaguesPerHour: c.MaxLeaguesPerHour,

		Agents: agentarena.Config{
			RequireEmail: arena.RequireEmail, MatchByElo: arena.Matching == "elo", MaxMatches: arena.MaxMatches, HouseSeed: arena.HouseSeed,
		},
		ArenaAPI: rest.ArenaConfig{KeyRate: arena.KeyRate, AddressRate: arena.AddressRate, Burst: arena.Burst},
	}, errors.Join(gateErr, optionErr, callbackErr, zoneErr, leagueErr, mailErr)
}

// fillDefaults sets each zero field to its default, and trims the spaces and slashes
// that tend to be pasted along with a value.
func (c *Config) fillDefaults() error {
	if c.Logger == nil {
		c.Logger = slog.Default()
	}
	for _, text := range []*string{&c.JWTSecret, &c.JWTAudience, &c.JWTIssuer, &c.ClientIPHeader} {
		*text = strings.TrimSpace(*text)
	}
	c.PublicURL = strings.TrimRight(strings.TrimSpace(c.PublicURL), "/")
	return kong.ApplyDefaults(c)
}

var headerName = regexp.MustCompile(`^[\w-]*$`)

func (c *Config) check() error {
	switch {
	case c.PublicURL != "" && !isOrigin(c.PublicURL):
		return fmt.Errorf("--public-url must be like https://games.example.com, with no path, not %q", c.PublicURL)
	case (c.TLSCert == "") != (c.TLSKey == ""):
		return errors.New("--tls-cert and --tls-key must be given together")
	case c.NATS != "" && c.Database == "":
		return errors.New("--nats needs --database, since the nodes of a cluster share their data in PostgreSQL")
	case !headerName.MatchString(c.ClientIPHeader):
		return fmt.Errorf("--client-ip-header must be the name of one header, such as X-Real-IP, not %q", c.ClientIPHeader)
	case c.ClientIPHeader != "" && len(c.TrustedProxy) == 0:
		return errors.New("--client-ip-header needs --trusted-proxy, since any client could send that header")
	case c.Retain < 0:
		return fmt.Errorf("--retain must not be negative, and is %v", time.Duration(c.Retain))
	case c.BettingWindow < 0:
		return fmt.Errorf("--betting-window must not be negative, and is %v", c.BettingWindow)
	case c.MaxLeaguesPerHour < 0:
		return fmt.Errorf("a limit must be positive, and --max-leagues-per-hour is %d", c.MaxLeaguesPerHour)
	case min(c.Arena.MaxMatches, c.Arena.KeyRate, c.Arena.AddressRate) < 0:
		return errors.New("--arena-max-matches, --arena-key-rate and --arena-address-rate must not be negative")
	}
	for field, value := range reflect.ValueOf(c.Max).Fields() {
		if value.Int() < 0 {
			return fmt.Errorf("the limit Max.%s must not be negative, and is %v", field.Name, value)
		}
	}
	return nil
}

func isOrigin(text string) bool {
	u, err := url.Parse(text)
	return err == nil && u.Host != "" && u.Path == "" && (u.Scheme == "http" || u.Scheme == "https")
}

// defaultLeague reads --league.
func (c *Config) defaultLeague() (*app.DefaultLeague, error) {
	setting := strings.TrimSpace(c.League)
	if setting == "" {
		return nil, nil
	}
	gameID, count, _ := strings.Cut(setting, ":")
	players, err := strconv.Atoi(strings.TrimSpace(count))
	if err != nil || players < 2 || players > league.MaxPlayers {
		return nil, fmt.Errorf("--league: give a game and from 2 to %d players, such as even_odd:4, not %q", league.MaxPlayers, setting)
	}
	return &app.DefaultLeague{GameID: strings.TrimSpace(gameID), Players: players}, nil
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

func defaultSender(publicURL string) string {
	host := "localhost"
	if base, err := url.Parse(publicURL); err == nil && net.ParseIP(base.Hostname()) == nil {
		host = cmp.Or(base.Hostname(), host)
	}
	return "Parlor <parlor@" + host + ">"
}

func (c *Config) limitMode() access.Mode {
	host, _, _ := net.SplitHostPort(c.Listen)
	addr, _ := netip.ParseAddr(host)
	local := (host == "localhost" || addr.IsLoopback()) && c.PublicURL == "" && len(c.TrustedProxy) == 0
	switch {
	case c.Limits == "off":
		return access.Never
	case c.Limits == "auto" && local:
		return access.UnlessLocal
	default:
		return access.Always
	}
}

func (c *Config) access() (access.Config, error) {
	config := access.Config{Mode: c.limitMode(), ClientIPHeader: c.ClientIPHeader, Limits: access.Limits{
		MessageBytes: c.Max.MessageBytes, JSONDepth: c.Max.JSONDepth, UnsentBytes: c.Max.UnsentBytes, Silence: c.Max.Silence, Sockets: c.Max.Sockets,
		FramesPerSec: c.Max.FramesPerSec, SocketsPerPlayer: c.Max.SocketsPerPlayer, SocketsPerAddress: c.Max.SocketsPerAddress,
		RegistrationsPerHour: c.Max.RegistrationsPerHour, RequestsPerSec: c.Max.RequestsPerSec,
	}}
	for _, origin := range append([]string{c.PublicURL}, c.AllowOrigin...) {
		origin = normalizeOrigin(origin)
		if origin != "*" && strings.Contains(origin, "*") {
			return config, fmt.Errorf("--allow-origin takes one whole origin or a lone *, not %q", origin)
		}
		if origin != "" {
			config.AllowedOrigins = append(config.AllowedOrigins, origin)
		}
	}
	var err error
	config.TrustedProxies, err = parseNetworks("--trusted-proxy", c.TrustedProxy)
	return config, err
}

// normalizeOrigin spells an origin as a browser does in the Origin header.
func normalizeOrigin(origin string) string {
	origin = strings.ToLower(strings.TrimRight(strings.TrimSpace(origin), "/"))
	if strings.HasPrefix(origin, "https:") {
		return strings.TrimSuffix(origin, ":443")
	}
	return strings.TrimSuffix(origin, ":80")
}

func parseNetworks(flag string, texts []string) (networks []netip.Prefix, err error) {
	for _, text := range texts {
		network, err := netip.ParsePrefix(strings.TrimSpace(text))
		if addr, notAddr := netip.ParseAddr(strings.TrimSpace(text)); notAddr == nil {
			network = netip.PrefixFrom(addr.Unmap(), addr.Unmap().BitLen())
		} else if err != nil {
			return nil, fmt.Errorf("%s must be an address or a range such as 10.0.0.0/8, not %q", flag, text)
		}
		networks = append(networks, network)
	}
	return networks, nil
}

// gameDefaults reads --game-option. A value that is not JSON is a string.
func (c *Config) gameDefaults() (map[string]map[string]json.RawMessage, error) {
	defaults := make(map[string]map[string]json.RawMessage)
	for _, setting := range c.GameOption {
		path, value, hasValue := strings.Cut(setting, "=")
		gameID, name, hasName := strings.Cut(strings.TrimSpace(path), ".")
		if !hasValue || !hasName {
			return nil, fmt.Errorf("--game-option must be like rps.intervalSec=0.1, not %q", setting)
		}
		data := []byte(strings.TrimSpace(value))
		if !json.Valid(data) {
			data, _ = json.Marshal(string(data)) // a string always encodes
		}
		if defaults[gameID] == nil {
			defaults[gameID] = make(map[string]json.RawMessage)
		}
		defaults[gameID][name] = data
	}
	return defaults, nil
}

func (c *Config) location() (*time.Location, error) {
	if c.Timezone == "" {
		return time.Local, nil
	}
	location, err := time.LoadLocation(strings.TrimSpace(c.Timezone))
	if err != nil {
		return nil, fmt.Errorf("--timezone must be a name such as Asia/Tokyo or UTC, not %q", c.Timezone)
	}
	return location, nil
}
