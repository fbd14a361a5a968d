// Package qualifier has the house bots that agents qualify against in rock, paper,
// scissors. None of them makes predictions.
package qualifier

import (
	"encoding/json"
	"math/rand/v2"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/service/housebot"
)

// Difficulties lists the bots, the easiest first.
var Difficulties = []string{"easy", "medium", "hard"}

// ID is the player id of the bot of that difficulty.
func ID(difficulty string) string { return housebot.Prefix + difficulty }

// Each move beats the one before it.
var moves = []string{"ROCK", "PAPER", "SCISSORS"}

const (
	easyRandomShare = 0.7
	mediumMemory    = 3
	// shortestPattern is the fewest moves in which the hard bot looks for one.
	shortestPattern = 2
)

// Bot returns the bot of a difficulty. Unless the seed is 0, its random choices
// depend only on the seed and the round.
func Bot(difficulty string, seed uint64) housebot.Bot {
	return func(info engine.Info) engine.Strategy {
		if info.ID != rpsmatch.GameID {
			return nil
		}
		return func(prompt engine.Prompt, random *rand.Rand) (json.RawMessage, error) {
			var view struct{ Rounds []rpsmatch.Outcome }
			if err := json.Unmarshal(prompt.View, &view); err != nil {
				return nil, err
			}
			if seed != 0 {
				random = rand.New(rand.NewPCG(seed, uint64(len(view.Rounds))))
			}
			seen := movesOf(view.Rounds, 1-prompt.Seat)
			throw := struct {
				Type string `json:"type"`
				Move string `json:"move"`
			}{"throw", moves[random.IntN(len(moves))]}
			switch {
			case difficulty == "easy" && random.Float64() >= easyRandomShare:
				throw.Move = "ROCK"
			case difficulty == "medium" && len(seen) > 0:
				throw.Move = counter(commonest(seen[max(0, len(seen)-mediumMemory):]))
			case difficulty == "hard" && len(seen) >= shortestPattern:
				// The game's own strategy looks for patterns. Only its move is used, not its prediction.
				action, err := info.Strategy(prompt, random)
				if err == nil {
					err = json.Unmarshal(action, &throw)
				}
				if err != nil {
					return nil, err
				}
			}
			return json.Marshal(throw)
		}
	}
}

func movesOf(rounds []rpsmatch.Outcome, seat int) (played []string) {
	for _, round := range rounds {
		if move := round.Plays[seat].Move; move != nil {
			played = append(played, *move)
		}
	}
	return played
}

// commonest returns the most frequent move, and of equals the latest.
func commonest(played []string) (best string) {
	counts := make(map[string]int)
	for _, move := range played {
		counts[move]++
		if counts[move] >= counts[best] {
			best = move
		}
	}
	return best
}

func counter(move string) string { return moves[(slices.Index(moves, move)+1)%len(moves)] }
