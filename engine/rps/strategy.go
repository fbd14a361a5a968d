package rps

import (
	"math/rand/v2"
	"slices"
)

// A habit is playing a fixed number of steps on, round the circle of moves, from
// the move that a cue picks out of the rounds so far. A cue may find no move.
type cue func(past []round, opponent int) move

var cues = []cue{
	func([]round, int) move { return moves[0] },                                  // a favourite move
	func(past []round, opponent int) move { return moveOf(past, opponent, 1) },   // a cycle
	func(past []round, opponent int) move { return moveOf(past, opponent, 2) },   // an alternation
	func(past []round, opponent int) move { return moveOf(past, 1-opponent, 1) }, // an answer to us
}

func moveOf(past []round, seat, roundsAgo int) move {
	if len(past) < roundsAgo {
		return ""
	}
	return past[len(past)-roundsAgo].Plays[seat].Move
}

// exploitHabits predicts by the habit that has fitted the opponent best, and throws
// what beats the prediction. While none beats chance, it guesses.
func exploitHabits(v view, seat int, _ []action, random *rand.Rand) action {
	opponent := 1 - seat
	likeliest, bestFit := moves, 0
	for _, cue := range cues {
		next := cue(v.Rounds, opponent)
		if next == "" {
			continue
		}
		for _, fit := range cue.fits(v.Rounds, opponent) {
			if fit > bestFit {
				likeliest, bestFit = []move{next}, fit
			} else if fit == bestFit && fit > 0 {
				likeliest = append(likeliest, next)
			}
			next = next.counter()
		}
	}
	prediction := likeliest[random.IntN(len(likeliest))]
	return action{Type: typeThrow, Move: prediction.counter(), Prediction: &prediction}
}

// fits scores each number of steps: 2 for a round that it explains and -1 for one
// that it does not, so that chance comes to 0.
func (c cue) fits(rounds []round, opponent int) (fits [3]int) {
	for i, r := range rounds {
		from, to := slices.Index(moves, c(rounds[:i], opponent)), slices.Index(moves, r.Plays[opponent].Move)
		if from < 0 || to < 0 {
			continue
		}
		for steps := range fits {
			if (from+steps)%len(moves) == to {
				fits[steps] += 2
			} else {
				fits[steps]--
			}
		}
	}
	return fits
}
