// Package builtin lists the games that come with Parlor.
package builtin

import (
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/chess"
	"github.com/parlor/parlor/engine/doudizhu"
	"github.com/parlor/parlor/engine/evenodd"
	"github.com/parlor/parlor/engine/gomoku"
	"github.com/parlor/parlor/engine/holdem"
	"github.com/parlor/parlor/engine/reversi"
	"github.com/parlor/parlor/engine/rps"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/engine/xiangqi"
	"github.com/parlor/parlor/engine/xianqi"
)

// Registry returns a registry of the built-in games and then the extra ones.
func Registry(extra ...engine.Game) (*engine.Registry, error) {
	registry := new(engine.Registry)
	return registry, registry.Add(append([]engine.Game{
		tictactoe.Game, gomoku.Game, rps.Game, evenodd.Game, reversi.Game,
		chess.Game, xiangqi.Game, doudizhu.Game, holdem.Game, xianqi.Game,
	}, extra...)...)
}
