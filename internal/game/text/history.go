package text

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/parlor/parlor/engine"
)

// Narrate returns a line for each report. The reports are the latest of a match, oldest
// first, and led to the scene. The line of a move does not say who made it.
func Narrate(info engine.Info, scene engine.Scene, reports []engine.Report) ([]string, error) {
	lines := make([]string, len(reports))
	if info.Narrator != nil && len(reports) > 0 {
		var err error
		lines, err = info.Narrator(scene, reports)
		if err == nil {
			err = checkLines(lines, len(reports))
		}
		if err != nil {
			return nil, fmt.Errorf("the narrator of %s: %w", info.ID, err)
		}
	}
	// The moves that remain are written in one call, since a plugin's calls are costly.
	var (
		places  []int
		actions []json.RawMessage
	)
	for i, report := range reports {
		switch {
		case lines[i] != "":
		case report.Name != "":
			lines[i] = announcement(report, scene.Viewer)
		default:
			lines[i] = hiddenMove
			if action := knownAction(report); action != nil {
				places, actions = append(places, i), append(actions, action)
			}
		}
	}
	written, err := Write(info, engine.Scene{Viewer: scene.Viewer}, actions...)
	if err != nil {
		return nil, err
	}
	for i, place := range places {
		lines[place] = written[i]
	}
	return lines, nil
}

// knownAction returns as much of a move's action as the viewer was sent, or nil if that
// is nothing.
func knownAction(move engine.Report) json.RawMessage {
	for _, part := range []json.RawMessage{move.Private, move.Public} {
		var fields struct {
			Action json.RawMessage `json:"action"`
		}
		if err := json.Unmarshal(part, &fields); err == nil && hasFields(fields.Action) {
			return fields.Action
		}
	}
	return nil
}

func hasFields(object json.RawMessage) bool { return len(object) > len("{}") }

func announcement(report engine.Report, viewer engine.Viewer) string {
	// The engine makes this announcement for every game, so no game need tell it.
	if report.Name == "seat_forfeited" {
		var forfeit struct {
			Seat   int
			Reason string
		}
		if err := json.Unmarshal(report.Public, &forfeit); err == nil && checkPlain(forfeit.Reason, "") == nil {
			return fmt.Sprintf("%s has forfeited (%s), and the game plays for it from now on", viewer.Name(forfeit.Seat), forfeit.Reason)
		}
	}
	words := []string{report.Name}
	if hasFields(report.Public) {
		words = append(words, string(report.Public))
	}
	if hasFields(report.Private) {
		words = append(words, "only you see:", string(report.Private))
	}
	return strings.Join(words, " ")
}
