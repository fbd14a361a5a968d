// Server is the parlor command with Connect Four compiled in.
package main

import (
	"github.com/parlor/parlor"

	"example.com/connect-four/game"
)

func main() { parlor.Main(game.Game) }
