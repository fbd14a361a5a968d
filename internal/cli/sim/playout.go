package sim

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
)

const (
	maxPlayouts = 1_000_000
	// maxPlayoutMoves is the default limit on a room's events, which no match outlasts.
	maxPlayoutMoves = 100_000
)

// playouts sums up random games. Its slices are indexed by seat.
type playouts struct {
	Games      int       `json:"games"`
	Wins       []int     `json:"wins"`
	Draws      int       `json:"draws"`
	MeanScores []float64 `json:"meanScores"`
}

// playout plays random games from the env's position, which it leaves as it is.
func (*Simulator) playout(e *env, r *request) (any, error) {
	if r.N < 1 || r.N > maxPlayouts {
		return nil, wsproto.Errorf(wsproto.CodeMalformed, "n must be from 1 to %d, not %d", maxPlayouts, r.N)
	}
	seed := e.nextPlayoutSeed("playout")
	if r.Seed != "" {
		seed = seedOf(r.Seed)
	}
	random := rand.New(rand.NewChaCha8(seed))
	sum := playouts{Games: r.N, Wins: make([]int, e.seats()), MeanScores: make([]float64, e.seats())}
	for range r.N {
		result, err := e.playOnce(random)
		if err != nil {
			return nil, err
		}
		if len(result.Winners) == 0 {
			sum.Draws++
		}
		for _, seat := range result.Winners {
			sum.Wins[seat]++
		}
		for seat, score := range result.Scores {
			sum.MeanScores[seat] += float64(score)
		}
	}
	for seat := range sum.MeanScores {
		sum.MeanScores[seat] /= float64(r.N)
	}
	return sum, nil
}

// nextPlayoutSeed returns a seed that follows from the env's own, and differs each
// time. So a search that clones a position again and again gets new games from each
// clone, and yet repeats as a whole.
func (e *env) nextPlayoutSeed(purpose string) engine.Seed {
	e.playoutSeed = sha256.Sum256(e.playoutSeed[:])
	return sha256.Sum256(append(e.playoutSeed[:], purpose...))
}

func (e *env) playOnce(random *rand.Rand) (*engine.Result, error) {
	game, err := e.clone()
	if err != nil {
		return nil, err
	}
	for range maxPlayoutMoves {
		if game.isOver() {
			return game.match.Status().Result, nil
		}
		if _, err := game.playAtRandom(random); err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("a random game had not ended after %d moves", maxPlayoutMoves)
}

// playAtRandom moves for the first seat on turn, and returns the input. A seat with no
// listed action, such as one that is to reveal a commitment, runs out of time.
func (e *env) playAtRandom(random *rand.Rand) (engine.Input, error) {
	seat := e.onTurn()[0]
	legal, err := e.match.Legal(seat)
	if err != nil {
		return engine.Input{}, err
	}
	input := engine.Input{Kind: engine.InputTimeout, Late: []int{seat}}
	if string(legal) != "[]" {
		input = engine.Input{Kind: engine.InputAction, Seat: seat}
		input.Action, err = engine.Random(engine.Prompt{Legal: legal}, random)
		if err != nil {
			return input, err
		}
	}
	err = e.advance(input)
	if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
		// Do not wrap it: this is the game's fault, and must not read as the caller's.
		err = fmt.Errorf("it listed %.200s as legal, and then refused it: %s", input.Action, rejection.Message)
	}
	return input, err
}
