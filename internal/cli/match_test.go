package cli_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMatchPrintsATableOrJSON(t *testing.T) {
	t.Parallel()
	args := []string{"match", "tic_tac_toe", "strong", "random", "-n", "10", "--seed", "7"}
	report := parlortest.JSON(runTool(t, append(args, "--json")...).ok())
	assert.Equal(t, `["tic_tac_toe",7,10,["strong","random"]]`, report.Get("[gameId,seed,matches,bots.#.name]").Raw)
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
