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

func openStrong(r *Runner) (brain, error) {
	own, err := strongest(r.config.Game)
	if err != nil && r.config.CanSearch {
		return searchBot{r}, nil
	}
	return own, err
}

// strongest returns the best bot for a game that needs only what a seat is sent.
func strongest(game engine.Info) (brain, error) {
	switch {
	case game.ID == evenodd.Game.Info().ID:
		return &parityBot{opponents: make(map[string]*habits)}, nil
	case game.Strategy != nil:
		return strategy(game.Strategy), nil
	}
	return nil, fmt.Errorf("strong has no strategy for %s, and cannot search a match that runs on a server; "+
		"use --strategy random here, or meet the search as --against house:strong, or as strong in parlor match", game.ID)
}

// randomBot chooses as [engine.Random] does, but from the list that a turn already has.
type randomBot struct{}

func (randomBot) sit(_ int, random *rand.Rand) player { return randomPlayer{random: random} }
func (randomBot) close()                              {}

type randomPlayer struct {
	inProcess
	random *rand.Rand
}

func (randomPlayer) observe(wsproto.Event) {}

func (p randomPlayer) choose(_ context.Context, turn client.Turn) (Move, error) {
	if len(turn.LegalActions) == 0 {
		return Move{}, nil // only the program that made a commitment can reveal it
	}
	return Move{Action: turn.LegalActions[p.random.IntN(len(turn.LegalActions))]}, nil
}

// strategy is a bot that needs only the turn at hand.
type strategy engine.Strategy

func (s strategy) sit(_ int, random *rand.Rand) player {
	return strategist{strategy: s, random: random}
}
func (strategy) close() {}

type strategist struct {
	inProcess
	strategy strategy
	random   *rand.Rand
}

func (strategist) observe(wsproto.Event) {}

func (s strategist) choose(_ context.Context, turn client.Turn) (Move, error) {
	if len(turn.LegalActions) == 0 {
		return Move{}, nil // only the program that made a commitment can reveal it
	}
	legal, err := json.Marshal(turn.LegalActions)
	if err != nil {
		return Move{}, asFault(err, Crash)
	}
	seat := turn.Seat
	if turn.Options.Series != nil {
		seat = series.Seat(turn.State, seat)
	}
	action, err := s.strategy(engine.Prompt{Seat: seat, View: turn.State, SeatView: turn.Private, Legal: legal}, s.random)
	if err != nil {
		return Move{}, faultf(Crash, "failed to choose: %v", err)
	}
	return Move{Action: action}, nil
}
