package bot

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/evenodd"
	"github.com/parlor/parlor/internal/game/series"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

func strongest(game engine.Info) (Bot, error) {
	switch {
	case game.ID == evenodd.Game.Info().ID:
		return &parityBot{opponents: make(map[string]*habits)}, nil
	case game.Strategy != nil:
		return strategy(game.Strategy), nil
	}
	return nil, fmt.Errorf("there is no strong strategy for %s; random plays every game", game.ID)
}

// strategy is a bot that needs only the turn at hand.
type strategy engine.Strategy

func (s strategy) Sit(_ int, random *rand.Rand) Player { return strategist{s, random} }
func (strategy) Close()                                {}

type strategist struct {
	choose strategy
	random *rand.Rand
}

func (strategist) Observe(wsproto.Event) {}

func (s strategist) Choose(_ context.Context, turn client.Turn) (json.RawMessage, error) {
	if len(turn.LegalActions) == 0 {
		return nil, nil // another program of this player has committed to something
	}
	legal, err := json.Marshal(turn.LegalActions)
	if err != nil {
		return nil, err
	}
	seat := turn.Seat
	if turn.Options.Series != nil {
		seat = series.Seat(turn.State, seat)
	}
	return s.choose(engine.Prompt{Seat: seat, View: turn.State, SeatView: turn.Private, Legal: legal}, s.random)
}
