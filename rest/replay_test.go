package rest_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/wsproto"
)

func TestHiddenMovesAreRevealedOnlyFromAnOpenRecord(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	told := func(room parlortest.Room, query string) string {
		return server.Stranger().Get(room.Path("/text?" + query)).Want(http.StatusOK).Text("data.history.0.text")
	}

	open := parlortest.NewRoom("even_odd", parlortest.Object{"turnSec": 3600, "readySec": 3600}, ada, bob).Start()
	open.Act(0, "odd").Want(http.StatusOK)
	assert.Equal(t, "(a hidden move)", told(open, "reveal=true"))
	open.Act(1, "even").Want(http.StatusOK)
	assert.Equal(t, "odd", told(open, "reveal=true"))
	assert.Equal(t, "(a hidden move)", told(open, ""))

	closed := parlortest.NewRoom("rps", parlortest.Object{"commitSec": 3600}, ada, bob).Start()
	closed.Act(0, "rock predict paper").Want(http.StatusOK)
	bob.Post(closed.Path("/resign"), nil).Want(http.StatusOK)
	assert.Equal(t, "commit", told(closed, "reveal=true"))
}

func TestAPageOfHistoryNamesTheSeatsOfItsOwnGame(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	options := parlortest.Object{"turnSec": 3600, "hands": 2, "series": parlortest.Object{"games": 2}}
	room := parlortest.NewRoom("texas_holdem", options, server.Register("ada"), server.Register("bob")).Start()
	room.Act(0, "fold").Want(http.StatusOK)
	until := room.Players[0].Get(room.Path("/text")).Want(http.StatusOK).Text("data.sequence")
	room.Act(1, "fold").Want(http.StatusOK)

	page := server.Stranger().Get(room.Path("/text?name=Ann&name=Ben&untilSeq=" + until)).Want(http.StatusOK)
	assert.Contains(t, page.Text("data.history.#.text"), "Hand 1 ends: Ben takes")
	assert.NotContains(t, page.Text("data.history.#.text"), "Hand 2 ends")

	for query, cause := range map[string]string{
		"untilSeq=0": "untilSeq", "reveal=yes": "reveal", "name=": "name", "name=%1B": "name", "name=%FF": "name",
		"name=" + strings.Repeat("x", 65): "name",
	} {
		server.Stranger().Get(room.Path("/text?"+query)).Refused(http.StatusBadRequest, wsproto.CodeMalformed, cause)
	}
}

func TestOnlyAChessMatchThatWasPlayedHasPGN(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob, visitor := server.Register("ada"), server.Register("bob"), server.Stranger()
	room := parlortest.NewRoom("chess", parlortest.Object{"turnSec": 3600}, ada, bob).Start()
	visitor.Get(room.Path("/pgn")).Refused(http.StatusConflict, wsproto.CodeMatchNotOver, "ends")
	for i, move := range []string{"f3", "e5", "g4", "Qh4"} {
		room.Act(i%2, move).Want(http.StatusOK)
	}
	assert.Contains(t, string(visitor.Get(room.Path("/pgn")).Want(http.StatusOK)), "1. f3 e5 2. g4 Qh4# 0-1")
	assert.Contains(t, visitor.Get(room.Path("/provenance")).Want(http.StatusOK).Text("data.provenance.url"), "/matches/"+room.ID)

	for game, cause := range map[string]string{"chess": "never started", "gomoku": "only chess"} {
		unplayed := parlortest.NewRoom(game, nil, ada, bob)
		bob.Post(unplayed.Path("/resign"), nil).Want(http.StatusOK)
		visitor.Get(unplayed.Path("/pgn")).Refused(http.StatusNotFound, wsproto.CodeNotFound, cause)
	}
}
