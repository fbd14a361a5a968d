package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"golang.org/x/term"

	"github.com/parlor/parlor/internal/cli/localmatch"
	"github.com/parlor/parlor/room"
)

type matchCommand struct {
	Game string   `arg:"" help:"The game's id, such as tic_tac_toe."`
	Bots []string `arg:"" name:"bot" sep:"none" help:"Two or more of: random, strong, exec:COMMAND, uci:COMMAND."`

	Matches  int     `short:"n" default:"100" help:"How many matches to play."`
	Parallel int     `default:"1" help:"How many to play at once."`
	Seed     *uint64 `placeholder:"N" help:"Repeat a run: the same deals, and the same choices by built-in bots."`
	JSON     bool    `name:"json" help:"Print the result as JSON."`
	Records  string  `placeholder:"DIR" help:"Save each match's record in this folder, for parlor verify."`

	Rules  rulesFlags  `embed:""`
	Room   playFlags   `embed:""`
	Runner runnerFlags `embed:""`
}

// Validate is kong's hook.
func (c *matchCommand) Validate() error {
	switch {
	case len(c.Bots) == 1:
		return errors.New("name at least two bots, as in: parlor match tic_tac_toe strong random")
	case c.Matches < 1 || c.Parallel < 1:
		return errors.New("--matches and --parallel must be at least 1")
	}
	return nil
}

// matchReport is what --json prints.
type matchReport struct {
	GameID  string  `json:"gameId"`
	Seed    uint64  `json:"seed"`
	Seconds float64 `json:"seconds"`
	*localmatch.Tally
}

func (c *matchCommand) Run(ctx context.Context, env *Env) error {
	options, err := c.Room.options()
	if err != nil {
		return err
	}
	registry, err := c.Rules.load(ctx, env)
	if err != nil {
		return err
	}
	stderr, began := &lockedWriter{w: env.Stderr}, time.Now()
	progress := progressLine{out: stderr, shown: isTerminal(env.Stderr)}
	config := localmatch.Config{
		Games: registry, GameID: c.Game, Bots: localmatch.Entrants(c.Bots...), BotConfig: c.Runner.config(stderr),
		Matches: c.Matches, Tables: c.Parallel, Seed: *cmp.Or(c.Seed, new(uint64(rand.Uint32()))),
		Finished: func(number int, feed *room.Feed, tally *localmatch.Tally) error {
			progress.update(tally, c.Matches)
			return c.saveRecord(number, feed)
		},
	}
	config.Options, _ = json.Marshal(options) // its values are strings, finite numbers and valid JSON

	tally, err := localmatch.Run(ctx, config)
	progress.clear()
	if ctx.Err() != nil {
		err = fmt.Errorf("interrupted after %d of %d matches", tally.Matches, c.Matches)
	}
	if err == nil {
		err = reportFaults(stderr, tally)
	}
	report := matchReport{c.Game, config.Seed, time.Since(began).Round(time.Millisecond).Seconds(), tally}
	switch {
	case tally.Matches == 0:
		return err
	case c.JSON:
		return cmp.Or(err, json.NewEncoder(env.Stdout).Encode(report))
	default:
		return cmp.Or(err, report.print(env.Stdout))
	}
}

// reportFaults lists each bot's faults, and returns an error if there were any.
func reportFaults(w io.Writer, tally *localmatch.Tally) error {
	total := 0
	for _, standing := range tally.Bots {
		standing.FaultsByKind.Print(w, standing.Name)
		total += standing.Faults
	}
	if total > 0 {
		return fmt.Errorf("all matches were played, but bots had faults: %d", total)
	}
	return nil
}

func (c *matchCommand) saveRecord(number int, feed *room.Feed) error {
	if c.Records == "" {
		return nil
	}
	record, err := feed.Record()
	var data []byte
	if err == nil {
		data, err = json.Marshal(record)
	}
	if err == nil {
		err = os.MkdirAll(c.Records, 0o777)
	}
	if err == nil {
		err = os.WriteFile(filepath.Join(c.Records, fmt.Sprintf("%s-%04d-%s.json", c.Game, number, record.ID[len(record.ID)-8:])), data, 0o666)
	}
	if err != nil {
		return fmt.Errorf("--records: %w", err)
	}
	return nil
}

func (r matchReport) print(w io.Writer) error {
	fmt.Fprintf(w, "%s: %d matches in %.1f s, seed %d\n\n", r.GameID, r.Matches, r.Seconds, r.Seed)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "bot\twins\tdraws\tlosses\tscore\tElo difference\t95% interval")
	for _, b := range r.Bots {
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%.1f%%\t%v\t%v to %v\n", b.Name, b.Wins, b.Draws, b.Losses, 100*b.Score, b.Elo, b.EloLow, b.EloHigh)
	}
	var endings []string
	for _, reason := range slices.Sorted(maps.Keys(r.Reasons)) {
		endings = append(endings, fmt.Sprint(reason, " ", r.Reasons[reason]))
	}
	fmt.Fprintf(table, "\nended by: %s\n", strings.Join(endings, ", "))
	return table.Flush()
}

// progressLine is a line on a terminal that is written over.
type progressLine struct {
	out     io.Writer
	shown   bool
	updated time.Time
}

const (
	eraseLine        = "\r\x1b[K"
	progressInterval = 100 * time.Millisecond
)

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (p *progressLine) update(tally *localmatch.Tally, total int) {
	if p.shown && time.Since(p.updated) >= progressInterval {
		p.updated = time.Now()
		first := tally.Bots[0]
		fmt.Fprintf(p.out, "%s%d/%d  %.24s: +%d =%d -%d ", eraseLine, tally.Matches, total, first.Name, first.Wins, first.Draws, first.Losses)
	}
}

func (p *progressLine) clear() {
	if p.shown {
		fmt.Fprint(p.out, eraseLine)
	}
}
