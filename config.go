package parlor

import (
	"fmt"
	"log/slog"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
)

// Config sets up a [Server]. Each tagged field is a flag of "parlor serve", which
// its tag describes; a zero field takes the flag's default.
type Config struct {
	Listen     string    `default:"127.0.0.1:3000" help:"Address to listen on."`
	Data       string    `default:"./parlor-data" help:"Folder for the database, the generated JWT secret and admin.key."`
	Demo       bool      `help:"Have house bots play every game at a watchable pace."`
	GameOption []string  `sep:"none" placeholder:"GAME.OPTION=VALUE" help:"Default for a room option, such as rps.intervalSec=0.1. Repeatable."`
	Retain     Retention `placeholder:"AGE" help:"Delete finished matches at this age, such as 30d or 12h. Default: keep them for ever."`
	Timezone   string    `placeholder:"ZONE" help:"Zone of times that carry none, such as Asia/Tokyo. Default: the machine's."`

	BettingWindow time.Duration `placeholder:"TIME" help:"Pause between the ready check and the start, in which spectators can bet, such as 15s. Default: none, but 10s in the matches of --demo."`

	JWTSecret   string `group:"Other services' tokens" name:"jwt-secret" placeholder:"SECRET" help:"HS256 secret of at least 32 bytes, to accept tokens that another service signs. Default: generated."`
	JWTAudience string `group:"Other services' tokens" name:"jwt-audience" placeholder:"AUD" help:"Accept such a token only if its aud includes this. Default: any."`
	JWTIssuer   string `group:"Other services' tokens" name:"jwt-issuer" placeholder:"ISS" help:"Accept such a token only if its iss is this. Default: any."`

	PublicURL      string   `group:"Network" name:"public-url" placeholder:"URL" help:"How others reach this server, for links."`
	TrustedProxy   []string `group:"Network" placeholder:"ADDR|CIDR" help:"Proxy that is believed about the client's address. Repeatable."`
	ClientIPHeader string   `group:"Network" name:"client-ip-header" placeholder:"NAME" help:"The one header in which a trusted proxy gives that address. Default: X-Forwarded-For, or else X-Real-IP."`
	AllowOrigin    []string `group:"Network" placeholder:"ORIGIN" help:"Other site whose pages may write, or * for any. Repeatable."`
	CallbackAllow  []string `group:"Network" placeholder:"ADDR|CIDR" help:"Non-public address that webhooks and league calls may reach. Repeatable."`
	TLSCert        string   `group:"Network" name:"tls-cert" placeholder:"FILE" help:"Serve HTTPS with this PEM certificate chain."`
	TLSKey         string   `group:"Network" name:"tls-key" placeholder:"FILE" help:"The certificate's private key."`

	Database string `group:"Cluster" placeholder:"URL" help:"Keep the data in PostgreSQL, such as postgres://user:password@host/parlor."`
	NATS     string `group:"Cluster" name:"nats" placeholder:"URL" help:"With --database, run as one node of a cluster, such as nats://host:4222."`

	Limits string      `group:"Limits" default:"auto" enum:"on,off,auto" help:"Rate and registration limits: on, off, or auto, which is off only for local use."`
	Max    LimitConfig `group:"Limits" embed:"" prefix:"max-"`

	MailConfig   `group:"Email verification" embed:""`
	Arena        ArenaConfig `group:"Agent Arena API" embed:"" prefix:"arena-"`
	LeagueConfig `group:"Leagues" embed:""`
	PluginConfig `group:"Plugins" embed:""`

	// Games are offered beside the built-in ones.
	Games []engine.Game `kong:"-"`
	// Logger defaults to [slog.Default].
	Logger *slog.Logger `kong:"-"`
}

// LimitConfig holds the size of each limit. The first nine always apply; the rest
// apply when [Config].Limits says so.
type LimitConfig struct {
	MessageBytes  int           `default:"65536" help:"Size of a frame or a body."`
	JSONDepth     int           `name:"json-depth" default:"32" help:"Nesting of JSON."`
	UnsentBytes   int           `default:"1048576" help:"Bytes waiting to be sent on one socket."`
	RoomEvents    int           `default:"100000" help:"Events in one room, at which its match is aborted."`
	RoomNoteBytes int           `default:"8388608" help:"Notes on the moves of one room, shared equally by its seats. Further notes are dropped."`
	Silence       time.Duration `default:"90s" help:"Time without a frame or pong, except while that player is on the clock."`
	OpenSeats     time.Duration `default:"1h" help:"Time for which a room's seats may stay open."`
	Sockets       int           `default:"50000" help:"Sockets and streams in all."`
	Connections   int           `default:"10000" help:"HTTP connections, streams included and sockets not."`

	FramesPerSec         int `default:"1000" help:"Frames a second on one socket."`
	SocketsPerPlayer     int `default:"16" help:"Sockets and streams of one player."`
	SocketsPerAddress    int `default:"1000" help:"Sockets and streams from one address."`
	RoomsPerPlayer       int `default:"200" help:"Unfinished rooms that one player has made."`
	RegistrationsPerHour int `default:"3" help:"Registrations an hour from one address."`
	RequestsPerSec       int `default:"100" help:"Native REST and MCP requests a second by one player, or one address. Costly frames on sockets, such as hello, get as many again."`
}

// MailConfig holds the settings of email verification.
type MailConfig struct {
	SMTP                 string `name:"smtp" placeholder:"URL" help:"Verify email addresses by a link sent through this relay: smtp://user:password@host:587 for STARTTLS, or smtps://."`
	SMTPFrom             string `name:"smtp-from" placeholder:"ADDRESS" help:"Sender of that mail, such as 'Games <games@example.com>'. Default: parlor@ and the host of --public-url."`
	SMTPPerHour          int    `name:"smtp-per-hour" default:"200" help:"Mails that the whole server may send in an hour. 0 means the default."`
	RequireVerifiedEmail bool   `help:"Let only players with a verified address into rated matches. Needs --smtp."`
}

// ArenaConfig holds the settings of the Agent Arena API.
type ArenaConfig struct {
	RequireEmail bool   `help:"Refuse a registration that has no authorEmail."`
	Matching     string `default:"fifo" enum:"fifo,elo" help:"How the rps queue pairs players: fifo, or elo for ratings within 100 points, widening with the wait."`
	MaxMatches   int    `placeholder:"N" help:"Matches from the rps queue that may run at once. Default: any number."`
	KeyRate      int    `default:"10" help:"Requests a second with one key, when limits are on."`
	AddressRate  int    `default:"30" help:"Requests a second without a key from one address, when limits are on."`
	Burst        bool   `help:"Let a caller spend two seconds' worth of requests at once."`
	HouseSeed    uint64 `placeholder:"N" help:"Make the qualification bots play the same way every time, for tests. Default: random."`
}

// LeagueConfig holds the settings of leagues.
type LeagueConfig struct {
	League            string `placeholder:"GAME:PLAYERS" help:"Open a league on /mcp, such as even_odd:4, which starts when full. A restart resumes it."`
	MaxLeaguesPerHour int    `default:"10" help:"Leagues that one player may create in an hour, when limits apply."`
}

// PluginConfig holds the settings of dropped-in games.
type PluginConfig struct {
	Plugins          string        `placeholder:"DIR" help:"Folder of .js and .wasm games. Changes to it take effect while the server runs."`
	PluginMemoryMiB  int           `name:"plugin-memory-mib" default:"64" help:"Memory of one instance of a plugin."`
	PluginCallTime   time.Duration `default:"1s" help:"Running time of one call to a plugin."`
	PluginReplyBytes int           `default:"524288" help:"Size of a plugin's answer to one call."`
}

// Retention is the age at which a finished match is deleted. Zero means never.
type Retention time.Duration

// UnmarshalText reads a number of days, such as "30d", a [time.Duration], or "forever".
func (r *Retention) UnmarshalText(data []byte) error {
	text := strings.ToLower(strings.TrimSpace(string(data)))
	if text == "forever" {
		*r = 0
		return nil
	}
	age, err := time.ParseDuration(text)
	if days, ok := strings.CutSuffix(text, "d"); ok && strings.Trim(days, "0123456789.") == "" {
		age, err = parseDays(days)
	}
	// In "6m" somebody may mean months, and what is deleted does not come back.
	if err != nil || age < time.Hour {
		return fmt.Errorf("give an age of at least an hour, such as 30d or 12h, or forever, not %q", data)
	}
	*r = Retention(age)
	return nil
}

// parseDays reads a decimal number of days, for which [time.ParseDuration] has no unit.
func parseDays(number string) (time.Duration, error) {
	const hoursPerDay = 24
	asHours, err := time.ParseDuration(number + "h")
	if asHours > math.MaxInt64/hoursPerDay {
		return 0, strconv.ErrRange
	}
	return asHours * hoursPerDay, err
}
