// Server is the parlor command with 21 Questions compiled in.
package main

import (
	"github.com/parlor/parlor"

	"example.com/twenty-one-questions/game"
)

func main() { parlor.Main(game.Game) }
