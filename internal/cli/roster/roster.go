// Package roster reads who plays in a run of local matches: from the command line, a
// folder of programs or a TOML file. It starts no program.
package roster

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode"
)

// Bot is one entrant.
type Bot struct {
	// Name may be empty until [Name] has run.
	Name string
	// Spec is what the runner opens: random, strong, or a kind and a command, such as
	// "exec:python3 bot.py".
	Spec string
	// Dir is the working folder. It is empty for the current one, and may begin with ~.
	Dir string
	// Options, Nodes and Depth are for a UCI engine, and override those of the run.
	Options []string
	Nodes   int
	Depth   int
	// Source is the file and line that gave the bot, if any did.
	Source string
}

// namedSpec matches NAME=BOT. An equals sign after a colon belongs to the command.
var namedSpec = regexp.MustCompile(`(?s)^([^:=]+)=(.*)$`)

// FromArgument reads BOT or NAME=BOT.
func FromArgument(argument string) Bot {
	if parts := namedSpec.FindStringSubmatch(argument); parts != nil {
		return Bot{Name: strings.TrimSpace(parts[1]), Spec: strings.TrimSpace(parts[2])}
	}
	return Bot{Spec: argument}
}

// Load reads a folder of programs or a TOML file. It tells warnings what it leaves out
// of a folder.
func Load(path string, warnings io.Writer) ([]Bot, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if info.IsDir() {
		return loadFolder(path, warnings)
	}
	return loadFile(path)
}

// Name gives every bot a name of its own, on one line. A bot with none is called by
// its spec, with its position if that is not enough. Two given names must differ.
func Name(bots []Bot) error {
	uses := make(map[string]int)
	given := make(map[string]bool)
	for i := range bots {
		b := &bots[i]
		b.Name = oneLine(b.Name)
		if given[b.Name] {
			return b.Wrap(fmt.Errorf("two bots are named %q", b.Name))
		}
		if b.Name != "" {
			given[b.Name] = true
		} else {
			uses[oneLine(b.Spec)]++
		}
	}
	for i := range bots {
		b := &bots[i]
		if b.Name != "" {
			continue
		}
		b.Name = oneLine(b.Spec)
		for uses[b.Name] > 1 || given[b.Name] {
			b.Name = fmt.Sprintf("%s #%d", b.Name, i+1)
		}
	}
	return nil
}

// oneLine removes what would break a table's row, or steer a terminal.
func oneLine(text string) string {
	return strings.TrimSpace(strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "\ufffd"), unicode.IsControl), " "))
}

// Wrap says where the bot was given, if that was in a file.
func (b *Bot) Wrap(err error) error {
	if b.Source == "" {
		return err
	}
	return fmt.Errorf("%s: %w", b.Source, err)
}
