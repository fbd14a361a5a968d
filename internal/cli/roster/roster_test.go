package roster

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/cli/bot/command"
)

func folderOf(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, content := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o700))
	}
	return dir
}

func namesOf(t *testing.T, bots []Bot) (names []string) {
	require.NoError(t, Name(bots))
	for _, b := range bots {
		names = append(names, b.Name)
	}
	return names
}

func TestAFolderGivesABotForEachProgram(t *testing.T) {
	dir := folderOf(t, map[string]string{
		"Ada's bot.py": "", "bob.JS": "", "cy.jar": "", "dee": "\x7fELF", "eve.sh": "#!/bin/sh", "twin.py": "", "twin.js": "",
		"README.md": "# Rules", "._bob.js": "", "_shared.py": "",
	})
	var warnings strings.Builder
	bots, err := Load(dir, &warnings)
	require.NoError(t, err)
	assert.Equal(t, []string{"Ada's bot", "bob", "cy", "dee", "eve", "twin.js", "twin.py"}, namesOf(t, bots))
	assert.Equal(t, Bot{Name: "bob", Spec: "exec:./bob.JS", Dir: dir}, bots[1])
	assert.Contains(t, warnings.String(), "do not play: README.md\n")

	_, err = Load(t.TempDir(), io.Discard)
	assert.ErrorContains(t, err, "holds no program")
}

func TestABotMayNotTakeThePlaceOfAPythonModule(t *testing.T) {
	_, err := Load(folderOf(t, map[string]string{"ada.py": "import random", "random.py": ""}), io.Discard)
	assert.ErrorContains(t, err, "random.py would run inside every bot that imports Python's random")
	_, err = Load(folderOf(t, map[string]string{"ada.py": "import random", "random.js": ""}), io.Discard)
	assert.NoError(t, err)
}

func TestEveryBotGetsANameOfItsOwn(t *testing.T) {
	var bots []Bot
	for _, argument := range []string{"random", "new=exec:A=1 ./bot", "random", "exec:bot --depth=3", "strong=random", "strong", "a\tb=random"} {
		bots = append(bots, FromArgument(argument))
	}
	assert.Equal(t, []string{"random #1", "new", "random #3", "exec:bot --depth=3", "strong", "strong #6", "a b"}, namesOf(t, bots))
	assert.Equal(t, "exec:A=1 ./bot", bots[1].Spec)
	assert.ErrorContains(t, Name([]Bot{FromArgument("a=random"), FromArgument("a=strong")}), `two bots are named "a"`)
}

func TestAFileGivesNamesCommandsFoldersAndOptions(t *testing.T) {
	dir := folderOf(t, map[string]string{"bots.toml": "\ufeff" + strings.ReplaceAll(`[[bot]]
name = "ada"
command = "python3 bot.py"
dir = "ada"

[[bot]]
command = "uci:stockfish"
options = { "Skill Level" = 3, Ponder = false }
nodes = 100
`, "\n", "\r\n")})
	path := filepath.Join(dir, "bots.toml")
	bots, err := Load(path, io.Discard)
	require.NoError(t, err)
	assert.Equal(t, []Bot{
		{Name: "ada", Spec: "exec:python3 bot.py", Dir: filepath.Join(dir, "ada"), Source: path + ": line 1"},
		{Spec: "uci:stockfish", Dir: dir, Options: []string{"Ponder=false", "Skill Level=3"}, Nodes: 100, Source: path + ": line 6"},
	}, bots)
}

func TestAMistakeInAFileIsNamedByItsLine(t *testing.T) {
	for line, message := range map[string]string{
		`comand = "x"`:                 `line 4: there is no setting "bot.comand"`,
		`command = python3 bot.py`:     "line 4: ",
		`command = “x”`:                "line 4 has a no-break space or curly quotes",
		`nodes = "many"`:               "line 4: the value is of the wrong kind",
		`name = "x"`:                   "line 3: the bot has no command",
		`command = "C:\temp\bot"`:      "line 3: the command or dir has a control character",
		"command = 'sf'\nnodes = 5":    "line 3: options, nodes and depth are for an engine",
		"command = 'a'\ncommand = 'b'": "line 5: ",
	} {
		dir := folderOf(t, map[string]string{"bots.toml": "[[bot]]\ncommand = 'random'\n[[bot]]\n" + line + "\n"})
		_, err := Load(filepath.Join(dir, "bots.toml"), io.Discard)
		assert.ErrorContains(t, err, "bots.toml: "+message, line)
	}
}

func TestAProgramPlaysWhateverItsFileIsCalled(t *testing.T) {
	for _, name := range []string{"depth=3.sh", "Ada\u00a0Lovelace.sh", "my “best” bot.sh", "zero\u200bwidth.sh", "it's (1) & more.sh"} {
		dir := folderOf(t, map[string]string{name: "#!/bin/sh\n"})
		bots, err := Load(dir, io.Discard)
		require.NoError(t, err)
		parsed, err := command.Parse(strings.TrimPrefix(bots[0].Spec, "exec:"), dir)
		if assert.NoError(t, err, name) {
			assert.Equal(t, filepath.Join(dir, name), parsed.Args[len(parsed.Args)-1])
		}
	}
}

func TestTheDigestIsOfTheScriptRatherThanItsInterpreter(t *testing.T) {
	for file, spec := range map[string]string{"ada": "exec:./ada", "ada.rb": "exec:sh ada.rb", "Ada.java": "exec:sh Ada.java"} {
		digestOf := func(version string) string {
			b := Bot{Spec: spec, Dir: folderOf(t, map[string]string{file: "#!/bin/sh\r\n" + version})}
			return b.ProgramDigest()
		}
		assert.NotEqual(t, digestOf("old"), digestOf("new"), spec)
	}
}

func TestASubfolderPlaysIfItHasOneMainProgram(t *testing.T) {
	dir := folderOf(t, map[string]string{
		"ada.py": "", "ada/bot.js": "", "Omar H./my_bot.py": "", "Omar H./board.py": "", "lib/board.py": "", "two/main.py": "", "two/bot.py": "",
	})
	var warnings strings.Builder
	bots, err := Load(dir, &warnings)
	require.NoError(t, err)
	assert.Equal(t, []string{"ada", "Omar H.", "ada/"}, namesOf(t, bots))
	assert.Equal(t, Bot{Name: "Omar H.", Spec: "exec:./my_bot.py", Dir: filepath.Join(dir, "Omar H.")}, bots[1])
	assert.Contains(t, warnings.String(), "do not play: lib, two\n")
	assert.Contains(t, warnings.String(), "one program named main, bot or my_bot")
}

func FuzzRosterFile(f *testing.F) {
	f.Add("[[bot]]\nname = 'a'\ncommand = 'python3 a.py'\ndir = 'a'\n[[bot]]\ncommand = 'random'\n")
	f.Add("\ufeffbot = [{command = 'uci:sf', options = {Hash = 1}, nodes = 5}, {command = 'uci:sf', options = ['a=b']}]")
	f.Add("[[bot]]\r\ncommand = “x”\r\n[bot.options]\r\ndepth = 1979-05-27")
	path := filepath.Join(f.TempDir(), "bots.toml")
	f.Fuzz(func(t *testing.T, content string) {
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		bots, err := Load(path, io.Discard)
		if err == nil {
			err = Name(bots)
		}
		if err != nil {
			require.ErrorContains(t, err, path)
			require.NotContains(t, err.Error(), "%!w")
			return
		}
		names := make(map[string]bool)
		for _, b := range bots {
			require.NotEmpty(t, b.Name)
			require.False(t, names[b.Name] || strings.ContainsFunc(b.Name, unicode.IsControl), "the name %q", b.Name)
			names[b.Name] = true
		}
	})
}
