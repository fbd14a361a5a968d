package series

import (
	"encoding/json"
	"fmt"

	"github.com/parlor/parlor/engine"
)

// withText makes the game's text take room seats, and adds the series to it.
func withText(info engine.Info) engine.Info {
	if describe := info.TextView; describe != nil {
		info.TextView = func(scene engine.Scene) (string, error) {
			series := standingIn(scene)
			view, err := describe(innerScene(scene, series.Game))
			return series.describe(scene.Viewer) + "\n\n" + view, err
		}
	}
	if write := info.Notation.Write; write != nil {
		info.Notation.Write = func(scene engine.Scene, actions []json.RawMessage) ([]string, error) {
			return write(innerScene(scene, standingIn(scene).Game), actions)
		}
	}
	if read := info.Notation.Read; read != nil {
		info.Notation.Read = func(scene engine.Scene, text string) (json.RawMessage, error) {
			return read(innerScene(scene, standingIn(scene).Game), text)
		}
	}
	info.Narrator = narrator(info.Narrator)
	return info
}

// standingIn returns the standing in a scene's view. A scene without a view counts as
// one of the first game.
func standingIn(scene engine.Scene) standing {
	view := struct {
		Series standing `json:"series"`
	}{standing{Game: 1}}
	_ = json.Unmarshal(scene.View, &view)
	return view.Series
}

// innerScene returns the scene as the game with that number sees it. The seats keep
// their names, so a text that names them speaks of room seats.
func innerScene(scene engine.Scene, game int) engine.Scene {
	seats := seatingOf(game)
	scene.Viewer = engine.Viewer{Seat: seats.seat(scene.Seat), Names: bySeat(seats, []string{scene.Name(0), scene.Name(1)})}
	return scene
}

func (s standing) describe(viewer engine.Viewer) string {
	length := fmt.Sprintf("of %d", s.Format.Games)
	if s.Format.Games == 0 {
		length = fmt.Sprintf("of at most %d, until one seat leads by %d", s.Format.MaxGames, s.Format.LeadBy)
	}
	return fmt.Sprintf("Series: game %d %s. Wins: %s %d, %s %d. Draws: %d.",
		s.Game, length, viewer.Name(0), s.Wins[0], viewer.Name(1), s.Wins[1], s.Draws)
}

// narrator tells the series' own announcements, and has the game's narrator, if it has
// one, tell each run of reports between them.
func narrator(inner engine.Narrator) engine.Narrator {
	return func(scene engine.Scene, reports []engine.Report) ([]string, error) {
		lines := make([]string, len(reports))
		// Only the number of the latest game is known, so work backwards from it.
		game := standingIn(scene).Game
		for end := len(reports); end > 0; {
			start := end
			for start > 0 && !isSeriesReport(reports[start-1]) {
				start--
			}
			if start == end {
				end--
				lines[end] = tell(reports[end], scene.Viewer)
				if reports[end].Name == "game_started" {
					game--
				}
				continue
			}
			if inner != nil {
				told, err := inner(innerScene(scene, game), reports[start:end])
				if err != nil {
					return nil, err
				}
				copy(lines[start:end], told)
			}
			end = start
		}
		return lines, nil
	}
}

func isSeriesReport(report engine.Report) bool {
	return report.Name == "game_started" || report.Name == "game_finished"
}

func tell(report engine.Report, viewer engine.Viewer) string {
	var game summary
	err := json.Unmarshal(report.Public, &game)
	switch {
	case err != nil:
		return ""
	case report.Name == "game_started":
		return fmt.Sprintf("Game %d begins", game.Game)
	case game.WinnerSeat == nil:
		return fmt.Sprintf("Game %d is drawn (%s)", game.Game, game.Reason)
	default:
		return fmt.Sprintf("Game %d goes to %s (%s)", game.Game, viewer.Name(*game.WinnerSeat), game.Reason)
	}
}
