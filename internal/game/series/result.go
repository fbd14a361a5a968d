package series

import (
	"encoding/json"
	"fmt"

	"github.com/parlor/parlor/engine"
)

// lineup says who plays as what in one game. Its lists are by room seat.
type lineup struct {
	Game  int           `json:"game"`
	Seats seating       `json:"seats"`
	Sides []engine.Side `json:"sides"`
}

// summary is how one game ended.
type summary struct {
	lineup
	// WinnerSeat is nil unless exactly one seat won.
	WinnerSeat *int   `json:"winnerSeat"`
	Reason     string `json:"reason"`
	Scores     []int  `json:"scores"`
	// Extra is the game's own JSON, so any seat numbers in it are inner seats.
	Extra json.RawMessage `json:"extra,omitempty"`
}

type gameFinished struct {
	summary
	Wins       [2]int          `json:"wins"`
	Draws      int             `json:"draws"`
	FinalState json.RawMessage `json:"finalState"`
}

func (m *match) lineup() lineup {
	sides := bySeat(m.seating(), m.inner.Status().Sides)
	return lineup{m.Number, m.seating(), append([]engine.Side{}, sides...)}
}

// finishGame adds the result of the inner match to the standing.
func (m *match) finishGame() (*gameFinished, error) {
	view, err := m.inner.View(engine.Spectator)
	if err != nil {
		return nil, err
	}
	result := m.inner.Status().Result
	game := summary{lineup: m.lineup(), Reason: result.Reason, Scores: bySeat(m.seating(), result.Scores)}
	if result.Extra != nil {
		game.Extra, err = json.Marshal(result.Extra)
		if err != nil {
			return nil, fmt.Errorf("encoding the result of game %d: %w", m.Number, err)
		}
	}
	if len(result.Winners) == 1 {
		game.WinnerSeat = new(m.seating().seat(result.Winners[0]))
		m.Wins[*game.WinnerSeat]++
	} else {
		m.Draws++
	}
	m.Games = append(m.Games, game)
	return &gameFinished{game, m.Wins, m.Draws, view}, nil
}

func (m *match) result() *engine.Result {
	result := engine.Draw("draw")
	for seat, wins := range m.Wins {
		if wins > m.Wins[1-seat] {
			result = engine.Win(seat, "series_won")
		}
	}
	if m.Quit != nil {
		result = engine.Forfeit(2, []int{m.Quit.Seat}, m.Quit.Reason)
	}
	result.Scores = m.Wins[:]
	result.Extra = mustEncode(struct {
		Wins  [2]int    `json:"wins"`
		Draws int       `json:"draws"`
		Games []summary `json:"games"`
	}{m.Wins, m.Draws, m.Games})
	return &result
}

func notice(name string, public any) engine.Event {
	return engine.Event{Notice: &engine.Notice{Name: name, Public: mustEncode(public)}}
}

// mustEncode encodes one of this package's types. That cannot fail, since they hold
// only plain values and JSON from an [engine.Match], which is always valid.
func mustEncode(value any) json.RawMessage {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return data
}
