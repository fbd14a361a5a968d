package wasm

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/validate"
	"github.com/parlor/parlor/internal/game/wasm/abi"
)

// reportsPerCall keeps the narration of a long history within the limits of one call.
const reportsPerCall = 100

// offerText fills in the parts of the game's description that the plugin has ops for.
// It ignores ops that it does not know, which a later Parlor may define.
func (g *game) offerText(ops []string) {
	for _, op := range ops {
		switch op {
		case abi.OpDescribe:
			g.info.TextView = g.textView
		case abi.OpWrite:
			g.info.Notation.Write = g.write
		case abi.OpRead:
			g.info.Notation.Read = g.read
		case abi.OpNarrate:
			g.info.Narrator = g.narrate
		}
	}
}

func (g *game) textView(scene engine.Scene) (text string, err error) {
	err = g.ask(abi.Request{Op: abi.OpDescribe, Scene: &scene}, func(reply *abi.Reply) error {
		text = reply.Text
		return nil
	})
	return text, err
}

func (g *game) write(scene engine.Scene, actions []json.RawMessage) ([]string, error) {
	return g.askForLines(abi.Request{Op: abi.OpWrite, Scene: &scene, Actions: actions}, len(actions))
}

func (g *game) read(scene engine.Scene, text string) (action json.RawMessage, err error) {
	var rejection *engine.Rejection
	err = g.ask(abi.Request{Op: abi.OpRead, Scene: &scene, Text: text}, func(reply *abi.Reply) error {
		action, rejection = reply.Action, reply.Rejection
		if rejection != nil {
			return validate.Name("the code of a rejection", rejection.Code)
		}
		return validate.Object("the action that it read", action)
	})
	if err == nil && rejection != nil {
		return nil, rejection
	}
	return action, err
}

func (g *game) narrate(scene engine.Scene, reports []engine.Report) (lines []string, err error) {
	for batch := range slices.Chunk(reports, reportsPerCall) {
		told, err := g.askForLines(abi.Request{Op: abi.OpNarrate, Scene: &scene, Reports: batch}, len(batch))
		if err != nil {
			return nil, err
		}
		lines = append(lines, told...)
	}
	return lines, nil
}

func (g *game) askForLines(request abi.Request, count int) (lines []string, err error) {
	err = g.ask(request, func(reply *abi.Reply) error {
		lines = reply.Lines
		if len(lines) != count {
			return fmt.Errorf("its reply has %d lines and needs %d", len(lines), count)
		}
		return nil
	})
	return lines, err
}
