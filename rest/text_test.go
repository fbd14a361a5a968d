package rest_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestAMatchCanBeReadAndPlayedInNotation(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	assert.Contains(t, ada.Get("/api/games/chess/meta").Want(http.StatusOK).Text("data.game.rules"), "# Chess")
	room := parlortest.NewRoom("chess", parlortest.Object{"turnSec": 3600}, ada, bob)
	assert.Empty(t, ada.Get(room.Path("/text")).Want(http.StatusOK).Text("data.view"))
	room.Start()

	assert.Equal(t, "f2f3", ada.Post(room.Path("/parse"), parlortest.Object{"text": "1. f3"}).Want(http.StatusOK).Text("data.action.move"))
	assert.Contains(t, ada.Get(room.Path("/text")).Want(http.StatusOK).Text("data.legalActions.#.text"), `"Nf3"`)
	room.Act(0, "Nf6").Refused(http.StatusBadRequest, engine.CodeIllegal, "no knight")
	room.Act(0, "hello").Refused(http.StatusBadRequest, engine.CodeInvalid, "algebraic")
	room.Act(1, "e5").Refused(http.StatusConflict, engine.CodeNotPlayerTurn, "not your turn")

	first := parlortest.Object{"action": "f3", "actionId": "one"}
	ack := ada.Post(room.Path("/actions"), first).Want(http.StatusOK)
	for i, move := range []string{"e5", "g4", "Qh4"} {
		repeat := ada.Post(room.Path("/actions"), first).Want(http.StatusOK)
		assert.Equal(t, ack.Int("data.sequence"), repeat.Int("data.sequence"))
		room.Act((i+1)%2, move).Want(http.StatusOK)
	}
	assert.True(t, ada.Post(room.Path("/actions"), first).Want(http.StatusOK).Get("data.duplicate").Bool())

	text := server.Stranger().Get(room.Path("/text")).Want(http.StatusOK)
	assert.Equal(t, `["f3","e5","g4","Qh4#"]`, text.Text("data.history.#.text"))
	assert.Equal(t, `[0,1,0,1]`, text.Text("data.history.#.seat"))
	assert.Contains(t, text.Text("data.view"), " 4 . . . . . . P q\n")
	later := bob.Get(room.Path("/text?sinceSeq=" + text.Text("data.history.2.sequence"))).Want(http.StatusOK)
	assert.Equal(t, `["Qh4#"]`, later.Text("data.history.#.text"))
}

func TestTheTextOfASecretMoveGoesToItsSeatAlone(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	room := parlortest.NewRoom("rps", parlortest.Object{"commitSec": 3600}, server.Register("ada"), server.Register("bob")).Start()
	room.Act(0, "Rock, predict paper").Want(http.StatusOK)
	assert.Equal(t, "rock predict paper", room.Players[0].Get(room.Path("/text")).Want(http.StatusOK).Text("data.history.0.text"))
	for _, other := range []*parlortest.Client{room.Players[1], server.Stranger()} {
		text := other.Get(room.Path("/text")).Want(http.StatusOK)
		assert.Equal(t, "commit", text.Text("data.history.0.text"))
		assert.NotContains(t, text.Text("data.view"), "rock")
	}
}

// garbled is tic-tac-toe with a text view that fails.
type garbled struct{ engine.Game }

func (g garbled) Info() engine.Info {
	info := g.Game.Info()
	info.ID, info.TextView = "garbled", engine.NewTextView(func(struct{}, engine.Viewer) string { panic("oops") })
	return info
}

func TestAGameWhoseTextFailsIsPlayedInJSON(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{Games: []engine.Game{garbled{tictactoe.Game}}})
	room := parlortest.NewRoom("garbled", parlortest.Object{"turnSec": 3600}, server.Register("ada"), server.Register("bob")).Start()
	text := room.Players[0].Get(room.Path("/text")).Want(http.StatusOK)
	assert.Contains(t, text.Text("data.view"), `"moveCount":0`)
	room.Act(0, text.Text("data.legalActions.4.text")).Want(http.StatusOK)
	assert.Equal(t, "X", room.State().Text("state.board.1.1"))
}
