package app

import (
	"encoding/json"
	"log/slog"
	"net/netip"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/game/wasm"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/email"
	"github.com/parlor/parlor/rest"
	"github.com/parlor/parlor/room"
)

// Config is a server's settings, already parsed and checked. Package parlor makes it
// from the flags, and documents them.
type Config struct {
	Logger *slog.Logger

	// Data is the data folder. Database and NATS are URLs, and may be empty.
	Data, Database, NATS string
	// Retain is the age at which finished matches are deleted, or 0 to keep them.
	Retain time.Duration

	// Games are offered beside the built-in ones and those in PluginDir.
	Games         []engine.Game
	PluginDir     string
	PluginLimits  wasm.Limits
	GameDefaults  map[string]map[string]json.RawMessage
	RoomLimits    room.Limits
	Demo          bool
	BettingWindow time.Duration

	// Access lacks the services and the admin key, which [New] adds.
	Access access.Config
	// JWTSecret is empty if the server is to generate one.
	JWTSecret, JWTAudience, JWTIssuer string

	CallbackAllow []netip.Prefix
	PublicURL     string
	Location      *time.Location
	Mail          email.Config

	// DefaultLeague is nil unless a league is to be open on /mcp.
	DefaultLeague  *DefaultLeague
	LeaguesPerHour int

	Agents agentarena.Config
	// ArenaAPI lacks the services, which [New] adds.
	ArenaAPI rest.ArenaConfig
}

// DefaultLeague describes the league that league.v2 players find on /mcp.
type DefaultLeague struct {
	GameID  string
	Players int
}
