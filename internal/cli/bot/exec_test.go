//go:build unix

package bot

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

var anyTurn = offering(`{"position":4}`)

const (
	// echoProgram answers each turn with the turn itself.
	echoProgram = `while read -r turn; do printf '%s\n' "$turn"; done`
	pidProgram  = `while read -r turn; do echo "{\"pid\":$$}"; done`
)

func TestProgramReadsTheTurnAndNotTheKey(t *testing.T) {
	t.Setenv("PARLOR_KEY", "ak_live_secret")
	s := openScript(t, "exec", "g", `read -r turn; printf '%s\n' "$turn" "key=$PARLOR_KEY $PARLOR_RUNNER $PARLOR_BIN" >&2
		printf '\357\273\277\r\n {"position": 4}\r\n'; cat`)
	turn := anyTurn
	turn.Room, turn.Number, turn.State = client.Room{RoomID: "r", GameID: "g", Seat: 1}, 7, json.RawMessage("{\n\"board\": []}")
	assert.Equal(t, `{"position": 4}`, play(t, s.ready(1), turn))

	said := s.said()
	assert.Equal(t, `["r","g",1,7,{"board":[]},[{"position":4}],[]]`, gjson.Get(said[0], "[roomId,gameId,seat,turn,state,legalActions,events]").Raw)
	assert.InDelta(t, 3600, gjson.Get(said[0], "timeLeftSec").Float(), 120)
	self, err := os.Executable()
	require.NoError(t, err)
	assert.Equal(t, "key= 1 "+self, said[1])
}

func TestDoubtAboutACommandIsToldOnce(t *testing.T) {
	s := openScript(t, "exec", "g", pidProgram)
	s.brain.(*execBot).caveat = "runs another"
	s.ready(0)
	s.ready(1)
	assert.Equal(t, 1, strings.Count(strings.Join(s.said(), "\n"), "runs another"))
}

func TestSeatIsPreparedOnlyOnceItsProgramReads(t *testing.T) {
	t.Parallel()
	s := openScript(t, "exec", "g", `until [ -e loaded ]; do sleep 0.02; done; echo '{"log":"loaded"}'; `+pidProgram)
	hasty, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	require.ErrorIs(t, s.Warm(hasty), context.DeadlineExceeded)

	require.NoError(t, os.WriteFile(filepath.Join(s.config.Dir, "loaded"), nil, 0o600))
	require.NoError(t, s.Warm(t.Context()))
	assert.Len(t, s.brain.(*execBot).idle, 1, "the first start was not thrown away")
}

func TestProgramThatNeverReadsFailsToStart(t *testing.T) {
	t.Parallel()
	seat := openScript(t, "exec", "g", `sleep 600`, func(c *Config) { c.StartupTime = 100 * time.Millisecond }).Sit(0, nil)
	assert.ErrorContains(t, seat.Prepare(t.Context()), "did not read its input within 100ms; --startup-time allows more")
	_, fault := ask(t, seat, anyTurn, time.Hour)
	assert.Equal(t, Startup, fault.Kind)
	assert.True(t, fault.Forfeits())
}

func TestProgramThatWasNeverAskedReadsNoBlankLine(t *testing.T) {
	s := openScript(t, "exec", "g", `read -r turn; echo "read a line" >&2`)
	s.ready(0)
	assert.Equal(t, []string{""}, s.said())
}

func TestProcessPlaysOneMatchAtATimeAndIsKept(t *testing.T) {
	s := openScript(t, "exec", "g", pidProgram)
	first, second := s.ready(0), s.ready(0)
	pid := play(t, first, anyTurn)
	assert.NotEqual(t, pid, play(t, second, anyTurn))
	assert.Equal(t, pid, play(t, first, anyTurn))
	first.Leave()
	assert.Equal(t, pid, play(t, s.ready(0), anyTurn))
}

func TestProgramMayEndAfterEachTurn(t *testing.T) {
	for _, source := range []string{`read -r turn; echo '{}'`, `echo '{}'`} {
		s := openScript(t, "exec", "g", source, func(c *Config) { c.OnFault = func(f *Fault) { t.Error(f) } })
		for range 2 {
			player := s.ready(0)
			assert.Equal(t, "{}", play(t, player, anyTurn))
			assert.Equal(t, "{}", play(t, player, anyTurn))
			player.Leave()
		}
	}
}

func TestTurnHasTheEventsSinceTheLast(t *testing.T) {
	player := openScript(t, "exec", "g", echoProgram).ready(0)
	started := event(wsproto.TypeTurnStarted, `{"state":{"pot":1}}`)
	started.Private = json.RawMessage(`{"seat":0,"legalActions":[{}]}`)
	require.Nil(t, player.Observe(event(wsproto.TypeActionApplied, `{"seat":2}`)))
	require.Nil(t, player.Observe(started))
	assert.Equal(t, `[[{"seat":2},{"state":{"pot":1}}],{"seat":0}]`, gjson.Get(play(t, player, anyTurn), "[events.#.payload,events.1.private]").Raw)

	for range 10 {
		require.Nil(t, player.Observe(event(wsproto.TypeTurnStarted, `{"seat":1,"state":"`+strings.Repeat("x", 10_000)+`"}`)))
	}
	long := gjson.Get(play(t, player, anyTurn), "events.#.payload").Array()
	require.Len(t, long, 10)
	assert.Equal(t, `{"seat":1}`, long[0].Raw, "a line stays under 64 KiB")
}

func TestRestartedProgramIsToldTheEarlierMovesIfTheyFit(t *testing.T) {
	player := openScript(t, "exec", "g", echoProgram).ready(0)
	told := func() string {
		return gjson.Get(play(t, player, anyTurn), "[earlierMoves.#.payload,events.#.type]").Raw
	}
	require.Nil(t, player.Observe(event(wsproto.TypeActionApplied, `{"seat":0,"action":{"x":1},"state":{}}`)))
	require.Nil(t, player.Observe(event(wsproto.TypeTurnStarted, `{"seat":1}`)))
	assert.Equal(t, `[["action_applied","turn_started"]]`, told())

	player.player.restart()
	require.Nil(t, player.Observe(event(wsproto.TypeTurnTimedOut, `{"seats":[0]}`)))
	assert.Equal(t, `[[{"seat":0,"action":{"x":1}}],["turn_timed_out"]]`, told())
	for range 2 {
		require.Nil(t, player.Observe(event(wsproto.TypeActionApplied, `{"seat":1,"action":"`+strings.Repeat("x", 40_000)+`"}`)))
		assert.Equal(t, `[["action_applied"]]`, told(), "a process is told them once")
	}

	player.player.restart()
	assert.Equal(t, `[[]]`, told(), "a line stays under 64 KiB")
}

func TestResultIsSentOnlyOnRequest(t *testing.T) {
	for wanted, lines := range map[bool]int{false: 1, true: 2} {
		s := openScript(t, "exec", "g", `while read -r line; do printf '%s\n' "$line" >&2; case $line in *legalActions*) echo '{}';; esac; done`,
			func(c *Config) { c.Results = wanted })
		player := s.ready(1)
		play(t, player, anyTurn)
		require.Nil(t, player.Observe(event(wsproto.TypeMatchResult, `{"roomId":"r","winnerSeats":[1],"reason":"five"}`)))
		said := s.said()
		require.Len(t, said, lines)
		if wanted {
			assert.Equal(t, `["result","r",1,"win","five",1]`, gjson.Get(said[1], "[type,roomId,seat,outcome,result.reason,events.#]").Raw)
		}
	}
}

func TestNotesGoWithTheMoveAndOtherLinesToTheLog(t *testing.T) {
	s := openScript(t, "exec", "g", `while read -r turn; do
		printf '%s\n' thinking... 4 "{'position': 4}" '# centre' '#  first' '# eval: -0.5'; printf '{"a":"\351"}\n{}\n'; done`)
	player := s.ready(0)
	for range 2 {
		move, fault := ask(t, player, anyTurn, time.Hour)
		require.Nil(t, fault)
		assert.Equal(t, Move{Action: []byte("{}"), Note: "centre\n first", Eval: new(-0.5)}, move)
	}
	log := strings.Join(s.said(), "\n")
	assert.Equal(t, 1, strings.Count(log, "which is no action"))
	assert.Equal(t, 2, strings.Count(log, "\n{'position': 4}\n"))
}

func TestFloodsAreCut(t *testing.T) {
	t.Parallel()
	s := openScript(t, "exec", "g", `read -r turn; yes '# ééé' | head -n 5000; head -c 3000000 /dev/zero; echo
		yes "$turn." | head -n 20000; yes "$turn" | head -n 20000 >&2; echo '{}'; cat`)
	move, fault := ask(t, s.ready(0), anyTurn, time.Hour)
	require.Nil(t, fault)
	assert.Equal(t, "{}", string(move.Action))
	assert.InDelta(t, wsproto.MaxNoteBytes-1, len(move.Note), 1)
	assert.InDelta(t, 1<<20, len(strings.Join(s.said(), "\n")), 2000)
}

func TestFaultsAreNamedAndTheNextMatchIsPlayed(t *testing.T) {
	for name, c := range map[string]struct {
		source, cause string
		kind          FaultKind
	}{
		"crash":     {`exit 3`, "crashed (exit status 3)", Crash},
		"signal":    {`kill -9 $$`, "crashed (signal: killed)", Crash},
		"early end": {`exit 0`, "ended without an answer", Crash},
		"python":    {`printf 'Traceback\n  1/0\nZeroDivisionError: division by zero\n' >&2; exit 1`, "crashed: ZeroDivisionError: division by zero", Crash},
		"node":      {`printf '\033[31mTypeError: no\n    at f (a.js:1)\n\nNode.js v20\n' >&2; exit 1`, "crashed: TypeError: no", Crash},
		"long line": {`printf '{'; cat /dev/zero`, "printed a line of over 60 KiB", Illegal},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := openScript(t, "exec", "g", `[ -e failed ] || { read -r turn; touch failed; `+c.source+`; }; `+pidProgram)
			first := s.ready(0)
			_, fault := ask(t, first, anyTurn, time.Hour)
			require.NotNil(t, fault)
			assert.Equal(t, c.cause, fault.Report().Cause)
			assert.Equal(t, c.kind, fault.Kind)
			assert.ErrorContains(t, fault, "my bot.sh")
			assert.False(t, fault.Fatal)
			first.Leave()
			assert.Contains(t, play(t, s.ready(0), anyTurn), "pid")
		})
	}
}

func TestCrashBetweenMatchesIsCountedAndCostsNone(t *testing.T) {
	var faults Faults
	s := openScript(t, "exec", "g", `read -r turn; echo '{}'; exit 5`, func(c *Config) { c.OnFault = faults.Add })
	first := s.ready(0)
	play(t, first, anyTurn)
	<-first.player.(*execPlayer).held.Exited()
	first.Leave()
	assert.Equal(t, "{}", play(t, s.ready(0), anyTurn))
	assert.Equal(t, map[FaultKind]int{Crash: 1}, faults.ByKind)
}

func TestTrialEndsWithTheFirstLegalMove(t *testing.T) {
	s := openScript(t, "exec", "g", `while read -r turn; do case $turn in *crash*) exit 1;; esac; echo '{}'; done`, func(c *Config) { c.Trial = true })
	_, fault := ask(t, s.ready(0), offering(`"crash"`), time.Hour)
	assert.True(t, fault.Fatal)

	player := s.ready(0)
	play(t, player, anyTurn)
	require.Nil(t, player.Observe(event(wsproto.TypeActionApplied, `{"seat":0}`)))
	_, fault = ask(t, player, offering(`"crash"`), time.Hour)
	assert.False(t, fault.Fatal)
}

func TestTrialExplainsSilence(t *testing.T) {
	for name, c := range map[string]struct{ source, want string }{
		"buffering": {`cat >/dev/null; echo '{}'`, "it is slow, or buffers its output"},
		"hanging":   {`read -r turn; exec sleep 600`, "hangs, is slow"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			player := openScript(t, "exec", "g", c.source, func(c *Config) { c.Trial = true }).ready(0)
			_, fault := ask(t, player, anyTurn, 300*time.Millisecond)
			require.NotNil(t, fault)
			assert.ErrorContains(t, fault, c.want)
		})
	}
}

func TestTimeoutQuotesWhatWasPrintedInPlaceOfAnAction(t *testing.T) {
	t.Parallel()
	for _, trial := range []bool{false, true} {
		source := `while read -r turn; do echo "{'position': 4}"; done`
		player := openScript(t, "exec", "g", source, func(c *Config) { c.Trial = trial }).ready(0)
		_, fault := ask(t, player, anyTurn, time.Second)
		require.NotNil(t, fault)
		assert.Contains(t, fault.Cause(), `it last printed "{'position': 4}", which is not a JSON object`)
	}
}

func TestLateAnswerIsNotTakenForTheNextTurn(t *testing.T) {
	t.Parallel()
	player := openScript(t, "exec", "g", `while read -r turn; do case $turn in *slow*) read -r turn; echo '{"late":1}';; *) echo '{}';; esac; done`).ready(0)
	_, fault := ask(t, player, offering(`"slow"`), 200*time.Millisecond)
	require.NotNil(t, fault)
	assert.Equal(t, Timeout, fault.Kind)
	assert.False(t, fault.Forfeits())
	assert.Equal(t, "{}", play(t, player, anyTurn))
}

func TestTurnThatEndsEarlyIsNoFault(t *testing.T) {
	s := openScript(t, "exec", "g", `cat >/dev/null`)
	player := s.ready(0)
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(50*time.Millisecond, cancel)
	move, fault := player.Choose(ctx, anyTurn)
	assert.Nil(t, fault)
	assert.Nil(t, move.Action)
	assert.Equal(t, []string{""}, s.said())
}

func TestThirdRejectionIsAFault(t *testing.T) {
	player, turn := openScript(t, "exec", "g", pidProgram).ready(0), anyTurn
	taken := wsproto.Error{Code: "ACTION_CELL_OCCUPIED", Message: "the cell is taken"}
	turn.Rejections = []wsproto.Error{taken, taken}
	play(t, player, turn)
	turn.Rejections = append(turn.Rejections, taken)
	_, fault := ask(t, player, turn, time.Hour)
	assert.ErrorContains(t, fault, "had 3 actions rejected in one turn, the last with ACTION_CELL_OCCUPIED: the cell is taken")
}
