package sim

import (
	"encoding/json"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/text"
)

// scene returns all that a viewer knows of the position.
func (e *env) scene(viewer int) (scene engine.Scene, err error) {
	scene.Seat = viewer
	scene.View, err = e.match.View(engine.Spectator)
	if err != nil || viewer == engine.Spectator {
		return scene, err
	}
	scene.SeatView, err = e.match.View(viewer)
	if err != nil {
		return scene, err
	}
	scene.Legal, err = e.match.Legal(viewer)
	return scene, err
}

func (e *env) text(viewer int) (string, error) {
	scene, err := e.scene(viewer)
	if err != nil {
		return "", err
	}
	return text.View(e.game.Info(), scene)
}

// readAction turns a JSON string, which is in the game's notation, into an action. It
// returns any other value unchanged, for the game to judge.
func (e *env) readAction(seat int, value json.RawMessage) (json.RawMessage, error) {
	if value[0] != '"' {
		return value, nil
	}
	if !e.isOnTurn(seat) {
		return nil, engine.Reject(engine.CodeNotPlayerTurn, "it is not your turn")
	}
	var written string
	_ = json.Unmarshal(value, &written) // it is valid JSON, and a string
	scene, err := e.scene(seat)
	if err != nil {
		return nil, err
	}
	return text.Read(e.game.Info(), scene, written)
}
