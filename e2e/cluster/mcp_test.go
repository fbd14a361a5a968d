//go:build e2e

package cluster_test

import (
	"net/http"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestSimultaneousStartsOnSeveralNodesOpenOneRoom(t *testing.T) {
	c := start(t)
	ada := c.a.Register("ada").With("Accept", "application/json, text/event-stream").With("Content-Type", "application/json")
	arguments := object{"gameId": "chess", "opponent": "house:random"}
	request := object{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": object{"name": "start_match", "arguments": arguments}}
	nodes := []*parlortest.Server{c.a, c.b, c.c, c.a, c.b, c.c}
	answers := make([]parlortest.Response, len(nodes))
	var calls sync.WaitGroup
	for i, node := range nodes {
		calls.Go(func() { answers[i] = via(node, ada).Post("/api/mcp", request) })
	}
	calls.Wait()
	rooms := make(map[string]bool)
	for _, answer := range answers {
		body := answer.Want(http.StatusOK)
		require.True(t, body.Get("result.structuredContent.yourTurn").Bool(), body.Text("result.content.0.text"))
		rooms[body.Text("result.structuredContent.roomId")] = true
	}
	assert.Len(t, rooms, 1)
}

func TestAModelPlaysWithEachCallOnAnotherNode(t *testing.T) {
	c := start(t)
	ada := c.a.Register("ada").With("Accept", "application/json, text/event-stream").With("Content-Type", "application/json")
	nodes, calls := []*parlortest.Server{c.a, c.b, c.c}, 0
	use := func(tool string, arguments object) parlortest.JSON {
		calls++
		request := object{"jsonrpc": "2.0", "id": calls, "method": "tools/call", "params": object{"name": tool, "arguments": arguments}}
		answer := via(nodes[calls%len(nodes)], ada).Post("/api/mcp", request).Want(http.StatusOK)
		require.False(t, answer.Get("result.isError").Bool(), answer.Text("result.content.0.text"))
		return parlortest.JSON(answer.Raw("result.structuredContent"))
	}
	challenge := object{"gameId": "doudizhu", "opponent": "house:random"}
	state := use("start_match", challenge)
	assert.Equal(t, state.Text("roomId"), use("start_match", challenge).Text("roomId"))
	for state.Text("status") != "finished" {
		require.True(t, state.Get("yourTurn").Bool())
		assert.Contains(t, state.Text("view"), "Your hand: ")
		action := state.Text("legalActions.0")
		move := object{"roomId": state.Text("roomId"), "turn": state.Int("turn"), "action": action}
		state = use("play", move)
		assert.Equal(t, "seat 0 (you): "+action, state.Text("events.0"))
		assert.Equal(t, state.Text("view"), use("play", move).Text("view"), "a repeat")
	}
}
