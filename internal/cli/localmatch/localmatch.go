// Package localmatch plays bots against each other in this process, through the same
// hub that a server runs.
package localmatch

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"runtime"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/cli/roster"
	"github.com/parlor/parlor/internal/contest"
	"github.com/parlor/parlor/room"
)

// Config says what is played.
type Config struct {
	Games  *engine.Registry
	GameID string
	// Options is the rooms' options.
	Options map[string]json.RawMessage
	// Bots must have been through [roster.Name].
	Bots []roster.Bot
	// BotConfig is what all bots share. Game, CanSearch, Compared, Trial and OnFault are filled in.
	BotConfig bot.Config

	// Openings is empty, random:N, or the path of a book.
	Openings string
	// NoMirror gives each match a deal and an opening of its own.
	NoMirror bool
	// Gauntlet puts the first bot in every match.
	Gauntlet bool
}

// Plan is a [Config] that has been checked. It is not changed by playing.
type Plan struct {
	Config
	Game     engine.Info
	Schedule contest.Balanced

	openings openings
}

// NewPlan checks all that can be checked before a match: the game, its options, the
// bots' commands and every opening of a book. It starts no program.
func NewPlan(config Config) (*Plan, error) {
	hub := room.NewHub(room.Config{Games: config.Games, Defaults: withoutPauses, Logger: slog.New(slog.DiscardHandler)})
	defer hub.Close(context.Background())
	game, err := hub.Game(config.GameID)
	if err != nil {
		return nil, err
	}
	options, err := hub.Options(room.Spec{GameID: config.GameID, Options: jsonObject(config.Options), Players: make([]room.Seat, len(config.Bots))})
	switch {
	case err != nil:
		return nil, err
	case len(config.Bots) < options.Seats:
		return nil, fmt.Errorf("%s has %d seats, so name %d bots, not %d", config.GameID, options.Seats, options.Seats, len(config.Bots))
	case config.Gauntlet && options.Seats < 2:
		return nil, fmt.Errorf("--gauntlet needs opponents, and %s has one seat", config.GameID)
	}
	p := &Plan{
		Config: config, Game: game.Info(),
		Schedule: contest.Balanced{Players: len(config.Bots), Seats: options.Seats, Gauntlet: config.Gauntlet},
	}
	p.BotConfig.Game, p.BotConfig.Trial = p.Game, isTrial(config.Bots)
	p.BotConfig.CanSearch, p.BotConfig.Compared = true, true
	for i := range p.Bots {
		runner, err := p.openBot(i, nil)
		if err != nil {
			return nil, err
		}
		runner.Close()
	}
	p.openings, err = readOpenings(config.Openings, game, options)
	if err != nil {
		return nil, fmt.Errorf("--openings: %w", err)
	}
	return p, nil
}

// Terms returns those of a run of the plan. test may be nil.
func (p *Plan) Terms(seed uint64, test *contest.SPRT) matchreport.Terms {
	terms := matchreport.Terms{
		GameID: p.GameID, Seed: seed, Stages: p.Schedule.Stages, HasSecrets: p.Game.Secrets, HasOpenings: p.Openings != "", SPRT: test,
	}
	for _, entrant := range p.Bots {
		terms.Bots = append(terms.Bots, entrant.Name)
	}
	return terms
}

func jsonObject(fields map[string]json.RawMessage) json.RawMessage {
	object, _ := json.Marshal(fields) // the values are valid JSON
	return object
}

// Played is a match that has ended.
type Played struct {
	matchreport.Match
	Feed *room.Feed
	// Archive is the room as a log holds it. It is nil unless the game has no open record.
	Archive []byte
}

// Run says how far to play a [Plan], and who hears of it.
type Run struct {
	// Tally gives the seed, and holds any matches that are not to be played again. New
	// ones are added to it.
	Tally *matchreport.Tally
	// Matches is where the schedule ends, unless a sequential test ends it sooner.
	Matches int
	// Tables is how many matches are played at once.
	Tables int
	// Logs is empty, or has a writer for what each bot prints.
	Logs []io.Writer
	// Keep, if set, is given each match before it is counted. Its error ends the run.
	Keep func(Played) error
	// Counted, if set, is called after each match has been added to the tally.
	Counted func()
}

// ballastBytes is the size of an allocation that is held during a run and never touched. A
// run keeps little and discards much, so the garbage collector, which starts whenever the
// heap has doubled, would take half of its time. A server has package headroom for that,
// but many runs are over by the time that it would have noticed their load.
const ballastBytes = 16 << 20

// Play plays the run's matches. After an error the tally has those that were finished.
// It uses the tally and calls the run's functions only on the caller's goroutine.
//
// Matches are begun in the order of the schedule, whichever table is free, so the
// schedule's balance holds however long each of them takes.
func (p *Plan) Play(ctx context.Context, run Run) error {
	defer runtime.KeepAlive(make([]byte, ballastBytes))
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	bots, err := newBotPool(p, run.Logs, fail)
	if err != nil {
		return err
	}
	defer bots.close()
	hall := newHall(p, bots)
	defer hall.close()

	endings, playing := make(chan ending), 0
	awaitOne := func() {
		ended := <-endings
		playing--
		if err := run.count(ended); err != nil {
			fail(err)
		}
	}
	for next := range p.fixtures(run.Tally.Seed) {
		if playing == run.Tables {
			awaitOne()
		}
		if next.number > run.Matches || run.Tally.IsTestOver() || ctx.Err() != nil {
			break
		}
		if run.Tally.Has(next.number) {
			continue
		}
		playing++
		go func() {
			played, err := hall.play(ctx, next)
			endings <- ending{next.number, played, err}
		}()
	}
	for playing > 0 {
		awaitOne()
	}
	return context.Cause(ctx)
}

// ending is a match that has been played, or why it could not be.
type ending struct {
	number int
	played Played
	err    error
}

func (r *Run) count(ended ending) error {
	if ended.err != nil {
		return fmt.Errorf("match %d: %w", ended.number, ended.err)
	}
	if r.Keep != nil {
		if err := r.Keep(ended.played); err != nil {
			return err
		}
	}
	r.Tally.Add(ended.played.Match)
	if r.Counted != nil {
		r.Counted()
	}
	return nil
}
