package housebot_test

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

type object = parlortest.Object

func TestMain(m *testing.M) { parlortest.Main(m) }

func TestDemoMatchOfEveryGameIsPlayedOutWithoutAFault(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{Demo: true}, func(t *testing.T, demo *parlortest.Server) {
		// Restart without --demo: the live matches go on, and no new ones begin.
		demo.Stop()
		visitor := parlortest.StartInBubble(t, parlor.Config{Data: demo.Data}).Stranger()
		for began := time.Now(); visitor.Get("/api/lobby?limit=1").Body.Int("data.total") > 0; parlortest.Advance(time.Minute) {
			require.Less(t, time.Since(began), time.Hour)
		}
		history := visitor.Get("/api/history").Want(http.StatusOK)
		assert.ElementsMatch(t, visitor.Get("/api/games").Body.Get("data.games.#.id").Value(), history.Get("data.matches.#.gameId").Value())
		for _, match := range history.Get("data.matches").Array() {
			assert.Equal(t, `["demo"]`, match.Get("[source,result.cancelled,result.forfeitedSeats,result.ratings]").Raw, match.Raw)
			events := visitor.Get("/api/rooms/" + match.Get("roomId").Str + "/events").Want(http.StatusOK)
			assert.NotRegexp(t, "action_rejected|turn_timed_out", events.Get("data.events.#.type").Raw, match.Raw)
		}
	})
}

func TestDemoGoesOnAfterARestartAndIsPrunedAfterAnHour(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{Demo: true}, func(t *testing.T, server *parlortest.Server) {
		chess := func() string {
			return server.Stranger().Get("/api/lobby?gameId=chess").Body.Get("data.rooms.#.roomId").Raw
		}
		before := chess()
		server.Restart()
		assert.Equal(t, before, chess())
		parlortest.Advance(3 * time.Second)
		finished := server.Stranger().Get("/api/history?gameId=even_odd").Body.Text("data.matches.0.roomId")
		parlortest.Advance(4 * time.Second)
		next := server.Stranger().Get("/api/lobby?gameId=even_odd").Body.Int("data.total")
		assert.Equal(t, 2, next+server.Stranger().Get("/api/history?gameId=even_odd").Body.Int("data.matches.#"), "one follows another")
		server.Stop()

		parlortest.Advance(59 * time.Minute)
		server.Restart()
		parlortest.Advance(0)
		server.Stranger().Get("/api/rooms/" + finished).Want(http.StatusOK)
		server.Stop()
		parlortest.Advance(time.Minute + time.Second)
		server.Restart()
		parlortest.Advance(0)
		server.Stranger().Get("/api/rooms/" + finished).Want(http.StatusNotFound)
	})
}

func TestSeriesIsOneRoomWithOneResultInWhichSidesSwap(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada := server.Register("ada")
	socket := ada.Dial()
	room := parlortest.Room{ID: ada.CreateRoom("tic_tac_toe", object{"series": object{"leadBy": 3}}, ada.ID, "house:strong")}
	socket.Join(room.ID)
	var roles []string
	for frame := socket.Read(); frame.Text("type") != "match_result"; frame = socket.Read() {
		require.NotContains(t, []string{"error", "action_rejected"}, frame.Text("type"), frame)
		if frame.Text("payload.name") == "game_started" {
			roles = append(roles, frame.Text("payload.sides.0.role"))
		}
		if frame.Get("private.legalActions.0").Exists() {
			socket.Send(room.Frame("play_action", "action", frame.Raw("private.legalActions.0"), "turn", frame.Int("sequence")))
		}
	}
	result := socket.Seen[len(socket.Seen)-1]
	assert.Equal(t, `["series_won","house:strong",[0,3]]`, result.Get("payload.[reason,winnerId,scores,ratings]").Raw)
	require.Len(t, roles, result.Int("payload.extra.games.#"))
	assert.Equal(t, []string{"X", "O", "X"}, roles[:3])
	assert.Equal(t, 1, ada.Get("/api/history").Body.Int("data.matches.#"))
}

func TestBotWhoseStrategyFailsPlaysAtRandom(t *testing.T) {
	t.Parallel()
	for name, choose := range map[string]func() (json.RawMessage, error){
		"error":   func() (json.RawMessage, error) { return nil, errors.New("no idea") },
		"panic":   func() (json.RawMessage, error) { panic("no idea") },
		"nothing": func() (json.RawMessage, error) { return nil, nil },
		"illegal": func() (json.RawMessage, error) { return json.RawMessage(`{"end":"never"}`), nil },
	} {
		game := parlortest.NewPuppet(func(engine.Prompt, *rand.Rand) (json.RawMessage, error) { return choose() })
		parlortest.Bubble(t, parlor.Config{Games: []engine.Game{game}}, func(t *testing.T, server *parlortest.Server) {
			ada := server.Register("ada")
			socket := ada.Dial()
			socket.Join(ada.CreateRoom("puppet", nil, "house:strong", ada.ID))
			assert.Equal(t, "house:strong", socket.Until("match_result").Text("payload.winnerId"), name)
		})
	}
}
