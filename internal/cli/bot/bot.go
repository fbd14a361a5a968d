// Package bot is the players that the command line offers: built-in strategies,
// programs that speak JSON lines, and UCI engines. They do not know whether their
// room is on a server or in this process.
package bot

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// Bot plays any number of matches of one game. It is safe for concurrent use.
type Bot interface {
	// Sit takes a seat in a new match.
	Sit(seat int, random *rand.Rand) Player
	// Close ends the bot's processes. No player may be choosing.
	Close()
}

// Player is a bot in one seat of one match, for one goroutine at a time.
type Player interface {
	// Observe is told each event, in order.
	Observe(event wsproto.Event)
	// Choose returns an action, or nil if ctx ends first. An error means that the
	// bot is broken, and says so in words for its author.
	Choose(ctx context.Context, turn client.Turn) (json.RawMessage, error)
}

// Config is what every kind of bot is told.
type Config struct {
	// Game needs only its ID if the rules are not at hand.
	Game engine.Info
	// Stderr gets warnings and what programs write there, from several goroutines.
	Stderr io.Writer
	// MoveTime is how long a UCI engine thinks in a room without clocks.
	MoveTime time.Duration
}

// Open makes the bot that a user names: random, strong, exec:COMMAND or
// uci:COMMAND. A program is started at once, so that a fault shows before play.
func Open(ctx context.Context, name string, config Config) (Bot, error) {
	switch kind, command, _ := strings.Cut(name, ":"); {
	case name == "random":
		return strategy(engine.Random), nil
	case name == "strong":
		return strongest(config.Game)
	case kind == "exec":
		return openExec(ctx, command, config)
	case kind == "uci":
		return openUCI(ctx, command, config)
	}
	return nil, fmt.Errorf("there is no bot %q; a bot is random, strong, exec:COMMAND or uci:COMMAND", name)
}

// payloadOf decodes an event. What the payload lacks stays zero.
func payloadOf[T any](event wsproto.Event) (payload T) {
	_ = json.Unmarshal(event.Payload, &payload)
	return payload
}
