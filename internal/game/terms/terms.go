// Package terms applies a room's options to a game, so that a room and a simulator
// play the very same thing.
package terms

import (
	"encoding/json"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/series"
	"github.com/parlor/parlor/wsproto"
)

// Game returns the game as a room with these options plays it. Open is a function of
// package opening. The opening is inside the series, so that every game begins with it
// and the players get it from both sides.
func Game(game engine.Game, options wsproto.Options, open func(engine.Game, []json.RawMessage) engine.Game) engine.Game {
	if len(options.Opening) > 0 {
		game = open(game, options.Opening)
	}
	if format := options.Series; format != nil {
		game = series.Wrap(game, series.Format(*format))
	}
	return game
}

// Setup returns what a match with these options starts from.
func Setup(options wsproto.Options, playerIDs []string) engine.Setup {
	setup := engine.Setup{Players: playerIDs, Options: options.Game, TextOptions: options.GameText}
	if options.Clock == nil {
		setup.TurnTime = options.TurnSec.Duration()
	}
	return setup
}
