package web

import (
	"encoding/json"
	"fmt"
	"html/template"
	"net/http"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/web/internal/markdown"
)

// aboutGame is the subject of a game's page.
type aboutGame struct {
	ID      string        `json:"id"`
	Name    string        `json:"name"`
	Example *example      `json:"example"`
	Seats   string        `json:"-"`
	Secrets bool          `json:"-"`
	Rules   template.HTML `json:"-"`
	// Namesake is the installed game, if any, that this one is mistaken for.
	Namesake string `json:"-"`
}

// example is an action that is legal at the start of a match.
type example struct {
	Action json.RawMessage `json:"action"`
	// Text is the action in the game's notation, if it has one.
	Text string `json:"text"`
}

var namesakes = map[string]string{"xianqi": "chinese_chess", "chinese_chess": "xianqi"}

func (s site) game(_ *http.Request, id string) (page, error) {
	game, err := s.Hub.Game(id)
	if err != nil {
		return page{}, err
	}
	info := game.Info()
	about := aboutGame{
		ID: info.ID, Name: info.Name, Seats: seatsOf(info), Secrets: info.Secrets,
		Example: s.cachedExample(game), Rules: s.cachedRules(info),
	}
	if _, err := s.Hub.Game(namesakes[id]); err == nil {
		about.Namesake = namesakes[id]
	}
	return page{
		Name: "game", Title: info.Name, Subject: about,
		Preview: namedPreview("game", info.ID, info.Name, "Rules, rankings and live tables"),
	}, nil
}

func seatsOf(info engine.Info) string {
	switch {
	case info.MaxSeats == 1:
		return "1 player"
	case info.MinSeats == info.MaxSeats:
		return fmt.Sprintf("%d players", info.MaxSeats)
	default:
		return fmt.Sprintf("%d to %d players", info.MinSeats, info.MaxSeats)
	}
}

// exampleOf plays a match with a fixed seed up to its first turn. It returns nil if the game
// fails or lists no action there, since the rest of the page is of use without an example.
func exampleOf(game engine.Game) *example {
	info := game.Info()
	match, seat, found := firstTurn(game)
	if !found {
		return nil
	}
	scene := engine.Scene{Viewer: engine.Viewer{Seat: seat}}
	var (
		actions []json.RawMessage
		err     error
	)
	scene.Legal, err = match.Legal(seat)
	if err == nil {
		err = json.Unmarshal(scene.Legal, &actions)
	}
	if err != nil || len(actions) == 0 {
		return nil
	}
	// The first action tends to be a corner or a fold, which is a poor example.
	chosen := &example{Action: actions[len(actions)/2]}
	if info.Notation.Write == nil {
		return chosen
	}
	scene.View, _ = match.View(engine.Spectator) // without its view, the notation fails and is left out
	if info.Secrets {
		scene.SeatView, _ = match.View(seat)
	}
	if texts, err := info.Notation.Write(scene, []json.RawMessage{chosen.Action}); err == nil && len(texts) == 1 {
		chosen.Text = texts[0]
	}
	return chosen
}

func firstTurn(game engine.Game) (match engine.Match, seat int, found bool) {
	const maxPauses = 3
	info, now := game.Info(), time.Now()
	setup := engine.Setup{Options: info.Defaults(), TurnTime: time.Minute}
	for i := range info.MinSeats {
		setup.Players = append(setup.Players, fmt.Sprint("player-", i))
	}
	match, _, err := game.Start(setup, engine.Seed{}, now)
	for pauses := 0; err == nil && pauses <= maxPauses && match.Status().Result == nil; pauses++ {
		if seats := match.Status().Turn.Seats; len(seats) > 0 {
			return match, seats[0], true
		}
		_, err = match.Apply(engine.Input{Kind: engine.InputTimeout, At: now})
	}
	return nil, 0, false
}

// cachedExample keeps visitors from running a plugin, which may take a second for each call, as
// often as they like. It keeps an example for a minute at most, so that one failure does not last.
func (s site) cachedExample(game engine.Game) *example {
	info, minute := game.Info(), time.Now().Unix()/60
	return s.examples.get(info.ID, fmt.Sprintf("%s at %d", info.Version, minute), func() *example { return exampleOf(game) })
}

// cachedRules renders a game's rules once, because odd Markdown can be slow to parse.
func (s site) cachedRules(info engine.Info) template.HTML {
	return s.rules.get(info.ID, info.Rules, func() template.HTML { return markdown.Render(info.Rules) })
}
