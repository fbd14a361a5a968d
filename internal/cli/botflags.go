package cli

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"time"

	"github.com/alecthomas/kong"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/cli/bot/command"
)

// commandFlag is a program's command. It takes the words that follow it too, since
// "--exec python3 bot.py" can mean nothing else.
type commandFlag struct {
	text string
	// unquoted reports that the command came as several words.
	given, unquoted bool
}

// bareInterpreter matches what is left of "--exec java -jar bot.jar" without quotes.
var bareInterpreter = regexp.MustCompile(`^(python[\d.]*|py|node|java|ruby|perl)$`)

// Decode is kong's hook.
func (f *commandFlag) Decode(ctx *kong.DecodeContext) error {
	var words []string
	for len(words) == 0 || ctx.Scan.Peek().IsValue() {
		var word string
		if err := ctx.Scan.PopValueInto("command", &word); err != nil {
			return err
		}
		words = append(words, word)
	}
	if len(words) == 1 && bareInterpreter.MatchString(words[0]) {
		return fmt.Errorf("%s needs a program to run; put the whole command in quotes, as in 'python3 -u my_bot.py'", words[0])
	}
	*f = commandFlag{text: command.Join(words), given: true, unquoted: len(words) > 1}
	return nil
}

// runnerFlags say how bots are run, in both of the commands that run them.
type runnerFlags struct {
	StartupTime time.Duration `group:"Running programs" default:"30s" help:"How long a program may take to get ready. It is not on the clock."`
	FailFast    bool          `group:"Running programs" help:"Stop at the first crash, missed deadline or illegal answer."`
	Results     bool          `group:"Running programs" help:"Send a program one more line after each match, with the result."`

	UCIOption []string      `group:"UCI engines" name:"uci-option" sep:"none" placeholder:"NAME=VALUE" help:"Engine option, such as Hash=64. Repeatable; they are set in order."`
	Nodes     int           `group:"UCI engines" placeholder:"N" help:"Search at most this many nodes for a move."`
	Depth     int           `group:"UCI engines" placeholder:"N" help:"Search at most this many plies deep."`
	MoveTime  time.Duration `group:"UCI engines" default:"100ms" help:"How long to think with no other limit, in a room without clocks."`

	LLM llmFlags `embed:""`
}

// Validate is kong's hook.
func (f *runnerFlags) Validate() error {
	switch {
	case f.StartupTime <= 0:
		return errors.New("--startup-time must be more than 0, such as 30s")
	case f.Nodes < 0 || f.Depth < 0:
		return errors.New("--nodes and --depth must not be negative")
	}
	return nil
}

// config returns what the flags tell every bot of one run. Stderr must be safe for
// concurrent use.
func (f *runnerFlags) config(stderr io.Writer) bot.Config {
	return bot.Config{
		Stderr: stderr, StartupTime: f.StartupTime, FailFast: f.FailFast, Results: f.Results,
		UCI: bot.UCIConfig{Options: f.UCIOption, Nodes: f.Nodes, Depth: f.Depth, MoveTime: f.MoveTime},
		LLM: f.LLM.config(),
	}
}
