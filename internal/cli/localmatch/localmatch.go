// Package localmatch plays bots against each other in this process, through the same
// hub that a server runs, and works out which is stronger.
package localmatch

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/room"
)

// Config describes a run of matches.
type Config struct {
	Games  *engine.Registry
	GameID string
	// Options is the rooms' options, as a JSON object. It may be empty.
	Options json.RawMessage
	Bots    []Entrant
	// BotConfig is what all bots share. Run fills in Game, Trial and OnFault.
	BotConfig bot.Config

	Matches int
	// Tables is how many matches run at once, each with bots of its own.
	Tables int
	// Seed decides all chance, that of built-in bots included.
	Seed uint64
	// Finished, if set, hears of each match, one at a time. Its error ends the run.
	Finished func(number int, feed *room.Feed, tally *Tally) error
}

// Entrant is one bot of a run.
type Entrant struct {
	// Bot is a name for [bot.Open], such as "exec:python3 my_bot.py".
	Bot string
	// Name is what the report calls it. The default is Bot.
	Name string
	// Dir and Log are as in [bot.Config].
	Dir string
	Log io.Writer
	// UCIOptions are set after those that all engines share.
	UCIOptions []string
}

// Entrants makes entrants of names for [bot.Open].
func Entrants(bots ...string) []Entrant {
	entrants := make([]Entrant, len(bots))
	for i, name := range bots {
		entrants[i].Bot = name
	}
	return entrants
}

func (e Entrant) open(config bot.Config) (*bot.Runner, error) {
	config.Name, config.Dir, config.Log = e.Name, e.Dir, e.Log
	config.UCI.Options = slices.Concat(config.UCI.Options, e.UCIOptions)
	return bot.Open(e.Bot, config)
}

// isTrial reports whether one program is being tried against built-in bots alone.
func isTrial(entrants []Entrant) bool {
	programs := slices.DeleteFunc(slices.Clone(entrants), func(e Entrant) bool { return bot.IsBuiltIn(e.Bot) })
	return len(programs) == 1
}

// Run plays the matches. With an error it also returns those that were finished.
func Run(ctx context.Context, config Config) (*Tally, error) {
	tally := newTally(config.Bots)
	lineups, err := config.plan()
	if err != nil {
		return tally, err
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var (
		playing sync.WaitGroup
		mu      sync.Mutex
	)
	countFault := func(entrant int, fault *bot.Fault) {
		mu.Lock()
		defer mu.Unlock()
		tally.Bots[entrant].addFault(fault)
		if fault.Fatal {
			fail(fault)
		}
	}
	// A table's matches are fixed beforehand, so that bots which learn repeat too.
	play := func(first int) error {
		t, err := openTable(config, tally.names(), countFault)
		if err != nil {
			return err
		}
		defer t.close()
		for i := first; i < config.Matches && err == nil; i += config.Tables {
			lineup := lineups[i%len(lineups)]
			feed, summary, failed := t.play(ctx, i, lineup)
			if failed != nil {
				return fmt.Errorf("match %d: %w", i+1, failed)
			}
			mu.Lock()
			tally.add(lineup, summary)
			if config.Finished != nil {
				err = config.Finished(i+1, feed, tally)
			}
			mu.Unlock()
		}
		return err
	}
	for first := range min(config.Tables, config.Matches) {
		playing.Go(func() {
			if err := play(first); err != nil {
				fail(err)
			}
		})
	}
	playing.Wait()
	return tally, context.Cause(ctx)
}

// plan checks the run, and returns the seatings that its matches take in turn:
// each choice of bots that fills a table, in each rotation.
func (c *Config) plan() (lineups [][]int, err error) {
	hub := newTable(*c).hub
	game, err := hub.Game(c.GameID)
	if err != nil {
		return nil, err
	}
	c.BotConfig.Game, c.BotConfig.Trial = game.Info(), isTrial(c.Bots)
	options, err := hub.Options(room.Spec{GameID: c.GameID, Options: c.Options, Players: make([]room.Seat, len(c.Bots))})
	if err != nil {
		return nil, err
	}
	if len(c.Bots) < options.Seats {
		return nil, fmt.Errorf("%s has %d seats, so name %d bots, not %d", c.GameID, options.Seats, options.Seats, len(c.Bots))
	}
	var choose func(chosen []int, from int)
	choose = func(chosen []int, from int) {
		if len(chosen) == options.Seats {
			for turn := range chosen {
				lineups = append(lineups, slices.Concat(chosen[turn:], chosen[:turn]))
			}
			return
		}
		for next := from; next < len(c.Bots) && len(lineups) < c.Matches; next++ {
			choose(append(chosen, next), next+1)
		}
	}
	choose(nil, 0)
	return lineups, nil
}
