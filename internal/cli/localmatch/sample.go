package localmatch

import (
	"context"
	"encoding/json"
	"log/slog"
	"math/rand/v2"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/book"
	"github.com/parlor/parlor/room"
)

// SampleOpenings is for matches that are played elsewhere. It returns up to count openings
// from a source like [Config].Openings: a whole book in its own order if that fits, and
// otherwise a random sample.
func SampleOpenings(source string, games *engine.Registry, gameID string, roomOptions json.RawMessage, count int) ([]book.Opening, error) {
	hub := room.NewHub(room.Config{Games: games, Logger: slog.New(slog.DiscardHandler)})
	defer hub.Close(context.Background())
	game, err := hub.Game(gameID)
	if err != nil {
		return nil, err
	}
	options, err := hub.Options(room.Spec{GameID: gameID, Options: roomOptions})
	if err != nil {
		return nil, err
	}
	all, err := readOpenings(source, game, options)
	if err != nil {
		return nil, err
	}
	if file, ok := all.(*shuffledBook); ok && len(file.entries) <= count {
		return file.entries, nil
	}
	sample, seed := make([]book.Opening, count), rand.Uint64()
	for i := range sample {
		sample[i], _, err = all.pick(fixture{runSeed: seed, openingIndex: i}, engine.Seed{})
		if err != nil {
			return nil, err
		}
	}
	return sample, nil
}
