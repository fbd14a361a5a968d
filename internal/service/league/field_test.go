package league_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// field is an organiser and the players bot1, bot2, ... in a bubble, and the league that they are in.
type field struct {
	server    *parlortest.Server
	organiser *parlortest.Client
	players   []*parlortest.Client
	path      string
}

func newField(server *parlortest.Server, players int) *field {
	f := &field{server: server, organiser: server.Register("organiser")}
	for i := range players {
		f.players = append(f.players, server.Register(fmt.Sprint("bot", i+1)))
	}
	return f
}

func withField(t *testing.T, players int, test func(*testing.T, *field)) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) { test(t, newField(server, players)) })
}

// start begins a league, by default of tic-tac-toe and for the whole field.
func (f *field) start(spec object, players ...*parlortest.Client) {
	if spec["gameId"] == nil {
		spec["gameId"] = "tic_tac_toe"
	}
	if players == nil {
		players = f.players
	}
	f.path = open(f.organiser, spec, players...)
	f.organiser.Post(f.path+"/start", nil).Want(http.StatusOK)
}

// league is read once everything that was due has happened.
func (f *field) league() parlortest.JSON {
	parlortest.Advance(0)
	return leagueAt(f.server.Stranger(), f.path)
}

// show gives a part of the league as short text, without quotes, and with numbers for players.
func (f *field) show(path string) string {
	return strings.NewReplacer(`"`, "", "agent-bot", "").Replace(f.league().Get(path).Raw)
}

func (f *field) waiting() []gjson.Result {
	return f.league().Get(`rounds.#.matches|@flatten|#(status=="waiting")#`).Array()
}

func (f *field) roomOf(match gjson.Result) parlortest.Room {
	var players []*parlortest.Client
	for _, id := range match.Get("players").Array() {
		players = append(players, f.players[slices.IndexFunc(f.players, func(p *parlortest.Client) bool { return p.ID == id.Str })])
	}
	return parlortest.RoomOf(match.Get("roomId").Str, players...)
}

// win plays a match of tic-tac-toe, which that seat wins. Any other number makes it a draw.
func win(room parlortest.Room, seat int) {
	switch seat {
	case 0:
		room.Start().Play(0, 3, 1, 4, 2)
	case 1:
		room.Start().Play(0, 3, 1, 4, 8, 5)
	default:
		room.Start().Play(0, 1, 2, 4, 3, 5, 7, 6, 8)
	}
}

const draw = -1

// playRound has the lower number win each match that is waiting. Those who are away do not come.
func (f *field) playRound(away ...*parlortest.Client) {
	for _, match := range f.waiting() {
		room := f.roomOf(match)
		present := slices.DeleteFunc(slices.Clone(room.Players), func(p *parlortest.Client) bool { return slices.Contains(away, p) })
		switch {
		case len(present) < len(room.Players):
			for _, player := range present {
				player.Post(room.Path("/ready"), nil).Want(http.StatusOK)
			}
		case room.Players[0].ID < room.Players[1].ID:
			win(room, 0)
		default:
			win(room, 1)
		}
	}
}

// playOut plays a match of any game, with the last legal action at each turn.
func playOut(room parlortest.Room) {
	room.Start()
	for state := room.State(); state.Text("status") != "finished"; state = room.State() {
		seat := state.Int("seats.0")
		actions := room.Players[seat].Get(room.Path("")).Want(http.StatusOK).Get("data.private.legalActions").Array()
		room.Act(seat, actions[len(actions)-1].Value()).Want(http.StatusOK)
	}
}

func (f *field) abort(match gjson.Result) {
	f.server.Admin().Post("/api/admin/rooms/"+match.Get("roomId").Str+"/abort", nil).Want(http.StatusOK)
}
