//go:build unix

package command

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// newHome makes a home folder with bots in it, and a PATH of its own in bin.
func newHome(t *testing.T) string {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("PATH", filepath.Join(home, "bin"))
	write := func(mode os.FileMode, content string, names ...string) {
		for _, name := range names {
			path := filepath.Join(home, name)
			require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
			require.NoError(t, os.WriteFile(path, []byte(content), mode))
		}
	}
	write(0o700, "\x7fELF", "bin/python3", "bin/java", "bin/ruby", "bin/twice", "venv/bin/python3", "twice", "engine", "My Bots/engine")
	write(0o600, "pass\n", "bot.py", "bot (1).py", "Ada’s bot.py", "o'brien.py", "My Bots/new.py", "bots/new.py", "bot.jar", "bot.js", "notes.txt")
	write(0o700, "#!/usr/bin/env python3\n", "direct.py")
	write(0o700, "\ufeff#!ruby -w\r\n", "crlf")
	write(0o700, "pass\n", "copied.py")
	return home
}

func TestCommandsWorkAsPeopleTypeAndPasteThem(t *testing.T) {
	home := newHome(t)
	for text, want := range map[string]string{
		"python3 bot.py":                  "~/bin/python3|bot.py",
		" $ python3\u00a0bot.py\r\n":      "~/bin/python3|bot.py",
		"“python3 bot.py”":                "~/bin/python3|bot.py",
		"‘python3 bot.py’":                "~/bin/python3|bot.py",
		"'python3 bot.py'":                "~/bin/python3|bot.py",
		"python3 bot.py ‘a b’ ‘c d’ “e”":  "~/bin/python3|bot.py|a b|c d|e",
		"python3 Ada’s bot.py":            "~/bin/python3|Ada’s bot.py",
		"python3 o'brien.py -v":           "~/bin/python3|o'brien.py|-v",
		"python3 bot (1).py":              "~/bin/python3|bot (1).py",
		`python3 bots\new.py`:             "~/bin/python3|bots/new.py",
		`python3 My\ Bots/new.py`:         "~/bin/python3|My Bots/new.py",
		`python3 '~/My Bots\new.py'`:      "~/bin/python3|~/My Bots/new.py",
		"python3 $HOME/bot.py":            "~/bin/python3|~/bot.py",
		`python3 -c 'print("a  $b | c")'`: `~/bin/python3|-c|print("a  $b | c")`,
		`.\engine`:                        "~/engine",
		"engine":                          "~/engine",
		"./twice":                         "~/twice",
		"~/My Bots/engine --fast":         "~/My Bots/engine|--fast",
		"bot.py 3":                        "~/bin/python3|~/bot.py|3",
		"bot '(1).py' 3":                  "~/bin/python3|~/bot (1).py|3",
		"copied.py":                       "~/bin/python3|~/copied.py",
		"direct.py":                       "~/direct.py",
		"crlf":                            "~/bin/ruby|-w|~/crlf",
		"bot.jar":                         "~/bin/java|-jar|~/bot.jar",
		"A=~/x B='1 2' engine":            "A=~/x|B=1 2|~/engine",
		"cd bots && python3 new.py 2>log": "/bin/sh|-c|cd bots && python3 new.py 2>log",
		"PATH=venv/bin python3":           "PATH=venv/bin|~/venv/bin/python3",
		"PATH=bots:$PATH python3":         "PATH=bots:~/bin|~/bin/python3",
		"PATH=bots python3 * $x":          "PATH=bots|~/bin/python3|*|$x",
		"twice":                           "~/bin/twice",
	} {
		command, err := Parse(text, home)
		if assert.NoError(t, err, text) {
			assert.Equal(t, strings.ReplaceAll(want, "~", home), strings.Join(append(command.Env, command.Args...), "|"), text)
		}
	}
}

func TestCommandWithTwoReadingsSaysWhichIsRun(t *testing.T) {
	home := newHome(t)
	for text, want := range map[string]string{
		"twice":                        "runs ~/bin/twice; for the program of that name in ~, write ./twice",
		"PATH=venv/bin python3 bot.py": "is run as `~/venv/bin/python3 bot.py`",
		"python3 My Bots/new.py":       "is run as `~/bin/python3 'My Bots/new.py'`",
		"./engine 'say “hi”'":          "is run as `~/engine 'say \"hi\"'`",
		"./twice":                      "",
		"./copied.py 3":                "",
		"A=1 python3 ~/bot.py 'a b'":   "",
		"“python3 bot.py”":             "",
		"python3 bot.py 2>log":         "",
	} {
		command, err := Parse(text, home)
		require.NoError(t, err, text)
		assert.Equal(t, strings.ReplaceAll(want, "~", home), command.Caveat, text)
	}
}

func TestCommandThatNamesNoProgramIsRefused(t *testing.T) {
	home := newHome(t)
	for text, want := range map[string]string{
		"python bot.py": "there is no python on the PATH, but there is python3",
		"bot.js":        "bot.js needs node, which is not installed",
		"notes.txt":     "is not executable",
		"./bots":        "is a folder",
		"./absent":      "there is no file",
		"absent":        `there is no program "absent"`,
		"engine 'open":  "check its quotes",
		"A=1":           "is empty",
	} {
		_, err := Parse(text, home)
		assert.ErrorContains(t, err, want, text)
	}
	_, err := Parse("engine", filepath.Join(home, "absent"))
	assert.ErrorContains(t, err, "which is no folder")
}

func TestJoinUndoesAShellsSplitting(t *testing.T) {
	assert.Equal(t, "python3 'my bot.py' 3", Join([]string{"python3", "my bot.py", "3"}))
	assert.Equal(t, "“python3 bot.py”", Join([]string{"“python3", "bot.py”"}))
}
