//go:build e2e

package bots_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// studentProgram plays the first legal action. Its blanks are what it does as it starts,
// and before each answer; turns counts those of this process.
const studentProgram = `import json, os, sys, time
%s
for turns, line in enumerate(sys.stdin, 1):
    %s
    print(json.dumps(json.loads(line)["legalActions"][0]), flush=True)
`

func writeStudent(t *testing.T, atStart, atTurn string) (path string) {
	need(t, "python3")
	path = filepath.Join(t.TempDir(), "my bot.py")
	require.NoError(t, os.WriteFile(path, fmt.Appendf(nil, studentProgram, atStart, atTurn), 0o600))
	return path
}

func TestClassOfUntidyProgramsFinishesALeague(t *testing.T) {
	programs := map[string]string{
		"crasher": writeStudent(t, "", "1 / (turns - 9)"),
		"hanger":  writeStudent(t, "", "if turns == 14: time.sleep(600)"),
		"talker":  writeStudent(t, `print("loading")`, `print("thinking...")`),
		"sleeper": writeStudent(t, "time.sleep(3)", "pass"),
	}
	for len(programs) < 12 {
		programs[fmt.Sprint("student", len(programs))] = writeStudent(t, "", "pass")
	}
	server := parlortest.Start(t, parlor.Config{})
	organiser := server.Register("teacher")
	id := organiser.Post("/api/leagues", parlortest.Object{"gameId": "tic_tac_toe", "maxPlayers": 12, "options": parlortest.Object{"turnSec": 2.5}}).
		Want(201).Text("data.league.leagueId")

	bots, said := make(map[string]*exec.Cmd), make(map[string]*bytes.Buffer)
	for name, program := range programs {
		bots[name], said[name] = parlorBot(t, server, "--name", name, "--league", id, "--exec", program), new(bytes.Buffer)
		bots[name].Stdout, bots[name].Stderr = said[name], said[name]
		require.NoError(t, bots[name].Start())
	}
	overdue := time.AfterFunc(patience, func() {
		for _, bot := range bots {
			_ = bot.Process.Kill()
		}
	})
	defer overdue.Stop()
	isFaulty := func(name string) bool { return name == "crasher" || name == "hanger" }
	for name, bot := range bots {
		assert.Equal(t, isFaulty(name), bot.Wait() != nil, "%s", said[name])
		assert.Equal(t, 11, strings.Count(said[name].String(), "started against"), "%s", said[name])
	}
	assert.Equal(t, 1, strings.Count(said["talker"].String(), "which is no action"))

	league := organiser.Get("/api/leagues/" + id).Want(200).Get("data.league")
	assert.Equal(t, "finished", league.Get("status").Str)
	for _, standing := range league.Get("standings").Array() {
		name, lost := standing.Get("name").Str, int(standing.Get("technicalLosses").Int())
		assert.Equal(t, isFaulty(name), lost > 0, name)
		assert.Equal(t, strings.Count(said[name].String(), "parlor: the bot `"+programs[name]+"` crashed")+
			strings.Count(said[name].String(), "` did not answer before"), lost, "each fault of %s costs one match", name)
	}
	shown := output(t, parlortest.Command(t, "league", "show", id, "--server", server.URL, "--key", organiser.Key))
	assert.Regexp(t, `crasher.*crashed: ZeroDivisionError`, shown)
	assert.Regexp(t, `hanger.*did not answer before the deadline`, shown)
	assert.NotContains(t, server.Stranger().Get("/api/leagues/"+id).Want(200).Get("data").Raw, "ZeroDivisionError")
}
