package arena

import (
	"fmt"
	"net/http"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// getRules gives the options of a match from the queue, as the operator has set them.
func (a *api) getRules(c *call) error {
	options, err := a.Hub.Options(room.Spec{GameID: rpsmatch.GameID})
	if err != nil {
		return err
	}
	game := options.Game
	return c.ok(object{
		"format": formatOf(options), "winScore": game["winScore"], "maxRounds": maxRoundsOf(options),
		"scoring": object{"normalWin": 1, "predictionBonus": 1, "draw": 0, "timeout": 0},
		"timeouts": object{
			"commitSec": game["commitSec"], "revealSec": game["revealSec"],
			"roundIntervalSec": game["intervalSec"], "readyCheckSec": options.ReadySec,
		},
		"moves":      []string{"ROCK", "PAPER", "SCISSORS"},
		"hashFormat": "sha256({MOVE}:{SALT})",
	})
}

func formatOf(options wsproto.Options) string {
	return fmt.Sprint("BO", 2*options.Game["winScore"]-1)
}

// maxRoundsOf is the highest number that a round can have.
func maxRoundsOf(options wsproto.Options) int {
	rounds := int(options.Game["maxRounds"])
	if series := options.Series; series != nil {
		return rounds * max(series.Games, series.MaxGames)
	}
	return rounds
}

func (a *api) getTime(c *call) error {
	return c.ok(object{"serverTime": wsproto.TimeOf(time.Now()), "timezone": "UTC"})
}

// health is for monitors, so no limit applies to it.
func (a *api) health(w http.ResponseWriter, r *http.Request) {
	if err := a.Ready(r.Context()); err != nil {
		Fail(w, a.HTTPRefusal(r, err))
		return
	}
	httpx.WriteJSON(w, http.StatusOK, object{"status": "ok"})
}
