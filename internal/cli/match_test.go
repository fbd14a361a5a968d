package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMatchPrintsATableOrJSON(t *testing.T) {
	t.Parallel()
	args := []string{"match", "tic_tac_toe", "strong", "random", "-n", "20", "--seed", "7"}
	report := parlortest.JSON(runTool(t, append(args, "--json")...).ok())
	assert.Equal(t, `["tic_tac_toe",7,20,["strong","random"]]`, report.Get("[gameId,seed,matches,bots.#.name]").Raw)
	assert.Zero(t, report.Int("bots.0.losses"))
	assert.Equal(t, report.Int("bots.0.wins"), report.Int("reasons.three_in_a_row"))
	assert.Positive(t, report.Get("bots.0.eloLow").Float())

	table := runTool(t, args...)
	assert.Regexp(t, `\nstrong +`+report.Text("bots.0.wins")+` +`+report.Text("bots.0.draws")+` +0 .*\+\d+ to \+`, table.ok())
	assert.Empty(t, table.stderr.String(), "progress is for a terminal")
}

func TestMatchSaysWhatIsWrong(t *testing.T) {
	runTool(t, "match", "chess", "random").fails(2, "name at least two bots")
	runTool(t, "match", "chess", "random", "random", "-n", "0").fails(2, "must be at least 1")
	runTool(t, "match", "doudizhu", "random", "random").fails(1, "doudizhu has 3 seats, so name 3 bots, not 2")
	runTool(t, "match", "chess", "random", "random", "--option", "depth=3").fails(1, `chess has no option "depth"`)
	runTool(t, "match", "rps", "random", "random", "--records", t.TempDir()).fails(1, "--records: rps has no open record")
	runTool(t, "match", "chess", "random", "random", "--sprt", "5,0").fails(2, "the lower first")
	runTool(t, "match", "chess", "random", "random", "random", "--sprt", "0,5").fails(1, "--sprt compares two bots")
	runTool(t, "match", "chess", "random", "random", "--openings", "random").fails(1, "as in random:4")
	runTool(t, "match", "chess", "random", "random", "--openings", "absent.epd").fails(1, "--openings: absent.epd: no such file")
	runTool(t, "match", "chess", "--bots", "absent").fails(1, "--bots: absent: no such file")
}

func TestASequentialTestPlaysUntilItDecides(t *testing.T) {
	t.Parallel()
	args := []string{"match", "tic_tac_toe", "random", "random", "--sprt", "-60,-20", "--seed", "1", "--json"}
	report := parlortest.JSON(runTool(t, args...).ok())
	assert.Equal(t, "H1", report.Text("sprt.verdict"))
	assert.GreaterOrEqual(t, report.Get("sprt.llr").Float(), report.Get("sprt.upper").Float())
	assert.Greater(t, report.Int("matches"), 100)

	assert.Equal(t, "[100,null]", parlortest.JSON(runTool(t, append(args, "-n", "100")...).ok()).Get("[matches,sprt.verdict]").Raw)
}

func TestABadLineStopsARunBeforeAnythingIsWritten(t *testing.T) {
	dir := t.TempDir()
	bots, book, out := filepath.Join(dir, "bots.toml"), filepath.Join(dir, "book.txt"), filepath.Join(dir, "out")
	require.NoError(t, os.WriteFile(bots, []byte("[[bot]]\ncommand = 'random'\n[[bot]]\ncommand = './absent'\n"), 0o600))
	require.NoError(t, os.WriteFile(book, []byte("e4\ne5\n"), 0o600))
	runTool(t, "match", "chess", "--bots", bots, "--out", out).fails(1, "bots.toml: line 3: the bot")
	runTool(t, "match", "chess", "random", "random", "--openings", book, "--out", out).fails(1, "book.txt: line 2: move 1")
	assert.NoDirExists(t, out)
}

func readFile(t *testing.T, path ...string) string {
	data, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return string(data)
}

func TestARunResumesFromWhereverItWasCut(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	book, out := filepath.Join(dir, "book.epd"), filepath.Join(dir, "out")
	require.NoError(t, os.WriteFile(book, []byte("k7/8/8/8/8/8/8/KQ6 w - - 90 1\nk7/8/8/8/8/8/8/KR6 w - - 90 1\n"), 0o600))
	run := func(more ...string) *botTool {
		return runTool(t, append([]string{"match", "chess", "a=random", "b=random", "--openings", book, "--json"}, more...)...)
	}
	seed := parlortest.JSON(run("--out", out, "-n", "4").ok()).Text("seed")
	lines := strings.SplitAfter(readFile(t, out, "results.jsonl"), "\n")
	// The second match was still being played, and the line of the fourth was being written.
	require.NoError(t, os.WriteFile(filepath.Join(out, "results.jsonl"), []byte(lines[0]+lines[2]+lines[3][:20]), 0o600))

	resumed := run("--out", out, "-n", "6", "--parallel", "2")
	const results = "[seed,matches,distinctGames,bots,reasons]"
	assert.Equal(t, parlortest.JSON(run("-n", "6", "--seed", seed).ok()).Get(results).Raw, parlortest.JSON(resumed.ok()).Get(results).Raw)
	assert.Contains(t, resumed.stderr.String(), "already holds 2 matches")
	assert.True(t, strings.HasPrefix(readFile(t, out, "results.jsonl"), lines[0]+lines[2]))
	assert.Equal(t, 6, strings.Count(readFile(t, out, "games.pgn"), `[Event "parlor match, seed `+seed+`"]`))
	assert.Equal(t, 7, strings.Count(readFile(t, out, "matches.csv"), "\n"))
	assert.Contains(t, runTool(t, "verify", out).ok(), "all 6 records")

	run("--out", out, "-n", "3").fails(1, "holds a longer run")
	run("--out", out, "--seed", seed+"0").fails(1, "holds a different run: --seed was")
	run("--out", out, "--clock", "5+1").fails(1, "holds a different run: --option or --clock was")
	runTool(t, "match", "chess", "a=random", "c=random", "--out", out).fails(1, "it had bots that are now missing: b")
	runTool(t, "match", "chess", "b=random", "a=random", "--out", out).fails(1, "the order of the bots was `a, b`")
	require.NoError(t, os.WriteFile(book, []byte("e4"), 0o600))
	run("--out", out).fails(1, "--openings was")
	require.NoError(t, os.Remove(filepath.Join(out, "run.json")))
	run("--out", out).fails(1, "would be overwritten")
}

func TestARunResumesUnderTheVersionOfTheRulesThatItBeganWith(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	run := func(matches string) {
		runTool(t, "match", "chess", "a=random", "b=random", "--option", "fen=k7/8/8/8/8/8/8/KQ6 w - - 98 1", "--out", out, "-n", matches).ok()
	}
	run("2")
	plan := strings.Replace(readFile(t, out, "run.json"), `version": "2"`, `version": "1"`, 1)
	require.NoError(t, os.WriteFile(filepath.Join(out, "run.json"), []byte(plan), 0o600))
	run("4")

	records, err := filepath.Glob(filepath.Join(out, "records", "*.json"))
	require.NoError(t, err)
	var versions []string
	for _, record := range records {
		versions = append(versions, parlortest.JSON(readFile(t, record)).Text("version"))
	}
	assert.Equal(t, []string{"2", "2", "1", "1"}, versions)
}

func TestALatecomerPlaysOnlyTheMatchesThatItMissed(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	run := func(more ...string) *botTool {
		return runTool(t, append([]string{"match", "tic_tac_toe", "--openings", "random:2", "--out", out, "--json"}, more...)...)
	}
	seed := parlortest.JSON(run("b=random", "d=random", "-n", "3").ok()).Text("seed")
	journal := readFile(t, out, "results.jsonl")

	run("b=random", "c=random", "d=random", "-n", "3").fails(1, "too few for c to catch up with the bots in "+out+"; give -n 12")
	run("b=random", "c=random", "d=random", "--gauntlet").fails(1, "it did not have c")
	run("b=strong", "c=random", "d=random").fails(1, "the command of b was `random`")
	joined := run("b=random", "c=random", "d=random", "-n", "12")
	assert.Equal(t, seed, parlortest.JSON(joined.ok()).Text("seed"))
	assert.Contains(t, joined.stderr.String(), "joining the run: c\n")

	for range 2 {
		report := parlortest.JSON(run("a=random", "b=random", "c=random", "d=random", "-n", "24").ok())
		assert.Equal(t, `[["b","d","c","a"],[4,4,0,4]]`, report.Get("[bots.#.name,bots.2.against.#.matches]").Raw)
	}
	assert.True(t, strings.HasPrefix(readFile(t, out, "results.jsonl"), journal))
	assert.Equal(t, 24, strings.Count(readFile(t, out, "results.jsonl"), "\n"))
}

func TestARejectedActionGoesToTheLogOfItsBot(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	tool := runTool(t, "match", "tic_tac_toe", "ada=exec:sh -c 'while read -r turn; do echo {}; done'", "random", "--out", out)
	tool.fails(1, "had 3 actions rejected")
	assert.NotContains(t, tool.stderr.String(), "of ada was rejected")
	assert.Equal(t, 3, strings.Count(readFile(t, out, "logs", "ada.log"), "the action {} of ada was rejected"))
}

func TestARunIsNotResumedWithAChangedProgram(t *testing.T) {
	t.Parallel()
	class, out := t.TempDir(), t.TempDir()
	handIn := func(script string) *botTool {
		require.NoError(t, os.WriteFile(filepath.Join(class, "ada.sh"), []byte("#!/bin/sh\necho hello >&2\n"+script), 0o600))
		return runTool(t, "match", "even_odd", "random", "--bots", class, "--out", out, "-n", "2")
	}
	handIn("exit 1").fails(1, "crashed")
	handIn(`while read -r turn; do echo '{"choice":"even"}'; done`).ok()
	assert.Contains(t, readFile(t, out, "logs", "ada.log"), "hello\n")
	handIn(`while read -r turn; do echo '{"choice":"odd"}'; done`).fails(1, "the checksum of the program of ada was")
}

// renamedGame stands for a game that a program has compiled in.
type renamedGame struct{ engine.Game }

func (g renamedGame) Info() engine.Info {
	info := g.Game.Info()
	info.ID = "noughts"
	return info
}

func TestMatchAndVerifyKnowGamesThatAreCompiledIn(t *testing.T) {
	t.Parallel()
	extra, folder := []engine.Game{renamedGame{tictactoe.Game}}, t.TempDir()
	startTool(t, extra, "match", "noughts", "strong", "random", "-n", "1", "--records", folder).ok()
	record := onlyRecordIn(t, folder)
	assert.Contains(t, startTool(t, extra, "verify", record).ok(), "ok: noughts")
	runTool(t, "verify", record).fails(1, `the record cannot be checked: version "1" of the game "noughts" is not installed`)
}
