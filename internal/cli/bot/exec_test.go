//go:build unix

package bot

import (
	"context"
	"encoding/json"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

var anyTurn = offering(`{"position":4}`)

func TestProgramReadsTheTurnAndNotTheKey(t *testing.T) {
	t.Setenv("PARLOR_KEY", "ak_live_secret")
	s := mustOpenScript(t, "exec", "g", `read -r turn; printf '%s\n' "$turn" "key=$PARLOR_KEY" >&2; printf '\357\273\277\r\n {"position": 4}\r\n'; cat`)
	turn := anyTurn
	turn.Room, turn.State = client.Room{RoomID: "r", GameID: "g", Seat: 1}, json.RawMessage("{\n\"board\": []}")
	assert.Equal(t, `{"position": 4}`, play(t, s.Sit(1, nil), turn))

	said := s.said()
	assert.Equal(t, `["r","g",1,{"board":[]},[{"position":4}]]`, gjson.Get(said[0], "[roomId,gameId,seat,state,legalActions]").Raw)
	assert.InDelta(t, 3600, gjson.Get(said[0], "timeLeftSec").Float(), 120)
	assert.Equal(t, "key=", said[1])
}

func TestProcessPlaysOneMatchAtATimeAndIsKept(t *testing.T) {
	s := mustOpenScript(t, "exec", "g", `while read -r turn; do echo "{\"pid\":$$}"; done`)
	first, second := s.Sit(0, nil), s.Sit(0, nil)
	pid := play(t, first, anyTurn)
	assert.NotEqual(t, pid, play(t, second, anyTurn))
	assert.Equal(t, pid, play(t, first, anyTurn))
	first.Observe(event(wsproto.TypeMatchResult, "{}"))
	assert.Equal(t, pid, play(t, s.Sit(0, nil), anyTurn))
}

func TestProgramMayEndAfterEachTurn(t *testing.T) {
	player := mustOpenScript(t, "exec", "g", `read -r turn; echo '{}'`).Sit(0, nil)
	for range 3 {
		assert.Equal(t, "{}", play(t, player, anyTurn))
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for name, c := range map[string]struct{ source, want string }{
		"crash":       {`read -r turn; exit 3`, "crashed (exit status 3)"},
		"signal":      {`read -r turn; kill -9 $$`, "crashed (signal: killed)"},
		"early end":   {`true`, "ended without an answer"},
		"chatter":     {`echo thinking; cat`, `printed "thinking", which is no action; print one JSON object on one line, such as {"position":4}`},
		"bare number": {`echo 4; cat`, `printed "4", which is no action`},
		"python dict": {`echo "{'position': 4}"; cat`, "which is no action"},
		"latin-1":     {`printf '{"a":"\351"}\n'; cat`, "which is no action"},
		"flood":       {`cat /dev/zero`, "printed a line of over 60 KiB"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, err := ask(t, mustOpenScript(t, "exec", "g", c.source).Sit(0, nil), anyTurn, time.Hour)
			assert.ErrorContains(t, err, c.want)
			assert.ErrorContains(t, err, "my bot.sh")
		})
	}
}

func TestSilenceIsExplained(t *testing.T) {
	for name, c := range map[string]struct{ source, want string }{
		"buffering": {`cat >/dev/null; echo '{}'`, "probably buffers its output"},
		"hanging":   {`exec sleep 600`, "hangs"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, err := ask(t, mustOpenScript(t, "exec", "g", c.source).Sit(0, nil), anyTurn, 200*time.Millisecond)
			assert.ErrorContains(t, err, c.want)
			assert.ErrorContains(t, err, "flush")
		})
	}
}

func TestLateAnswerIsNotTakenForTheNextTurn(t *testing.T) {
	t.Parallel()
	s := mustOpenScript(t, "exec", "g", `while read -r turn; do case $turn in *slow*) read -r turn; echo '{"late":1}';; *) echo '{}';; esac; done`)
	player := s.Sit(0, nil)
	play(t, player, anyTurn)
	action, err := ask(t, player, offering(`"slow"`), 200*time.Millisecond)
	require.NoError(t, err)
	assert.Empty(t, action)
	assert.Contains(t, s.said()[len(s.said())-1], "did not answer before the deadline")
	assert.Equal(t, "{}", play(t, player, anyTurn))
}

func TestTurnThatEndsEarlyIsNoFault(t *testing.T) {
	s := mustOpenScript(t, "exec", "g", `cat >/dev/null`)
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(50*time.Millisecond, cancel)
	action, err := s.Sit(0, nil).Choose(ctx, anyTurn)
	require.NoError(t, err)
	assert.Nil(t, action)
	assert.Equal(t, []string{""}, s.said())
}

func TestThirdRejectionIsAFault(t *testing.T) {
	player, turn := mustOpenScript(t, "exec", "g", `while read -r turn; do echo '{}'; done`).Sit(0, nil), anyTurn
	taken := wsproto.Error{Code: "ACTION_CELL_OCCUPIED", Message: "the cell is taken"}
	turn.Rejections = []wsproto.Error{taken, taken}
	play(t, player, turn)
	turn.Rejections = append(turn.Rejections, taken)
	_, err := ask(t, player, turn, time.Hour)
	assert.ErrorContains(t, err, "had 3 actions rejected in one turn, the last with ACTION_CELL_OCCUPIED: the cell is taken")
}

func TestCloseEndsAProgramThatIgnoresItsInput(t *testing.T) {
	t.Parallel()
	s := mustOpenScript(t, "exec", "g", `echo "{\"pid\":$$}"; sleep 600`)
	pid, err := strconv.Atoi(gjson.Get(play(t, s.Sit(0, nil), anyTurn), "pid").Raw)
	require.NoError(t, err)
	s.Close()
	assert.ErrorIs(t, syscall.Kill(pid, 0), syscall.ESRCH)
}
