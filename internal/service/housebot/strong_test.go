package housebot_test

import (
	"encoding/json"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// nim has no strategy. Seats take one to three of ten stones, and whoever takes the last wins.
type nim struct {
	Stones int `json:"stones"`
	OnTurn int `json:"onTurn"`
}

type take struct {
	Stones int `json:"stones"`
}

var nimGame = engine.Define(engine.Info{ID: "nim", Name: "Nim", Version: "1", MinSeats: 2, MaxSeats: 2},
	func(*engine.Step, engine.Setup) *nim { return &nim{Stones: 10} })

func (n *nim) Turn() engine.Turn { return engine.TurnOf(n.OnTurn) }
func (n *nim) Legal(int) []take  { return []take{{1}, {2}, {3}}[:min(3, n.Stones)] }
func (n *nim) View() any         { return n }

func (n *nim) Apply(step *engine.Step, seat int, a take) error {
	n.Stones, n.OnTurn = n.Stones-a.Stones, 1-seat
	if n.Stones == 0 {
		step.Finish(engine.Win(seat, "last_stone"))
	}
	return nil
}

// playFirstLegal answers every turn until the match ends, and returns the result.
func playFirstLegal(t *testing.T, player *parlortest.Client, roomID string) parlortest.JSON {
	socket, room := player.Dial(), parlortest.Room{ID: roomID}
	socket.Join(roomID)
	for {
		frame := socket.Read()
		require.NotContains(t, []string{"error", "action_rejected", "turn_timed_out"}, frame.Text("type"), frame)
		if frame.Text("type") == "match_result" {
			return frame
		}
		if frame.Get("private.legalActions.0").Exists() {
			socket.Send(room.Frame("play_action", "action", frame.Raw("private.legalActions.0")))
		}
	}
}

func TestStrongSearchesAGameWithNoStrategyFromBothSidesOfASeries(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{Games: []engine.Game{nimGame}}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		result := playFirstLegal(t, ada, ada.CreateRoom("nim", object{"series": object{"games": 10}}, ada.ID, "house:strong"))
		assert.Equal(t, "[0,10]", result.Get("payload.scores").Raw)
	})
}

// slowGame takes that long over each Load, which only a search calls.
type slowGame struct {
	engine.Game
	delay time.Duration
}

func (g slowGame) Load(dump []byte) (engine.Match, error) {
	<-time.After(g.delay)
	return g.Game.Load(dump)
}

func TestStrongMovesInTimeWhileItsSearchIsSlowOrHangs(t *testing.T) {
	t.Parallel()
	for _, delay := range []time.Duration{20 * time.Millisecond, 10 * time.Second} {
		for _, options := range []object{{"turnSec": 1}, {"clock": object{"initialSec": 1}}} {
			parlortest.Bubble(t, parlor.Config{Games: []engine.Game{slowGame{nimGame, delay}}}, func(t *testing.T, server *parlortest.Server) {
				ada := server.Register("ada")
				for range 20 {
					ada.CreateRoom("nim", options, "house:strong", ada.ID) // these compete for the queue
				}
				bob := server.Register("bob")
				result := playFirstLegal(t, bob, bob.CreateRoom("nim", options, bob.ID, "house:strong"))
				assert.Equal(t, "last_stone", result.Text("payload.reason"))
				parlortest.Advance(time.Minute)
			})
		}
	}
}

func TestStrongMovesInTimeWhileAStrategyHangs(t *testing.T) {
	t.Parallel()
	game := parlortest.NewPuppet(func(engine.Prompt, *rand.Rand) (json.RawMessage, error) {
		<-time.After(10 * time.Second)
		return nil, nil
	})
	parlortest.Bubble(t, parlor.Config{Games: []engine.Game{game}}, func(t *testing.T, server *parlortest.Server) {
		ada := server.Register("ada")
		socket := ada.Dial()
		socket.Join(ada.CreateRoom("puppet", object{"turnSec": 1}, "house:strong", ada.ID))
		assert.Equal(t, "house:strong", socket.Until("action_applied").Text("payload.playerId"))
		parlortest.Advance(time.Minute)
	})
}
