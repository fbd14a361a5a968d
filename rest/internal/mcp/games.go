package mcp

import (
	"fmt"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/text"
	"github.com/parlor/parlor/room"
)

func (c *call) listGames(struct{}) (answer, error) {
	var list strings.Builder
	for _, game := range c.Hub.Games() {
		info := game.Info()
		fmt.Fprintf(&list, "- %s: %s, for %s players. House bots: %s\n", info.ID, info.Name, seatRange(info), strings.Join(c.House.BotsFor(info), ", "))
	}
	list.WriteString("\nNext: call get_rules with one of these ids as gameId.")
	return answer{text: list.String()}, nil
}

func seatRange(info engine.Info) string {
	if info.MinSeats == info.MaxSeats {
		return fmt.Sprint(info.MinSeats)
	}
	return fmt.Sprintf("%d to %d", info.MinSeats, info.MaxSeats)
}

func (c *call) game(id string) (engine.Info, error) {
	if id == "" {
		return engine.Info{}, errRequired("gameId", "list_games has the ids")
	}
	game, err := c.Hub.Game(strings.ToLower(strings.TrimSpace(id)))
	if err != nil {
		return engine.Info{}, err
	}
	return game.Info(), nil
}

type rulesArguments struct {
	GameID string `json:"gameId"`
}

func (c *call) getRules(arguments rulesArguments) (answer, error) {
	info, err := c.game(arguments.GameID)
	if err != nil {
		return answer{}, err
	}
	options, err := withTimeToThink(info, nil)
	if err != nil {
		return answer{}, err
	}
	defaults, err := c.Hub.Options(room.Spec{GameID: info.ID, Options: options})
	if err != nil {
		return answer{}, err
	}
	var rules strings.Builder
	rules.WriteString(strings.TrimSpace(text.Rules(info)) + "\n\n## Options for start_match\n\n")
	for _, option := range info.Options {
		fmt.Fprintf(&rules, "- `%s`: %s. Default: %.10g.\n", option.Name, strings.TrimSuffix(option.Description, "."), defaults.Game[option.Name])
	}
	for _, option := range info.TextOptions {
		fmt.Fprintf(&rules, "- `%s`: %s.", option.Name, strings.TrimSuffix(option.Description, "."))
		if len(option.Choices) > 0 {
			fmt.Fprintf(&rules, " One of %q.", option.Choices)
		}
		fmt.Fprintf(&rules, " Default: %q.\n", defaults.GameText[option.Name])
	}
	if info.MinSeats < info.MaxSeats {
		fmt.Fprintf(&rules, "- `seats`: The number of players, %s.\n", seatRange(info))
	}
	fmt.Fprintf(&rules, "- `turnSec`: Seconds for a turn. Default: %d.\n", thinkingSec)
	if info.MinSeats <= 2 && 2 <= info.MaxSeats {
		rules.WriteString("- `series`: Several games between two players, who swap sides, such as {\"games\":2}.\n")
	}
	fmt.Fprintf(&rules, "\nNext: call start_match with gameId %q, and an opponent such as %s.", info.ID, strings.Join(c.House.BotsFor(info), " or "))
	return answer{text: rules.String()}, nil
}
