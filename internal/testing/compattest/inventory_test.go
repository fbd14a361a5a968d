package compattest

import (
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

const (
	// reopenAfter is how long after it was written a test opens stored data: past every
	// time in it, but not so long that its tokens expire.
	reopenAfter = time.Hour
	maxSteps    = 1000
)

// inventory says what a data folder or a database holds.
type inventory struct {
	// WrittenAt is zero for data that was written as a bubble's clock started.
	WrittenAt time.Time         `json:"writtenAt,omitzero"`
	Keys      map[string]string `json:"keys"`     // by player
	Finished  map[string]string `json:"finished"` // rooms by game
	Live      map[string]string `json:"live"`
	League    string            `json:"league,omitempty"`
	// ArenaMatch and ClubGame were played through the compatibility APIs.
	ArenaMatch string  `json:"arenaMatch,omitempty"`
	ClubGame   string  `json:"clubGame,omitempty"`
	Since2     *since2 `json:"since2,omitempty"`

	// dir is the fixture that the inventory was read from.
	dir string
	// resume holds up the running league of league.v2 players until it is closed.
	resume chan struct{}
}

// since2 is what format 2 added to an inventory.
type since2 struct {
	FinishedLeagues map[string]string `json:"finishedLeagues"` // by kind
	RunningLeagues  map[string]string `json:"runningLeagues"`
	// The rest are rooms.
	WithNotes     string `json:"withNotes"`
	LiveWithNotes string `json:"liveWithNotes"`
	WithFault     string `json:"withFault"`
	SettledBets   string `json:"settledBets"`
	OpenBets      string `json:"openBets"`
}

func newInventory() *inventory {
	return &inventory{Keys: map[string]string{}, Finished: map[string]string{}, Live: map[string]string{}}
}

func loadInventory(t *testing.T, dir string) *inventory {
	held := decode[*inventory](t, load(t, filepath.Join(dir, "inventory.json")))
	held.dir = dir
	return held
}

// save writes the inventory, and the exchanges that [inventory.compare] will repeat.
func (held *inventory) save(t *testing.T, dir string, expected []exchange) {
	text, err := json.MarshalIndent(held, "", "  ")
	require.NoError(t, err)
	save(t, filepath.Join(dir, "inventory.json"), append(text, '\n'))
	saveGzipped(t, filepath.Join(dir, "expected.jsonl"), recording(t, expected))
}

func (held *inventory) compare(s *session) {
	replay(s, filepath.Join(held.dir, "expected.jsonl"), "events", "badges") // a live room gains clock_reset
}

// reopen runs a test in a bubble, on a server whose data is that of the fixture in dir.
func reopen(t *testing.T, dir string, config parlor.Config, test func(*session, *inventory)) {
	held := loadInventory(t, dir)
	inBubble(t, func(s *session) {
		parlortest.Advance(max(0, time.Until(held.WrittenAt)) + reopenAfter)
		held.startServer(s, config)
		test(s, held)
	})
}

// startServer starts a server in a bubble, with the counterparts that its data refers to.
func (held *inventory) startServer(s *session, config parlor.Config) (leaguePlayers string) {
	var peers *parlortest.Peers
	s.server, peers = parlortest.StartAmongPeers(s.t, s.configure(config, settings{SendsMail: held.Since2 != nil}))
	held.resume = make(chan struct{})
	return peers.Serve(leaguePlayer(s.t, held.resume))
}

func (held *inventory) player(name string) header { return bearer(held.Keys["agent-"+name]) }

// survey makes the requests whose answers must be the same when a later version
// opens the data, and returns them with those answers.
func (held *inventory) survey(s *session) []exchange {
	ada := held.player("ada")
	token := s.call(200, ada, "POST /api/auth/token").Text("data.token")
	s.exchanges = nil
	s.read(bearer(token), "/api/leaderboard")
	s.read(admin, "/api/leagues/"+held.League, "/api/history?limit=2")
	arenaMatch := "/api/matches/" + held.ArenaMatch
	s.read(held.agent("ada"), arenaMatch, arenaMatch+"/votes", "/api/agents/me/stats", "/api/rankings", "/api/rankings?type=viewers")
	s.read(ada, "/api/v1/games/"+held.ClubGame+"/history", "/api/v1/ranking")
	for _, id := range slices.Sorted(maps.Keys(held.Keys)) {
		s.read(bearer(held.Keys[id]), "/api/players/"+id+"?limit=1&gameId=tic_tac_toe")
	}
	held.surveyRooms(s)
	if held.Since2 != nil {
		held.surveySince2(s)
	}
	return s.exchanges
}

func (held *inventory) surveyRooms(s *session) {
	for _, game := range slices.Sorted(maps.Keys(held.Live)) {
		held.readEvents(s, held.Finished[game], held.Live[game])
	}
}

// readEvents reads every page of each room's events.
func (held *inventory) readEvents(s *session, ids ...string) {
	for _, id := range ids {
		for since, more := "0", true; more; {
			page := s.call(200, held.player("ada"), "GET /api/rooms/"+id+"/events?sinceSeq="+since)
			since, more = page.Text("data.events|@reverse|0.sequence"), page.Get("data.more").Bool()
		}
	}
}

func (held *inventory) surveySince2(s *session) {
	more := held.Since2
	for _, kind := range slices.Sorted(maps.Keys(more.FinishedLeagues)) {
		finished := "/api/leagues/" + more.FinishedLeagues[kind]
		s.read(admin, finished, finished+"/matches.csv", finished+"/standings.csv?columns=all",
			"/api/leagues/"+more.RunningLeagues[kind])
	}
	held.readEvents(s, more.WithNotes, more.LiveWithNotes)
	s.read(held.player("ada"), "/api/rooms/"+more.WithNotes+"/record", "/api/rooms/"+more.WithFault, "/api/account/email",
		"/api/players/ada/achievements", "/api/head-to-head?playerId=agent-ada")
	for _, bettor := range []header{held.player("cyd"), held.player("dee")} {
		s.read(bettor, "/api/rooms/"+more.SettledBets+"/bets", "/api/rooms/"+more.OpenBets+"/bets", "/api/wallet", "/api/wallet/ledger")
	}
	s.read(admin, "/api/bettors", "/api/admin/flags", "/api/seasons", "/api/history/reasons",
		"/api/leaderboard?period=season&seasonId=Spring", "/api/leaderboard?period=season")
}

func (held *inventory) league(s *session, id string) parlortest.JSON {
	return parlortest.JSON(s.call(200, nil, "GET /api/leagues/"+id).Raw("data.league"))
}

// openRoom returns the first room of a league that has not finished, or "".
func openRoom(league parlortest.JSON) string {
	return league.Text(`rounds.#.matches|@flatten|#(status!="finished").roomId`)
}

// finishLeague plays a league to its end, and fails if any match of it was forfeited.
func (held *inventory) finishLeague(s *session, id string) parlortest.JSON {
	league := held.league(s, id)
	for step := 0; league.Text("status") != "finished"; step++ {
		require.Less(s.t, step, 60, "the league does not go on: %s", league)
		if room := openRoom(league); room != "" && held.Keys[league.Text("standings.0.playerId")] != "" {
			held.finish(s, room)
		} else {
			s.wait(1) // for the next round, or for league.v2 players, whom the server calls
		}
		league = held.league(s, id)
	}
	assert.Empty(s.t, league.Get("standings.#(technicalLosses>0)#").Array())
	return league
}

// finish plays a match until its rules end it, and fails if it ends by a forfeit or
// is cancelled.
func (held *inventory) finish(s *session, id string) {
	state := held.play(s, id, maxSteps)
	require.Equal(s.t, "finished", state.Text("status"), state.Text("gameId"))
	assert.False(s.t, state.Get("result.cancelled").Bool() || state.Get("result.forfeitedSeats").Exists(), "%s", state.Raw("result"))
}

// play advances a match by at most the given number of steps, and returns the
// room's state.
func (held *inventory) play(s *session, id string, steps int) parlortest.JSON {
	path := "/api/rooms/" + id
	var viewer header
	for step := 0; ; step++ {
		view := s.call(200, viewer, "GET "+path)
		state := parlortest.JSON(view.Raw("data.room"))
		switch next := state.Text("nextTurnPlayerId"); {
		case state.Text("status") == "finished" || step == steps:
			return state
		case state.Text("status") == "waiting":
			for _, player := range state.Get("players.#.id").Array() {
				s.call(200, bearer(held.Keys[player.Str]), "POST "+path+"/ready")
			}
		case next == "":
			s.wait(1) // a pause
		default:
			if !view.Get("data.private.legalActions.0").Exists() {
				viewer = bearer(held.Keys[next])
				view = s.call(200, viewer, "GET "+path)
			}
			s.call(200, viewer, "POST "+path+"/actions", object{"action": view.Raw(fmt.Sprint("data.private.legalActions.", pick(state, view)))})
		}
	}
}

// pick chooses the legal action that ends a match soon: mostly the first.
func pick(state, view parlortest.JSON) int {
	if state.Text("gameId") == "doudizhu" && state.Text("phase") != "play" {
		return view.Int("data.private.legalActions.#") - 1 // a bid, since three passes only deal again
	}
	if state.Text("gameId") == "texas_holdem" { // check or call, so that hands reach a showdown
		return slices.IndexFunc(view.Get("data.private.legalActions").Array(), func(action gjson.Result) bool {
			return action.Get("type").Str == "check" || action.Get("type").Str == "call"
		})
	}
	return 0
}
