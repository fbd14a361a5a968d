// Plugin is Connect Four for the --plugins folder. Build it with:
//
//	GOOS=wasip1 GOARCH=wasm go build -buildmode=c-shared -o plugins/connect_four.wasm ./plugin
package main

import (
	"github.com/parlor/parlor/engine/wasm/guest"

	"example.com/connect-four/game"
)

func init() { guest.Offer(game.Game) }

func main() {}
