// Noughts is tic-tac-toe as a plugin, under an id that no built-in game has.
package main

import (
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/engine/wasm/guest"
)

type noughts struct{ engine.Game }

func (n noughts) Info() engine.Info {
	info := n.Game.Info()
	info.ID = "noughts"
	return info
}

func init() { guest.Offer(noughts{tictactoe.Game}) }

func main() {}
