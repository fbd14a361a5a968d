package cli

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/parlor/parlor/internal/cli/localmatch"
)

// A league uses one opening a round, so a sample of a large book is enough. It has to fit
// in one request.
const (
	maxLeagueOpenings     = 100
	maxLeagueOpeningBytes = 56 << 10
)

// leagueOpening is an opening as POST /api/leagues takes it.
type leagueOpening struct {
	FEN     string            `json:"fen,omitempty"`
	Actions []json.RawMessage `json:"opening,omitempty"`
}

func (c *leagueCreateCommand) readOpenings(ctx context.Context, env *Env, options map[string]any) ([]leagueOpening, error) {
	if c.Openings == "" {
		return nil, nil
	}
	games, err := c.Rules.load(ctx, env)
	if err != nil {
		return nil, err
	}
	roomOptions, _ := json.Marshal(options) // they are strings and JSON
	sample, err := localmatch.SampleOpenings(ExpandHome(c.Openings), games, c.Game, roomOptions, maxLeagueOpenings)
	if err != nil {
		return nil, fmt.Errorf("--openings: %w", err)
	}
	var openings []leagueOpening
	size := 0
	for _, entry := range sample {
		opening := leagueOpening{entry.FEN, entry.Actions}
		encoded, _ := json.Marshal(opening) // the game has accepted each action
		size += len(encoded)
		if size > maxLeagueOpeningBytes && openings != nil {
			break
		}
		openings = append(openings, opening)
	}
	return openings, nil
}
