package roster

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/cli/tomlfile"
)

const layout = "each bot is a line [[bot]], and then its name, command, dir, options, nodes and depth"

// entry is a [[bot]] table.
type entry struct {
	Name    string `toml:"name"`
	Command string `toml:"command"`
	Dir     string `toml:"dir"`
	// Options is a list like ["Hash=64"], which keeps its order, or a table.
	Options any `toml:"options"`
	Nodes   int `toml:"nodes"`
	Depth   int `toml:"depth"`
}

var (
	entryHeader = regexp.MustCompile(`(?i)^\s*\[\[\s*bot\s*\]\]`)
	// kindPrefix needs two letters, so that a Windows drive is not taken for a kind.
	kindPrefix = regexp.MustCompile(`^[a-z]{2,}:`)
)

func loadFile(path string) ([]Bot, error) {
	var document struct {
		Entries []entry `toml:"bot"`
	}
	text, err := tomlfile.Read(path, &document)
	if _, ok := errors.AsType[*tomlfile.UnknownKey](err); ok {
		return nil, fmt.Errorf("%s: %w; %s", path, err, layout)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(document.Entries) == 0 {
		return nil, fmt.Errorf("%s names no bot; %s", path, layout)
	}
	var sources []string
	for i, line := range strings.Split(text, "\n") {
		if entryHeader.MatchString(line) {
			sources = append(sources, fmt.Sprintf("%s: line %d", path, i+1))
		}
	}
	bots := make([]Bot, len(document.Entries))
	for i, e := range document.Entries {
		b := &bots[i]
		*b, err = e.bot(filepath.Dir(path))
		b.Source = fmt.Sprintf("%s: bot %d", path, i+1) // for a file that is one inline list
		if len(sources) == len(bots) {
			b.Source = sources[i]
		}
		if err != nil {
			return nil, b.Wrap(err)
		}
	}
	return bots, nil
}

// bot reads an entry. Relative folders start at base.
func (e *entry) bot(base string) (Bot, error) {
	b := Bot{Name: e.Name, Spec: strings.TrimSpace(e.Command), Dir: strings.TrimSpace(e.Dir), Nodes: e.Nodes, Depth: e.Depth}
	if !filepath.IsAbs(b.Dir) && !strings.HasPrefix(b.Dir, "~") {
		b.Dir = filepath.Join(base, strings.ReplaceAll(b.Dir, `\`, "/"))
	}
	switch options := e.Options.(type) {
	case nil:
	case []any:
		for _, option := range options {
			b.Options = append(b.Options, fmt.Sprint(option))
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(options)) {
			b.Options = append(b.Options, fmt.Sprint(name, "=", options[name]))
		}
	default:
		return b, errors.New(`options must be like ["Hash=64", "Threads=1"]`)
	}
	hasEngineSettings := len(b.Options) > 0 || b.Nodes != 0 || b.Depth != 0
	switch {
	case b.Spec == "":
		return b, errors.New(`the bot has no command, such as command = "python3 bot.py"`)
	case strings.ContainsFunc(b.Spec+e.Dir, unicode.IsControl):
		return b, errors.New(`the command or dir has a control character, such as the \t of "C:\temp"; a Windows path goes in single quotes`)
	case b.Nodes < 0 || b.Depth < 0:
		return b, errors.New("nodes and depth must not be negative")
	case hasEngineSettings && !strings.HasPrefix(b.Spec, "uci:"):
		return b, errors.New(`options, nodes and depth are for an engine, whose command is like "uci:stockfish"`)
	}
	if !bot.IsBuiltIn(b.Spec) && !kindPrefix.MatchString(b.Spec) {
		b.Spec = "exec:" + b.Spec
	}
	return b, nil
}
