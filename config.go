package parlor

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"net/url"
	"reflect"
	"strings"
	"time"
	_ "time/tzdata" // for --timezone on a machine with no zone files

	"github.com/alecthomas/kong"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/room"
)

// Config sets up a [Server]. Each tagged field is a flag of "parlor serve", which
// its tag describes; a zero field takes the flag's default.
type Config struct {
	Listen     string    `default:"127.0.0.1:3000" help:"Address to listen on."`
	Data       string    `default:"./parlor-data" help:"Folder for the database, the generated JWT secret and admin.key."`
	Demo       bool      `help:"Have house bots play every game at a watchable pace."`
	GameOption []string  `sep:"none" placeholder:"GAME.OPTION=VALUE" help:"Default for a room option, such as rps.intervalSec=0.1. Repeatable."`
	JWTSecret  string    `name:"jwt-secret" placeholder:"SECRET" help:"HS256 secret, to accept tokens that another service signs. Default: generated."`
	Retain     Retention `placeholder:"AGE" help:"Delete finished matches at this age, such as 30d or 12h. Default: keep them for ever."`
	Timezone   string    `placeholder:"ZONE" help:"Zone of times that carry none, such as Asia/Tokyo. Default: the machine's."`

	PublicURL     string   `group:"Network" name:"public-url" placeholder:"URL" help:"How others reach this server, for links."`
	TrustedProxy  []string `group:"Network" placeholder:"ADDR|CIDR" help:"Peer whose X-Forwarded-For is believed. Repeatable."`
	AllowOrigin   []string `group:"Network" placeholder:"ORIGIN" help:"Other site whose pages may write, or * for any. Repeatable."`
	CallbackAllow []string `group:"Network" placeholder:"ADDR|CIDR" help:"Non-public address that webhooks and league calls may reach. Repeatable."`
	TLSCert       string   `group:"Network" name:"tls-cert" placeholder:"FILE" help:"Serve HTTPS with this PEM certificate chain."`
	TLSKey        string   `group:"Network" name:"tls-key" placeholder:"FILE" help:"The certificate's private key."`

	Database string `group:"Cluster" placeholder:"URL" help:"Keep the data in PostgreSQL, such as postgres://user:password@host/parlor."`
	NATS     string `group:"Cluster" name:"nats" placeholder:"URL" help:"With --database, run as one node of a cluster, such as nats://host:4222."`

	Limits string      `group:"Limits" default:"auto" enum:"on,off,auto" help:"Rate and registration limits: on, off, or auto, which is off only for local use."`
	Max    LimitConfig `group:"Limits" embed:"" prefix:"max-"`

	Arena        ArenaConfig `group:"Agent Arena API" embed:"" prefix:"arena-"`
	LeagueConfig `group:"Leagues" embed:""`
	PluginConfig `group:"Plugins" embed:""`

	// Games are offered beside the built-in ones.
	Games []engine.Game `kong:"-"`
	// Logger defaults to [slog.Default].
	Logger *slog.Logger `kong:"-"`
}

// LimitConfig holds the size of each limit. The first eight always apply; the rest
// apply when [Config].Limits says so.
type LimitConfig struct {
	MessageBytes int           `default:"65536" help:"Size of a frame or a body."`
	JSONDepth    int           `name:"json-depth" default:"32" help:"Nesting of JSON."`
	UnsentBytes  int           `default:"1048576" help:"Bytes waiting to be sent on one socket."`
	RoomEvents   int           `default:"100000" help:"Events in one room, at which its match is aborted."`
	Silence      time.Duration `default:"90s" help:"Time without a frame or pong, except while that player is on the clock."`
	OpenSeats    time.Duration `default:"1h" help:"Time for which a room's seats may stay open."`
	Sockets      int           `default:"50000" help:"Sockets and streams in all."`
	Connections  int           `default:"10000" help:"HTTP connections, streams included and sockets not."`

	FramesPerSec         int `default:"1000" help:"Frames a second on one socket."`
	SocketsPerPlayer     int `default:"16" help:"Sockets and streams of one player."`
	SocketsPerAddress    int `default:"1000" help:"Sockets and streams from one address."`
	RoomsPerPlayer       int `default:"200" help:"Unfinished rooms that one player has made."`
	RegistrationsPerHour int `default:"3" help:"Registrations an hour from one address."`
	RequestsPerSec       int `default:"100" help:"Native REST requests a second by one player, or one address."`
}

// complete fills in defaults and tidies what people paste.
func (c *Config) complete() error {
	if err := kong.ApplyDefaults(c); err != nil {
		return err
	}
	if c.Logger == nil {
		c.Logger = slog.Default()
	}
	c.JWTSecret = strings.TrimSpace(c.JWTSecret)
	if c.PublicURL = strings.TrimRight(strings.TrimSpace(c.PublicURL), "/"); c.PublicURL != "" {
		if u, err := url.Parse(c.PublicURL); err != nil || u.Host == "" || u.Path != "" || u.Scheme != "http" && u.Scheme != "https" {
			return fmt.Errorf("--public-url must be like https://games.example.com, with no path, not %q", c.PublicURL)
		}
	}
	if (c.TLSCert == "") != (c.TLSKey == "") {
		return errors.New("--tls-cert and --tls-key must be given together")
	}
	if c.Retain < 0 {
		return fmt.Errorf("--retain must not be negative, and is %v", time.Duration(c.Retain))
	}
	for field, value := range reflect.ValueOf(c.Max).Fields() {
		if value.Int() < 0 {
			return fmt.Errorf("the limit Max.%s must not be negative, and is %v", field.Name, value)
		}
	}
	return nil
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
	config := access.Config{Mode: c.limitMode(), Limits: access.Limits{
		MessageBytes: c.Max.MessageBytes, JSONDepth: c.Max.JSONDepth, UnsentBytes: c.Max.UnsentBytes, Silence: c.Max.Silence, Sockets: c.Max.Sockets,
		FramesPerSec: c.Max.FramesPerSec, SocketsPerPlayer: c.Max.SocketsPerPlayer, SocketsPerAddress: c.Max.SocketsPerAddress,
		RegistrationsPerHour: c.Max.RegistrationsPerHour, RequestsPerSec: c.Max.RequestsPerSec,
	}}
	for _, origin := range append([]string{c.PublicURL}, c.AllowOrigin...) {
		if origin = asBrowsersSend(origin); origin != "*" && strings.Contains(origin, "*") {
			return config, fmt.Errorf("--allow-origin takes one whole origin or a lone *, not %q", origin)
		} else if origin != "" {
			config.AllowedOrigins = append(config.AllowedOrigins, origin)
		}
	}
	var err error
	config.TrustedProxies, err = parseNetworks("--trusted-proxy", c.TrustedProxy)
	return config, err
}

// asBrowsersSend spells an origin as the Origin header does.
func asBrowsersSend(origin string) string {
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

func (c *Config) roomLimits() room.Limits {
	return room.Limits{EventsPerRoom: c.Max.RoomEvents, OpenSeats: c.Max.OpenSeats, RoomsPerPlayer: c.Max.RoomsPerPlayer}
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
