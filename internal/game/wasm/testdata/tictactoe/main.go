// Tictactoe is the built-in game as a plugin.
package main

import (
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/engine/wasm/guest"
)

func init() { guest.Offer(tictactoe.Game) }

func main() {}
