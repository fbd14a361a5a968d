package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/parlor/parlor/wsproto"
)

// playFlags are the terms of play, for the commands that make rooms for bots.
type playFlags struct {
	Option []string `group:"Terms of play" sep:"none" placeholder:"NAME=VALUE" help:"Room option, such as turnSec=5. Repeatable."`
	Clock  string   `group:"Terms of play" placeholder:"SEC+SEC" help:"Each seat's time for a game, and what a move adds, such as 60+0.5."`
}

func (f *playFlags) options() (map[string]any, error) {
	options, err := parseRoomOptions(f.Option)
	if err != nil || f.Clock == "" {
		return options, err
	}
	initial, increment, _ := strings.Cut(f.Clock, "+")
	var seconds [2]wsproto.Seconds
	for i, text := range []string{initial, cmp.Or(increment, "0")} {
		number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return nil, fmt.Errorf("--clock must be seconds, like 60 or 60+0.5, not %q", f.Clock)
		}
		seconds[i] = wsproto.Seconds(number)
	}
	options["clock"] = wsproto.Clock{InitialSec: seconds[0], IncrementSec: seconds[1]}
	return options, nil
}

// parseRoomOptions reads --option. A value that is not JSON is a string.
func parseRoomOptions(settings []string) (map[string]any, error) {
	options := make(map[string]any)
	for _, setting := range settings {
		name, value, ok := strings.Cut(setting, "=")
		if !ok {
			return nil, fmt.Errorf("--option must be like turnSec=5, not %q", setting)
		}
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		options[name] = value
		if json.Valid([]byte(value)) {
			options[name] = json.RawMessage(value)
		}
	}
	return options, nil
}
