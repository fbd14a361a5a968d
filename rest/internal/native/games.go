package native

import (
	"net/http"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

type gameMeta struct {
	ID          string              `json:"id"`
	Name        string              `json:"name"`
	Version     string              `json:"version"`
	MinPlayers  int                 `json:"minPlayers"`
	MaxPlayers  int                 `json:"maxPlayers"`
	Secrets     bool                `json:"secrets"`
	OpenRecord  bool                `json:"openRecord"`
	Options     []engine.Option     `json:"options"`
	TextOptions []engine.TextOption `json:"textOptions"`
	// Defaults are the options of a room that sets none, on this server.
	Defaults  wsproto.Options `json:"defaults"`
	HouseBots []string        `json:"houseBots"`
	// Rules is Markdown, and empty for a game that has none.
	Rules string `json:"rules"`
}

func (a api) describe(game engine.Game) (gameMeta, error) {
	info := game.Info()
	defaults, err := a.Hub.Options(room.Spec{GameID: info.ID})
	options := make([]engine.Option, len(info.Options))
	for i, option := range info.Options {
		option.Default = defaults.Game[option.Name]
		options[i] = option
	}
	textOptions := make([]engine.TextOption, len(info.TextOptions))
	for i, option := range info.TextOptions {
		option.Default = defaults.GameText[option.Name]
		textOptions[i] = option
	}
	return gameMeta{
		ID: info.ID, Name: info.Name, Version: info.Version, MinPlayers: info.MinSeats, MaxPlayers: info.MaxSeats,
		Secrets: info.Secrets, OpenRecord: !info.ClosedRecord, Options: options, TextOptions: textOptions,
		Defaults: defaults, HouseBots: a.House.BotsFor(info),
		Rules: info.Rules,
	}, err
}

func (a api) listGames(c *call) error {
	var games []gameMeta
	for _, game := range a.Hub.Games() {
		meta, err := a.describe(game)
		if err != nil {
			return err
		}
		games = append(games, meta)
	}
	return c.answer(http.StatusOK, object{"games": games})
}

func (a api) getGame(c *call) error {
	game, err := a.Hub.Game(c.param("id"))
	if err != nil {
		return err
	}
	meta, err := a.describe(game)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"game": meta})
}
