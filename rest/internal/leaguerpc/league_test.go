package leaguerpc_test

import (
	"fmt"
	"maps"
	"net/http"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMixedLeague(t *testing.T) {
	t.Parallel()
	var (
		sound           []*player
		failing         map[string]*player
		oldURL, mcpPath string
	)
	data, options := t.TempDir(), object{"readySec": 1, "turnSec": 1, "retries": 0, "retryDelaySec": 0.01}
	simulateIn(t, data, object{"gameId": "even_odd", "options": options}, func(t *testing.T, m simulated) {
		oldURL, mcpPath = m.Server.URL, m.path
		m.enterSocketBot(t, "socket-1")
		m.enterSocketBot(t, "socket-2")
		sound = []*player{
			m.enter(t, bare, "bare", func(c call) string {
				return map[string]string{"choose_parity": `{"error":{"code":-32601}}`}[c.whole.Text("method")]
			}),
			m.enter(t, typed, "typed", always(`{"params":{"accepted":true,"choice":"odd"}}`)),
			m.enter(t, nested, "nested", result(`"status":"ACK","parity_choice":"even"`)),
			m.enter(t, tool, "tool", result(`"content":[{"type":"text","text":`+quoted(`{"status":"ACCEPTED","choice":"odd"}`)+`}]`)),
		}
		m.register(plain, meta("down", "http://127.0.0.1:1/mcp")) // no peer has that address
		failing = map[string]*player{
			"slow":     m.enter(t, plain, "slow", on(choose, call.hang)),
			"declines": m.enter(t, plain, "declines", result(`"accept":false`)),
			"Even":     m.enter(t, plain, "Even", on(choose, result(`"parity_choice":"Even"`))),
			"html":     m.enter(t, plain, "html", always("<html>\x1b[2JIt works!</html>")),
			"huge":     m.enter(t, plain, "huge", on(choose, always(strings.Repeat(" ", 100<<10)))),
		}
		m.Server.Admin().Post(m.nativePath()+"/start", nil).Want(http.StatusOK)
		for _, p := range slices.Concat(sound, slices.Collect(maps.Values(failing))) {
			p.await(t, leagueCompleted, 1)
		}
		synctest.Wait()
	})
	// The league is read through real sockets, since the command is a process of its own.
	server := parlortest.Start(t, parlor.Config{Data: data})
	m := mcp{server.Stranger(), mcpPath}
	report := parlortest.JSON(server.Admin().Get(m.nativePath()).Want(http.StatusOK).Raw("data.league"))
	require.Equal(t, "finished", report.Text("status"))

	t.Run("the organiser sees why each lost", func(t *testing.T) {
		// Those that get as far as choosing win against the three that never do. The one that
		// declines wins against the two that are absent by then.
		wants := map[string]struct {
			losses      int
			code, cause string
		}{
			"down": {11, "E009", "connection refused"}, "html": {11, "E009", "not a JSON object"}, "declines": {9, "", "declined"},
			"slow": {8, "E001", "in time"}, "Even": {8, "E004", "invalid choice"}, "huge": {8, "E009", "too large"},
		}
		forfeits := report.Get("rounds.#.matches.#.forfeits|@flatten|@flatten")
		for _, row := range report.Get("standings").Array() {
			name := row.Get("name").Str
			want, own := wants[name], forfeits.Get(fmt.Sprintf("#(playerId==%q)#", row.Get("playerId").Str)).Array()
			assert.Equal(t, fmt.Sprintf("[11,%d]", want.losses), row.Get("[played,technicalLosses]").Raw, name)
			assert.Len(t, own, want.losses, name)
			for _, forfeit := range own {
				assert.Equal(t, want.code, forfeit.Get("code").Str, name)
				assert.Contains(t, forfeit.Get("cause").Str, want.cause, name)
			}
		}
		shown, err := parlortest.Command(t, "league", "show", "--server", server.URL, "--key-file", filepath.Join(server.Data, "admin.key")).Output()
		require.NoError(t, err)
		for _, want := range []string{"66 of 66", "down could not be called: connection refused (E009)", "and 3 more", `last reply: "Even"`, "\uFFFD[2JIt works!"} {
			assert.Contains(t, string(shown), want)
		}
	})

	t.Run("failures are retried and reported", func(t *testing.T) {
		for name, want := range map[string]struct {
			call, code string
			calls      int
		}{"slow": {choose, "E001", 8}, "Even": {choose, "E004", 8 * 4}, "huge": {choose, "E009", 8 * 4}, "html": {invitation, "E009", 2 * 4}} {
			assert.Equal(t, want.calls, len(failing[name].received(want.call)), name)
			assert.Contains(t, pick(failing[name].received(gameError), "error_code"), want.code, name)
		}
	})

	t.Run("each is called in its own wrapping", func(t *testing.T) {
		for i, want := range []string{
			"choose_parity handle_game_invitation notify_league_completed notify_match_result notify_round notify_round_completed parity_choose update_standings",
			"CHOOSE_PARITY_CALL GAME_INVITATION GAME_OVER LEAGUE_COMPLETED LEAGUE_STANDINGS_UPDATE ROUND_ANNOUNCEMENT ROUND_COMPLETED",
			"handle_message",
			"tools/callchoose_parity tools/callnotify_league_completed tools/callnotify_round tools/callnotify_round_completed " +
				"tools/callnotify_standings tools/callreceive_game_invitation tools/callreceive_game_over",
		} {
			var names []string
			for _, c := range sound[i].received() {
				names = append(names, c.whole.Text("method")+c.whole.Text("params.name"))
				require.Equal(t, sound[i].token, c.Text("auth_token"))
				require.Equal(t, 1, strings.Count(string(c.whole), "tok_"))
				require.Regexp(t, `^\[\d+,"league.v2","(league_manager|referee:REF01)","[\d-]{10}T[\d:]{8}Z","conv-.+"\]$`,
					"["+c.whole.Get("id").Raw+","+c.Get("[protocol,sender,timestamp,conversation_id]").Raw[1:])
			}
			slices.Sort(names)
			assert.Equal(t, want, strings.Join(slices.Compact(names), " "))
		}
	})

	t.Run("notifications come in order and agree with the table", func(t *testing.T) {
		round := []string{"ROUND_ANNOUNCEMENT", gameOver, "LEAGUE_STANDINGS_UPDATE", "ROUND_COMPLETED"}
		notes := sound[1].received(append(round, leagueCompleted)...)
		require.Equal(t, append(slices.Repeat(round, 11), leagueCompleted), pick(notes, "message_type"))
		assert.JSONEq(t, `[1,6,"P01","P02","`+oldURL+m.path+`"]`,
			notes[0].Get("[round_id,matches.#,matches.0.player_A_id,matches.0.player_B_id,matches.0.referee_endpoint]").Raw)
		assert.Equal(t, `[6,6,2]`, notes[3].Get("[matches_completed,matches_played,next_round_id]").Raw)
		assert.Equal(t, 6, notes[3].Int("summary.wins")+notes[3].Int("summary.draws")+notes[3].Int("summary.technical_losses"))
		assert.Equal(t, "null", notes[43].Get("next_round_id").Raw)
		assert.Equal(t, notes[42].Get("standings").Raw, notes[44].Get("final_standings").Raw)
		assert.Equal(t, report.Get("standings.#.[rank,alias,name,points]").Raw, notes[44].Get("final_standings.#.[rank,player_id,display_name,points]").Raw)
		assert.Equal(t, report.Get("[rounds.#,!66,standings.0.alias]").Raw, notes[44].Get("[total_rounds,total_matches,champion.player_id]").Raw)
		assert.JSONEq(t, `[11,0,{"odd":8},1]`, m.query(sound[1].token, "GET_PLAYER_STATS", nil).
			Get("data.[games_played,technical_losses,choice_distribution,opponent_specific_records.P07.wins]").Raw)
	})

	t.Run("the public sees causes, but no endpoint, token or reply", func(t *testing.T) {
		public := string(server.Stranger().Get(m.nativePath()).Want(http.StatusOK))
		assert.Contains(t, public, "connection refused")
		for _, secret := range []string{"127.0.0.1", "tok_", "It works"} {
			assert.NotContains(t, public, secret)
		}
	})
}

func TestLeagueSurvivesSIGKILL(t *testing.T) {
	t.Parallel()
	server := parlortest.StartProcess(t, "--league", "even_odd:4", "--game-option", "even_odd.readySec=600", "--game-option", "even_odd.turnSec=600")
	m := mcp{server.Stranger(), "/mcp"}
	// The first player hangs on one message, which keeps the league from running ahead.
	var hangsOn atomic.Value
	crashAndHangOn := func(next string) {
		server.Kill()
		hangsOn.Store(next)
		server.Restart()
	}
	hangsOn.Store("")
	ada := m.enter(t, plain, "Ada", func(c call) string {
		if c.Text("message_type")+c.Text("round_id") == hangsOn.Load() {
			return c.hang()
		}
		return ""
	})
	m.enter(t, typed, "Bob", on(choose, result(`"parity_choice":"odd"`)))
	crashAndHangOn(invitation + "1") // with the league half full
	m.enter(t, nested, "Cyd", nil)
	dee := m.enter(t, tool, "Dee", nil)

	ada.await(t, invitation, 1)
	crashAndHangOn(choose + "1") // in a ready check
	ada.await(t, choose, 1)
	crashAndHangOn(invitation + "2") // in a turn
	dee.await(t, "ROUND_COMPLETED", 1)
	crashAndHangOn(leagueCompleted) // between rounds
	ada.await(t, leagueCompleted, 1)
	crashAndHangOn("") // before all know of the end
	last := ada.await(t, leagueCompleted, 2)

	assert.Equal(t, "[3,3,3,3]", last.Get("final_standings.#.played").Raw)
	assert.Equal(t, `["finished"]`, m.Get("/api/leagues").Want(http.StatusOK).Get("data.leagues.#.status").Raw)
	scheduled := m.Get("/api/leagues/" + last.Text("league_id")).Want(http.StatusOK).Get("data.league.rounds.#.matches|@flatten")
	assert.Equal(t, "[]", scheduled.Get("#.forfeits").Raw)
	played := m.Get("/api/history").Want(http.StatusOK)
	assert.ElementsMatch(t, scheduled.Get("#.roomId").Value(), played.Get("data.matches.#.roomId").Value())
	assert.Equal(t, "[1,1,1,1,1,1]", played.Get("data.matches.#.players.0.moves").Raw)
	assert.Zero(t, m.Get("/api/lobby").Want(http.StatusOK).Int("data.total"))
}

func TestCommands(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	key := server.Register("organiser").Key
	run := func(args ...string) string {
		output, _ := parlortest.Command(t, append(append([]string{"league"}, args...), "--server", server.URL)...).CombinedOutput()
		return string(output)
	}
	assert.Contains(t, run("show"), "no league yet")
	assert.Contains(t, run("create", "--game", "chess"), "give --key")
	id, _, _ := strings.Cut(run("create", "--key", key, "--game", "tic_tac_toe", "--name", "Lab 3", "--cycles", "2", "--option", "turnSec=600"), "\n")
	m := mcp{server.Stranger(), path.Join("/mcp", id)}
	finished := m.enterSocketBot(t, "socket")
	ada := m.enter(t, plain, "=Ada\x1b[2J", nil)
	assert.Contains(t, run("start", id, "--key", key), "2 players: running")
	ada.await(t, leagueCompleted, 1)
	<-finished

	assert.Regexp(t, `^Lab 3 \(`+id+`\)
tic_tac_toe, 2 players: finished, 2 of 2 matches played

  Rank   ID  Played  Won  Drawn  Lost  Technical  Points  Performance \(95%\)  Name
    =1  P02       2    1      0     1          0       3  \+0 \(-\d+ to \+\d+\)  =Ada\x{FFFD}\[2J
    =1  P01       2    1      0     1          0       3  \+0 \(-\d+ to \+\d+\)  socket

The intervals of the first two overlap, so their order may be luck.

Round 1
  R1M1    P01 3:0 P02  \w+

Round 2
  R2M1    P02 3:0 P01  \w+
$`, run("show", id, "--rounds"))
	assert.Contains(t, run("show", "--csv"), ",'=Ada")
}

// Each op is a whole league of 1,225 matches on real sockets and a real disk,
// from its start until every player knows its last result.
func BenchmarkFiftyPlayers(b *testing.B) {
	const players = 50
	for name, enter := range map[string]func(*testing.B, mcp, string) (wait func()){
		"websocket": func(b *testing.B, m mcp, name string) func() {
			finished := m.enterSocketBot(b, name)
			return func() {
				for range players - 1 {
					<-finished
				}
			}
		},
		"league.v2": func(b *testing.B, m mcp, name string) func() {
			p := m.enter(b, plain, name, nil)
			return func() { p.await(b, leagueCompleted, 1) }
		},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				server := parlortest.Start(b, parlor.Config{})
				m := createLeague(server, object{"gameId": "even_odd"})
				var waits []func()
				for i := range players {
					waits = append(waits, enter(b, m, fmt.Sprint("bot-", i)))
				}
				b.StartTimer()
				server.Admin().Post(m.nativePath()+"/start", nil).Want(http.StatusOK)
				for _, wait := range waits {
					wait()
				}
				for _, row := range m.Get(m.nativePath()).Want(http.StatusOK).Get("data.league.standings").Array() {
					require.Equal(b, "[49,0]", row.Get("[played,technicalLosses]").Raw)
				}
			}
		})
	}
}
