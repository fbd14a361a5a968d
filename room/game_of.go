package room

import (
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/series"
)

// InfoOf describes the game as a room plays it: under the room's version of the rules,
// and as a series if it is one. If that version is gone, the one on offer stands in for
// it. InfoOf reports false if the game is gone altogether.
func (h *Hub) InfoOf(header Header) (engine.Info, bool) {
	game, ok := h.config.Games.Version(header.GameID, header.Version)
	if !ok {
		game, ok = h.config.Games.Game(header.GameID)
	}
	if !ok {
		return engine.Info{}, false
	}
	if format := header.Options.Series; format != nil {
		game = series.Wrap(game, series.Format(*format))
	}
	return game.Info(), true
}
