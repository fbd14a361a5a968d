// Package guest makes a game into a plugin. The whole of the plugin's main package is:
//
//	func init() { guest.Offer(mygame.Game) }
//	func main() {}
//
// and it is built with:
//
//	GOOS=wasip1 GOARCH=wasm go build -buildmode=c-shared -o mygame.wasm
package guest

import (
	"github.com/parlor/parlor/engine"
)

var offered engine.Game

// Offer sets the plugin's one game. Call it from init, since main never runs.
// It panics if it is called twice.
func Offer(game engine.Game) {
	if offered != nil {
		panic("guest.Offer was called twice, and a plugin holds one game")
	}
	offered = game
}
