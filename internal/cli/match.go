package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/cli/bot/command"
	"github.com/parlor/parlor/internal/cli/localmatch"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/cli/runfolder"
)

func (c *matchCommand) Run(ctx context.Context, env *Env) (err error) {
	var folder *runfolder.Folder
	if c.Out != "" {
		folder, err = runfolder.Open(c.Out)
		if err != nil {
			return fmt.Errorf("--out: %w", err)
		}
		defer func() { err = cmp.Or(err, folder.Close()) }()
	}
	progress := newProgress(env.Stderr)
	plan, err := c.plan(ctx, env, folder, progress)
	if err != nil {
		return err
	}
	newcomers, err := c.admitLatecomers(plan, folder)
	if err != nil {
		return err
	}
	terms := plan.Terms(*cmp.Or(c.Seed, new(uint64(rand.Uint32()))), c.test())
	session := &matchSession{
		command: c, folder: folder, progress: progress, ledger: plan.BotConfig.LLM.Ledger,
		run: localmatch.Run{Tally: matchreport.NewTally(terms), Matches: c.matchCount(plan.Schedule), Tables: c.Parallel},
	}
	if folder != nil {
		if err := folder.Begin(c.runPlan(plan, terms), c.Seed == nil); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
		if err := session.resume(newcomers); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
	}
	err = session.play(ctx, plan)
	return session.conclude(env.Stdout, err)
}

// plan reads and checks all that the user has given, before anything is played or written.
// folder is nil without --out.
func (c *matchCommand) plan(ctx context.Context, env *Env, folder *runfolder.Folder, stderr io.Writer) (*localmatch.Plan, error) {
	config := localmatch.Config{
		GameID: c.Game, BotConfig: c.Runner.config(stderr), Options: make(map[string]json.RawMessage),
		Openings: ExpandHome(c.Openings), NoMirror: c.NoMirror, Gauntlet: c.Gauntlet,
	}
	config.BotConfig.Plugins = c.Rules.Plugins
	options, err := c.Room.options()
	if err != nil {
		return nil, err
	}
	for name, value := range options {
		config.Options[name], _ = json.Marshal(value) // it is a string, finite numbers or valid JSON
	}
	config.Games, err = c.Rules.load(ctx, env)
	if err != nil {
		return nil, err
	}
	if err := c.keepRulesOfRun(config.Games, folder); err != nil {
		return nil, err
	}
	config.Bots, err = c.entrants(stderr)
	if err != nil {
		return nil, err
	}
	plan, err := localmatch.NewPlan(config)
	switch {
	case err != nil:
		return nil, err
	case c.test() != nil && (len(plan.Bots) != 2 || plan.Schedule.Seats != 2):
		return nil, fmt.Errorf("--sprt compares two bots in a game of two seats, not %d in a game of %d", len(plan.Bots), plan.Schedule.Seats)
	case c.Records != "" && plan.Game.ClosedRecord:
		return nil, fmt.Errorf("--records: %s has no open record, since its secrets outlast the match; --out keeps its replays", c.Game)
	}
	return plan, nil
}

// keepRulesOfRun has a run that is resumed go on under the version of the rules with
// which it began, if the game still has that version.
func (c *matchCommand) keepRulesOfRun(games *engine.Registry, folder *runfolder.Folder) error {
	if folder == nil {
		return nil
	}
	game, ok := games.Version(c.Game, folder.Setting(versionSetting))
	if !ok {
		return nil
	}
	return games.Replace(c.Game, game)
}

// admitLatecomers returns the names of any bots that the run in --out did not have so far.
func (c *matchCommand) admitLatecomers(plan *localmatch.Plan, folder *runfolder.Folder) (newcomers []string, err error) {
	if folder == nil {
		return nil, nil
	}
	newcomers = plan.AdmitLatecomers(folder.Tally)
	if needed := plan.Schedule.CatchUpSize(); len(newcomers) > 0 && c.matchCount(plan.Schedule) < needed {
		return nil, fmt.Errorf("-n %d is too few for %s to catch up with the bots in %s; give -n %d, or leave -n out",
			c.Matches, strings.Join(newcomers, ", "), c.Out, needed)
	}
	return newcomers, nil
}

// matchSession is one process's part of a run.
type matchSession struct {
	command  *matchCommand
	run      localmatch.Run
	folder   *runfolder.Folder // nil without --out
	progress *progress
	ledger   *bot.Ledger
	began    time.Time
	// resumedAt is how many matches earlier processes played.
	resumedAt  int
	nextUpdate time.Time
}

// resume has the session go on from what its folder holds, which may be nothing.
func (s *matchSession) resume(newcomers []string) error {
	tally := s.folder.Tally
	s.run.Tally, s.resumedAt = tally, tally.Count()
	for index := range tally.Bots {
		s.run.Logs = append(s.run.Logs, s.folder.Log(index))
	}
	if s.resumedAt == 0 {
		return nil
	}
	s.ledger.Resume(tally.Models)
	if last := tally.LastNumber(); last > s.run.Matches {
		return fmt.Errorf("%s holds a longer run, which has reached match %d; give at least that as -n, or choose another folder", s.command.Out, last)
	}
	fmt.Fprintf(s.progress, "parlor: %s already holds %s of this run, which will not be played again\n", s.command.Out, matchreport.CountOfMatches(s.resumedAt))
	if len(newcomers) > 0 {
		fmt.Fprintf(s.progress, "parlor: joining the run: %s\n", strings.Join(newcomers, ", "))
	}
	return nil
}

func (s *matchSession) play(ctx context.Context, plan *localmatch.Plan) error {
	s.run.Keep, s.run.Counted, s.began = s.keep, s.update, time.Now()
	err := plan.Play(ctx, s.run)
	s.progress.show("")
	err = cmp.Or(err, s.saveUsage())
	if ctx.Err() == nil {
		return err
	}
	message := "interrupted after " + s.position()
	if s.folder != nil {
		message += "; the same command resumes the run"
	}
	return errors.New(message)
}

func (s *matchSession) keep(played localmatch.Played) error {
	if s.command.Records != "" {
		if err := saveRecord(s.command.Records, played); err != nil {
			return fmt.Errorf("--records: %w", err)
		}
	}
	if s.folder != nil {
		if err := s.folder.Save(played.Match, played.Feed, played.Archive); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
	}
	return s.saveUsage()
}

// saveUsage keeps what the models have spent, so that their budget holds when the run is resumed.
func (s *matchSession) saveUsage() error {
	if s.folder == nil {
		return nil
	}
	if err := s.folder.SaveUsage(s.ledger.Usage()); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	return nil
}

func saveRecord(dir string, played localmatch.Played) error {
	record, err := played.Feed.Record()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	name := fmt.Sprintf("%s-%04d-%s.json", record.GameID, played.Number, record.ID[len(record.ID)-8:])
	file, err := os.Create(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	return errors.Join(record.WriteJSON(file), file.Close())
}

// update shows and saves the standings so far. That takes longer as the run grows, so it
// is done less often, and never takes more than a small share of the time.
func (s *matchSession) update() {
	const (
		leastInterval = 250 * time.Millisecond
		restPerWork   = 30
	)
	began := time.Now()
	if began.Before(s.nextUpdate) || !s.progress.isShown() && s.folder == nil {
		return
	}
	report := s.run.Tally.Report()
	if s.folder != nil {
		_ = s.folder.SaveTables(report) // a spreadsheet may hold one open; the last save reports its failure
	}
	s.progress.show(s.status(report))
	s.nextUpdate = time.Now().Add(max(leastInterval, restPerWork*time.Since(began)))
}

func (s *matchSession) position() string {
	if s.run.Matches == unlimited {
		return matchreport.CountOfMatches(s.run.Tally.Count())
	}
	return fmt.Sprintf("%d of %d matches", s.run.Tally.Count(), s.run.Matches)
}

// status returns the lines that a terminal shows during the run.
func (s *matchSession) status(report *matchreport.Report) string {
	left := float64(s.run.Matches - report.Matches)
	test := ""
	if report.SPRT != nil {
		left, test = min(left, report.SPRT.MatchesLeft()), report.SPRT.String()+"\n"
	}
	secondsPerMatch := time.Since(s.began).Seconds() / float64(report.Matches-s.resumedAt)
	return fmt.Sprintf("%s, %s\n%s%s", s.position(), timeLeft(left*secondsPerMatch), test, report.Standings())
}

// conclude reports what has been played, and returns the command's error.
func (s *matchSession) conclude(stdout io.Writer, failure error) error {
	if s.run.Tally.Count() == 0 {
		return failure
	}
	s.run.Tally.Models = s.ledger.Usage()
	report := s.run.Tally.Report()
	report.Seconds = time.Since(s.began).Round(time.Millisecond).Seconds()
	var err error
	if s.command.JSON {
		err = json.NewEncoder(stdout).Encode(report)
	} else {
		_, err = io.WriteString(stdout, report.String())
		s.ledger.Print(stdout)
	}
	report.PrintFaults(s.progress)
	if s.folder != nil {
		if err := s.folder.SaveTables(report); err != nil {
			return cmp.Or(failure, fmt.Errorf("--out: %w; the matches are kept, and the same command writes the tables again", err))
		}
		fmt.Fprintf(s.progress, "To see the standings and replays: %s\n", s.viewCommand())
	}
	if faults := report.FaultCount(); faults > 0 && err == nil {
		err = fmt.Errorf("all matches were played, but bots had faults: %d", faults)
	}
	return cmp.Or(failure, err)
}

func (s *matchSession) viewCommand() string {
	line := Program() + " view " + command.Quote(s.command.Out)
	if plugins := s.command.Rules.Plugins; plugins != "" {
		line += " --plugins " + command.Quote(plugins)
	}
	return line
}
