package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// playFirst answers the line in $turn with the first of its legal actions.
const playFirst = `rest=${turn#*'"legalActions":['}; echo "${rest%%\}*}}"`

// writeProgram saves a program for sh, which finds its own folder in $here.
func writeProgram(t *testing.T, source string) (path string) {
	path = filepath.Join(t.TempDir(), "my bot.sh")
	require.NoError(t, os.WriteFile(path, []byte(`here=$(dirname "$0"); `+source), 0o600))
	return path
}

func touchBeside(t *testing.T, program, name string) {
	require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(program), name), nil, 0o600))
}

// gatedProgram plays only once there is a file named go beside it.
const gatedProgram = `while read -r turn; do until [ -e "$here/go" ]; do sleep 0.02; done; ` + playFirst + `; done`

func TestSlowStartIsNeverOnTheClock(t *testing.T) {
	home := newBotHome(t)
	// It takes longer to start than a turn lasts, and hangs in its very first turn.
	program := writeProgram(t, `sleep 2.5; while read -r turn; do [ -e "$here/hung" ] || { touch "$here/hung"; sleep 600; }; `+playFirst+`; done`)
	slow := home.bot("--name", "slow", "--accept", "-n", "3", "--exec", program)
	slow.until("waiting for challenges")
	played := home.bot("--against", "slow", "-n", "3", "--option", "turnSec=2").ok()
	assert.Equal(t, 1, strings.Count(played, "(timeout)"), played)
	slow.fails(1, "faults of the bot: 1\n  timeout 1")
}

func TestCrashAfterAGoodAnswerCostsOneMatch(t *testing.T) {
	source := `while read -r turn; do echo >>"$here/turns"
		[ $(wc -l <"$here/turns") != 2 ] || { echo ZeroDivisionError >&2; exit 1; }; ` + playFirst + `; done`
	home := newBotHome(t)
	patient := home.bot("--against", "house:random", "-n", "3", "--exec", "sh", writeProgram(t, source))
	patient.fails(1, "crash 1, the last: crashed (exit status 1)\n    | ZeroDivisionError\n")
	assert.Equal(t, 3, strings.Count(patient.stdout, "started against"))
	assert.Equal(t, 1, strings.Count(patient.stdout, "(resignation)"))

	hasty := home.bot("--against", "house:random", "-n", "3", "--fail-fast", "--exec", writeProgram(t, source))
	hasty.fails(1, "crashed (exit status 1): ZeroDivisionError")
	assert.Equal(t, 1, strings.Count(hasty.stdout, "started against"))
}

func TestProgramThatCannotStartSeeksNoMatch(t *testing.T) {
	broken := newBotHome(t).bot("--exec", "sh -c 'echo SyntaxError >&2; exit 1'")
	broken.fails(1, "failed to start 3 times in a row")
	assert.Empty(t, broken.stdout)
}

func TestWaitingBotTakesOnlyWhatItAskedFor(t *testing.T) {
	for _, limit := range []string{"-n", "--max-concurrent"} {
		t.Run(limit, func(t *testing.T) {
			home := newBotHome(t)
			waiting, bob := home.bot("--name", "ada", "--accept", limit, "1"), home.Register("bob")
			waiting.until("waiting for challenges")
			challenge := func(options parlortest.Object) string {
				return bob.CreateRoom("tic_tac_toe", options, bob.ID, "agent-ada")
			}
			answers := func(rooms ...string) map[string]int {
				count := make(map[string]int)
				for _, id := range rooms {
					require.Eventually(t, func() bool {
						room := bob.Get("/api/rooms/" + id).Want(200).Get("data.room")
						answered := room.Get("result.reason").Str != "" || room.Get("players.1.ready").Bool()
						if answered {
							count[room.Get("status").Str]++
						}
						return answered
					}, time.Minute, 10*time.Millisecond)
				}
				return count
			}
			bullet := challenge(parlortest.Object{"clock": parlortest.Object{"initialSec": 1}})
			assert.Equal(t, map[string]int{"finished": 1}, answers(bullet))

			var rooms []string
			for range 5 {
				rooms = append(rooms, challenge(parlortest.Object{"readySec": 600, "clock": parlortest.Object{"initialSec": 2}}))
			}
			assert.Equal(t, map[string]int{"waiting": 1, "finished": 4}, answers(rooms...))
			for _, id := range rooms {
				bob.Post("/api/rooms/"+id+"/resign", nil)
			}
			waiting.interrupt()
			waiting.ok()
			assert.Contains(t, waiting.stderr.String(), "it allows 25ms for a move, and the bot needs 50ms")
		})
	}
}

func TestInterruptedBotFinishesItsMatchAndTakesNoOther(t *testing.T) {
	home := newBotHome(t)
	program := writeProgram(t, gatedProgram)
	leaving := home.bot("--name", "ada", "--accept", "--exec", program)
	leaving.until("waiting for challenges")
	opponent := home.bot("--name", "bob", "--against", "ada", "--option", "turnSec=600")
	leaving.until("started against")
	leaving.interrupt()
	leaving.until("finishing the matches under way (1)")
	home.bot("--name", "cyd", "--against", "ada").fails(1, "ada declined")

	touchBeside(t, program, "go")
	assert.Regexp(t, `\((three_in_a_row|draw)\), rating`, leaving.ok())
	opponent.ok()
}
