package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/parlor/parlor/internal/cli/localmatch"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/cli/roster"
	"github.com/parlor/parlor/internal/cli/runfolder"
	"github.com/parlor/parlor/internal/contest"
)

type matchCommand struct {
	Game string   `arg:"" help:"The game's id, such as tic_tac_toe."`
	Bots []string `arg:"" optional:"" name:"bot" sep:"none" help:"Two or more of: random, strong, exec:COMMAND, uci:COMMAND, llm:MODEL. NAME= before one names it."`

	Roster   string  `name:"bots" type:"path" placeholder:"DIR|FILE" help:"A folder of programs, or a TOML file of bots. They are not sandboxed."`
	Matches  int     `short:"n" default:"100" help:"How many matches to play. With --bots, by default enough for all to meet; with --sprt, until it decides."`
	Parallel int     `default:"1" help:"How many to play at once."`
	Seed     *uint64 `placeholder:"N" help:"Repeat a run: the same deals and openings, and the same choices by built-in bots."`

	Openings  string    `group:"The sample" placeholder:"random:N|FILE" help:"Start from N random moves, or from a book: lists of moves, PGN or EPD."`
	NoMirror  bool      `group:"The sample" help:"Give each match its own deal and opening, instead of playing each from every seat."`
	Gauntlet  bool      `group:"The sample" help:"Play the first bot against each of the others."`
	SPRT      eloBounds `group:"The sample" name:"sprt" placeholder:"ELO0,ELO1" help:"Play until a sequential test decides which of these the first bot's lead is, such as 0,10."`
	SPRTModel string    `group:"The sample" name:"sprt-model" default:"logistic" enum:"logistic,normalized" help:"The kind of Elo that --sprt is in: logistic, as in the report, or normalized."`

	JSON    bool   `group:"Results" name:"json" help:"Print the result as JSON."`
	Out     string `group:"Results" type:"path" placeholder:"DIR" help:"Keep the run in this folder, for parlor view. The same command resumes it."`
	Records string `group:"Results" type:"path" placeholder:"DIR" help:"Save only each match's record in this folder, for parlor verify."`

	Rules  rulesFlags  `embed:""`
	Room   playFlags   `embed:""`
	Runner runnerFlags `embed:""`

	// isCountGiven tells -n 100 from the default.
	isCountGiven bool
}

var errTooFewBots = errors.New("name at least two bots, as in: parlor match tic_tac_toe strong random")

// Validate is kong's hook.
func (c *matchCommand) Validate(ctx *kong.Context) error {
	isCount := func(step *kong.Path) bool { return step.Flag != nil && step.Flag.Name == "matches" }
	c.isCountGiven = slices.ContainsFunc(ctx.Path, isCount) || os.Getenv(envPrefix+"_MATCHES") != ""
	switch {
	case len(c.Bots) < 2 && c.Roster == "":
		return errTooFewBots
	case c.Matches < 1 || c.Parallel < 1:
		return errors.New("--matches and --parallel must be at least 1")
	}
	return nil
}

// eloBounds is the value of --sprt. Its zero value asks for no test.
type eloBounds struct{ elo0, elo1 float64 }

// Decode reads the next argument even if it starts with a minus, which kong would take for a flag.
func (b *eloBounds) Decode(ctx *kong.DecodeContext) error {
	token := ctx.Scan.Pop()
	text := ""
	if !token.IsEOL() {
		text = token.String()
	}
	first, second, _ := strings.Cut(strings.ReplaceAll(strings.Trim(text, "[]"), "−", "-"), ",")
	elo0, err0 := strconv.ParseFloat(strings.TrimSpace(first), 64)
	elo1, err1 := strconv.ParseFloat(strings.TrimSpace(second), 64)
	test := contest.SPRT{Elo0: elo0, Elo1: elo1}
	if err0 != nil || err1 != nil || !test.IsValid() {
		return fmt.Errorf("it takes two leads in Elo within ±%d, the lower first, as in 0,10, not %q", contest.MaxSPRTElo, text)
	}
	*b = eloBounds{elo0, elo1}
	return nil
}

// test returns the sequential test that the flags ask for, or nil.
func (c *matchCommand) test() *contest.SPRT {
	if c.SPRT == (eloBounds{}) {
		return nil
	}
	return &contest.SPRT{Elo0: c.SPRT.elo0, Elo1: c.SPRT.elo1, Normalized: c.SPRTModel == "normalized"}
}

// entrants returns the bots of the command line, and then those of --bots.
func (c *matchCommand) entrants(warnings io.Writer) (bots []roster.Bot, err error) {
	for _, argument := range c.Bots {
		bots = append(bots, roster.FromArgument(argument))
	}
	if c.Roster != "" {
		listed, err := roster.Load(c.Roster, warnings)
		if err != nil {
			return nil, fmt.Errorf("--bots: %w", err)
		}
		bots = append(bots, listed...)
	}
	if len(bots) < 2 {
		return nil, fmt.Errorf("%s has only one bot; add an opponent, such as random, after the game's id", c.Roster)
	}
	for i := range bots {
		bots[i].Dir = ExpandHome(bots[i].Dir)
	}
	return bots, roster.Name(bots)
}

// unlimited is the number of matches of a run that only a sequential test ends.
const unlimited = math.MaxInt

// matchCount returns where the schedule ends.
func (c *matchCommand) matchCount(schedule contest.Balanced) int {
	switch {
	case c.isCountGiven:
		return c.Matches
	case c.test() != nil:
		return unlimited
	case c.Roster != "":
		cycle := schedule.CycleSize()
		return max((c.Matches+cycle-1)/cycle*cycle, schedule.CatchUpSize())
	default:
		return max(c.Matches, schedule.CatchUpSize())
	}
}

// versionSetting is the name under which a run folder keeps the version of the rules.
const versionSetting = "the game's version"

// runPlan returns what a run must repeat to be resumed. It leaves out what does not
// change a match, such as -n and --parallel. Run folders store the names of the settings,
// so they must stay as they are.
func (c *matchCommand) runPlan(plan *localmatch.Plan, terms matchreport.Terms) runfolder.Plan {
	options, _ := json.Marshal(plan.Options) // its values are valid JSON
	settings := map[string]string{
		versionSetting: plan.Game.Version, "--option or --clock": unlessZero(string(options), "{}"),
		"--openings": plan.OpeningsDigest(), "--no-mirror": unlessZero(c.NoMirror, false), "--gauntlet": unlessZero(c.Gauntlet, false),
		"--results": unlessZero(c.Runner.Results, false), "--uci-option": strings.Join(c.Runner.UCIOption, ", "),
		"--nodes": unlessZero(c.Runner.Nodes, 0), "--depth": unlessZero(c.Runner.Depth, 0), "--move-time": c.Runner.MoveTime.String(),
	}
	if test := c.test(); test != nil {
		settings["--sprt"] = fmt.Sprintf("%g,%g %s", test.Elo0, test.Elo1, c.SPRTModel)
	}
	byBot := make(map[string]map[string]string)
	for i := range plan.Bots {
		byBot[plan.Bots[i].Name] = c.settingsOf(&plan.Bots[i])
	}
	return runfolder.Plan{Terms: terms, Settings: settings, BotSettings: byBot}
}

func (c *matchCommand) settingsOf(b *roster.Bot) map[string]string {
	settings := map[string]string{
		"the command of " + b.Name:                 b.Spec,
		"the checksum of the program of " + b.Name: b.ProgramDigest(),
		"the options of " + b.Name:                 strings.Join(b.Options, ", "),
		"the nodes of " + b.Name:                   unlessZero(b.Nodes, 0),
		"the depth of " + b.Name:                   unlessZero(b.Depth, 0),
	}
	if strings.HasPrefix(b.Spec, "llm:") {
		settings["the --llm flags"] = c.Runner.LLM.termsOfPlay()
	}
	return settings
}

func unlessZero[T comparable](value, zero T) string {
	if value == zero {
		return ""
	}
	return fmt.Sprint(value)
}
