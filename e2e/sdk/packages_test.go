//go:build e2e

package sdk_test

import (
	"bufio"
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/apidoc"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestThePythonPackagePassesItsOwnTests(t *testing.T) {
	t.Parallel()
	tests := withPackage(t, command(t, python(t), "-W", "error", "-m", "unittest", "discover", inCheckout(t, "sdk/python/tests")))
	tests.Env = append(tests.Env, "PARLOR_SERVER="+parlortest.StartProcess(t).URL)
	_, summary := output(t, tests)
	assert.Regexp(t, `Ran [1-9]\d+ tests`, summary)
	assert.NotContains(t, summary, "Warning")
}

var generate = flag.Bool("generate", false, "write the frame types, and do not check them")

func TestTheFrameTypesMatchThePublishedSchema(t *testing.T) {
	t.Parallel()
	schema, err := apidoc.Frames()
	require.NoError(t, err)
	generator := command(t, python(t), inCheckout(t, "sdk/generate_types.py"))
	if !*generate {
		generator.Args = append(generator.Args, "--check")
	}
	generator.Stdin = bytes.NewReader(schema)
	said, err := generator.CombinedOutput()
	assert.NoError(t, err, `%srun "make sdk-types"`, said)
}

// language is how to write and run a bot with one of the packages.
type language struct {
	file string
	// bot prints in every way that it can, and looks ahead. It crashes if the local game
	// differs from the live one, and in the seat CRASH_SEAT.
	bot     string
	command func(t *testing.T, file string) string
}

var languages = map[string]language{
	"python": {
		file: "bot.py",
		bot: `
import os, parlor
print("loading", end="")
def choose(turn):
    print('{"position": 99}')
    os.system("echo '{}'")
    if turn.seat == CRASH_SEAT:
        raise ValueError("the bot lost its marbles")
    env = turn.simulate()
    assert env.view() == turn.state and env.legal_actions(turn.seat) == turn.legal_actions
    turn.note("first\nsecond", eval=0.25)
    return turn.legal_actions[0]
print(parlor.play(choose, game="gomoku", against="house:random", server="http://127.0.0.1:1")[0].reason)
`,
		command: func(t *testing.T, file string) string { return python(t) + " " + file },
	},
	"javascript": {
		file: "bot.mjs",
		bot: `
import assert from "node:assert/strict";
import { play } from "PACKAGE";
process.stdout.write("loading");
async function choose(turn) {
  console.log('{"position": 99}');
  if (turn.seat === CRASH_SEAT) throw new RangeError("the bot lost its marbles");
  const env = await turn.simulate();
  assert.deepEqual([await env.view(), env.legalActions(turn.seat)], [turn.state, turn.legalActions]);
  turn.note("first\nsecond", { eval: 0.25 });
  return turn.legalActions[0];
}
console.log((await play(choose, { game: "gomoku", against: "house:random", server: "http://127.0.0.1:1" }))[0].reason);
`,
		command: func(_ *testing.T, file string) string { return "node " + file },
	},
}

const noSeat = -1

func (l language) write(t *testing.T, crashSeat int) (command string) {
	source := strings.NewReplacer("CRASH_SEAT", strconv.Itoa(crashSeat), "PACKAGE", inCheckout(t, "sdk/js/src/node.js")).Replace(l.bot)
	return l.command(t, writeFile(t, l.file, source))
}

func forEachLanguage(t *testing.T, test func(*testing.T, language)) {
	t.Parallel()
	for name, l := range languages {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, l)
		})
	}
}

func parlorCommand(t *testing.T, args ...string) *exec.Cmd {
	return withPackage(t, command(t, parlortest.Command(t).Path, args...))
}

func TestTheSameFileRunsUnderParlorMatch(t *testing.T) {
	forEachLanguage(t, func(t *testing.T, l language) {
		records := t.TempDir()
		stdout, stderr := output(t, parlorCommand(t, "match", "tic_tac_toe", "exec:"+l.write(t, noSeat), "random", "-n", "2", "--json",
			"--records", records, "--option", "illegalMove=forfeit", "--option", "turnSec=60",
			"--option", `series={"games":2}`, "--option", `opening=[{"position":4}]`))
		assert.Equal(t, 2, parlortest.JSON(stdout).Int("matches"))
		assert.Contains(t, stderr, `{"position": 99}`)
		assert.NotRegexp(t, "Traceback|Error|ignoring", stderr)

		files, err := filepath.Glob(filepath.Join(records, "*.json"))
		require.NoError(t, err)
		record, err := os.ReadFile(files[0])
		require.NoError(t, err)
		assert.Regexp(t, `"note":\s*"first\\nsecond",\s*"eval":\s*0.25`, string(record))
		assert.NotContains(t, string(record), "action_rejected")
	})
}

func TestABotSimulatesAPluginsGameUnderParlorMatch(t *testing.T) {
	t.Parallel()
	plugins := t.TempDir()
	build := command(t, "go", "build", "-buildmode=c-shared", "-o", filepath.Join(plugins, "four.wasm"), "./plugin")
	build.Dir, build.Env = inCheckout(t, "examples/connect-four"), append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm")
	output(t, build)

	stdout, _ := output(t, parlorCommand(t, "match", "connect_four", "exec:"+languages["python"].write(t, noSeat), "random", "-n", "2",
		"--plugins", plugins, "--option", "turnSec=120", "--fail-fast", "--json"))
	assert.Equal(t, 2, parlortest.JSON(stdout).Int("matches"))
}

func TestUnderTheRunnerAnExceptionCostsOneMatch(t *testing.T) {
	forEachLanguage(t, func(t *testing.T, l language) {
		server := parlortest.StartProcess(t)
		bot := parlorCommand(t, "bot", "--server", server.URL, "--game", "tic_tac_toe", "--against", "house:random", "-n", "3", "--exec", l.write(t, 1))
		said, err := bot.CombinedOutput()
		assert.EqualError(t, err, "exit status 1")
		assert.Contains(t, string(said), "Error: the bot lost its marbles")
		assert.Equal(t, 1, strings.Count(string(said), "(resignation)"), "%s", said)
		assert.Equal(t, 3, strings.Count(string(said), "started against"), "%s", said)
	})
}

func TestTheSearchExampleBeatsRandomAtReversi(t *testing.T) {
	t.Parallel()
	example := inCheckout(t, "examples/reversi-search/search_bot.py")
	source, err := os.ReadFile(example)
	require.NoError(t, err)
	assert.Less(t, bytes.Count(source, []byte("\n")), 40)

	stdout, _ := output(t, parlorCommand(t, "match", "reversi", "exec:"+python(t)+" "+example, "random", "-n", "100", "--seed", "1", "--json"))
	t.Log(stdout)
	assert.GreaterOrEqual(t, parlortest.JSON(stdout).Int(`bots.#(name!="random").wins`), 95)
}

func TestTheSimulatorStopsWorkThatNobodyWaitsFor(t *testing.T) {
	t.Parallel()
	simulator := parlorCommand(t, "sim")
	simulator.Stdin = strings.NewReader(`{"op":"start","gameId":"chess"}` + "\n" + `{"op":"playout","n":1000000}`)
	answers, err := simulator.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, simulator.Start())
	_, err = bufio.NewReader(answers).ReadString('\n')
	require.NoError(t, err)
	require.NoError(t, answers.Close())
	assert.NoError(t, simulator.Wait())
}
