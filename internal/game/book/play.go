package book

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/text"
)

var errGameOver = errors.New("the game ends there, which leaves the bots nothing to play")

// nextSeat ends any pauses, and returns the seat that makes the next move of an opening.
func nextSeat(match engine.Match) (int, error) {
	const maxPauses = 1000
	for range maxPauses {
		status := match.Status()
		if status.Result != nil {
			return 0, errGameOver
		}
		if len(status.Turn.Seats) > 0 {
			return status.Turn.Seats[0], nil
		}
		if _, err := match.Apply(engine.Input{Kind: engine.InputTimeout, At: time.Unix(0, 0)}); err != nil {
			return 0, err
		}
	}
	return 0, fmt.Errorf("the game paused %d times in a row", maxPauses)
}

func apply(match engine.Match, seat int, action json.RawMessage) error {
	outcome, err := match.Apply(engine.Input{Kind: engine.InputAction, At: time.Unix(0, 0), Seat: seat, Action: action})
	if err == nil && (outcome.NewGame || match.Status().Result != nil) {
		return errGameOver
	}
	return err
}

// readMove returns the action that a move in notation or in JSON means for a seat on turn.
func readMove(info engine.Info, match engine.Match, seat int, written string) (_ json.RawMessage, err error) {
	scene := engine.Scene{Viewer: engine.Viewer{Seat: seat}}
	scene.Legal, err = match.Legal(seat)
	if err == nil {
		scene.View, err = match.View(engine.Spectator)
	}
	if err == nil && info.Secrets {
		scene.SeatView, err = match.View(seat)
	}
	if err != nil {
		return nil, err
	}
	// The game's own reader is the quicker, since text.Read first writes out every legal move.
	if info.Notation.Read != nil && !json.Valid([]byte(written)) {
		if action, err := info.Notation.Read(scene, written); err == nil {
			return action, nil
		}
	}
	return text.Read(info, scene, written)
}

// Random returns an opening of legal moves, chosen evenly, after which the match with
// that seed is not over.
func (r Rules) Random(moves int, deal engine.Seed, random *rand.Rand) (Opening, error) {
	const attempts = 200
	for range attempts {
		actions, err := r.wander(moves, deal, random)
		if !errors.Is(err, errGameOver) {
			return Opening{Actions: actions}, err
		}
	}
	return Opening{}, fmt.Errorf("%s ends within %d random moves, in each of %d tries; ask for fewer", r.Game.Info().ID, moves, attempts)
}

func (r Rules) wander(moves int, deal engine.Seed, random *rand.Rand) (actions []json.RawMessage, err error) {
	match, err := r.start("", deal)
	if err != nil || match.Status().Result != nil {
		return nil, err // a match that its deal decides has no opening
	}
	for range moves {
		seat, err := nextSeat(match)
		if err != nil {
			return nil, err
		}
		legal, err := match.Legal(seat)
		if err != nil {
			return nil, err
		}
		var choices []json.RawMessage
		if err := json.Unmarshal(legal, &choices); err != nil || len(choices) == 0 {
			return nil, fmt.Errorf("%s lists no legal action to choose from at move %d", r.Game.Info().ID, len(actions)+1)
		}
		action := choices[random.IntN(len(choices))]
		if err := apply(match, seat, action); err != nil {
			return nil, err
		}
		actions = append(actions, action)
	}
	return actions, nil
}
