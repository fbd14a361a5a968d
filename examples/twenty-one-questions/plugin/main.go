// Plugin is 21 Questions for the --plugins folder. Build it with:
//
//	GOOS=wasip1 GOARCH=wasm go build -buildmode=c-shared -o plugins/twenty_one_questions.wasm ./plugin
package main

import (
	"github.com/parlor/parlor/engine/wasm/guest"

	"example.com/twenty-one-questions/game"
)

func init() { guest.Offer(game.Game) }

func main() {}
