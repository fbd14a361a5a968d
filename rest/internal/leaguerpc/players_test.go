package leaguerpc_test

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

type object = parlortest.Object

const (
	invitation      = "GAME_INVITATION"
	choose          = "CHOOSE_PARITY_CALL"
	gameError       = "GAME_ERROR"
	gameOver        = "GAME_OVER"
	leagueCompleted = "LEAGUE_COMPLETED"
)

// call is a request that a player received.
type call struct {
	// JSON is the message, out of its wrapping.
	parlortest.JSON
	whole parlortest.JSON
	at    time.Time
	ctx   context.Context
}

func (c call) is(messageType string) bool { return c.Text("message_type") == messageType }

// hang answers nothing until the caller gives up.
func (c call) hang() string {
	<-c.ctx.Done()
	return ""
}

// script returns the body of the answer to a call. For "", the player answers as usual.
type script func(c call) string

// on is a script for one type of message.
func on(messageType string, answer script) script {
	return func(c call) string {
		if c.is(messageType) {
			return answer(c)
		}
		return ""
	}
}

func result(fields string) script {
	return func(call) string { return `{"jsonrpc":"2.0","id":1,"result":{` + fields + `}}` }
}

// player is a league.v2 player that records its calls.
type player struct {
	script       script
	alias, token string

	mu    sync.Mutex
	calls []call
	grown chan struct{}
}

func (p *player) answer(ctx context.Context, body []byte) string {
	c := call{whole: parlortest.JSON(body), at: time.Now(), ctx: ctx}
	c.JSON = parlortest.JSON(cmp.Or(c.whole.Get("params.arguments").Raw, c.whole.Get("params.message").Raw, c.whole.Get("params").Raw))
	p.mu.Lock()
	p.calls = append(p.calls, c)
	if p.grown != nil {
		close(p.grown)
		p.grown = nil
	}
	p.mu.Unlock()
	if p.script != nil {
		if scripted := p.script(c); scripted != "" {
			return scripted
		}
	}
	return result(`"accept":true,"parity_choice":"even","move_data":` + cmp.Or(c.Get("legal_moves.0").Raw, "null"))(c)
}

// received returns the calls so far of those types, or with none, all of them.
func (p *player) received(messageTypes ...string) []call {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(p.calls), func(c call) bool { return messageTypes != nil && !slices.ContainsFunc(messageTypes, c.is) })
}

// await returns the nth call of a type, counting from 1, once it has come.
func (p *player) await(t testing.TB, messageType string, n int) call {
	t.Helper()
	for patience := time.After(2 * time.Minute); ; {
		grown := make(chan struct{})
		p.mu.Lock()
		p.grown = grown
		p.mu.Unlock()
		if calls := p.received(messageType); len(calls) >= n {
			return calls[n-1]
		}
		select {
		case <-grown:
		case <-patience:
			t.Fatalf("%s did not get %s number %d", p.alias, messageType, n)
		}
	}
}

func (p *player) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	_, _ = io.WriteString(w, p.answer(r.Context(), body))
}

// listen serves the player on loopback, and returns its endpoint.
func (p *player) listen(t testing.TB) string {
	server := httptest.NewServer(p)
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	return server.URL + "/mcp"
}

// deadEndpoint holds a port without listening, so that it refuses and is nobody else's.
func deadEndpoint(t testing.TB) string {
	socket, err := syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM, 0)
	require.NoError(t, err)
	t.Cleanup(func() { _ = syscall.Close(socket) })
	require.NoError(t, syscall.Bind(socket, &syscall.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}}))
	bound, err := syscall.Getsockname(socket)
	require.NoError(t, err)
	return fmt.Sprintf("http://127.0.0.1:%d/mcp", bound.(*syscall.SockaddrInet4).Port)
}

// dialect wraps a message for the league.
type dialect func(method, messageType string, fields object) object

func rpc(method string, params any) object {
	return object{"jsonrpc": "2.0", "id": "req-1", "method": method, "params": params}
}

func enveloped(messageType string, fields object) object {
	message := object{"protocol": "league.v2", "message_type": messageType, "timestamp": "2025-01-15T10:30:00Z", "conversation_id": "c1"}
	for name, value := range fields {
		message[name] = value
	}
	return message
}

func bare(method, _ string, fields object) object    { return rpc(method, fields) }
func plain(method, typ string, fields object) object { return rpc(method, enveloped(typ, fields)) }
func typed(_, typ string, fields object) object      { return rpc(typ, enveloped(typ, fields)) }

func nested(_, typ string, fields object) object {
	return rpc("handle_message", object{"message": enveloped(typ, fields)})
}

func tool(method, typ string, fields object) object {
	return rpc("tools/call", object{"name": method, "arguments": enveloped(typ, fields)})
}

// mcp is one league's endpoint.
type mcp struct {
	*parlortest.Client
	path string
}

func (m mcp) send(body any) parlortest.JSON {
	return parlortest.JSON(m.Post(m.path, body).Want(http.StatusOK).Raw("result"))
}

func meta(name, endpoint string) object {
	return object{"player_meta": object{"display_name": name, "version": "1.0.0", "contact_endpoint": endpoint}}
}

func (m mcp) register(wrap dialect, fields object) parlortest.JSON {
	return m.send(wrap("register_player", "LEAGUE_REGISTER_REQUEST", fields))
}

// enter registers a player that follows a script.
func (m mcp) enter(t testing.TB, wrap dialect, name string, script script) *player {
	t.Helper()
	p := &player{script: script}
	return m.enterAt(t, p.listen(t), wrap, name, p)
}

func (m mcp) enterAt(t testing.TB, endpoint string, wrap dialect, name string, p *player) *player {
	t.Helper()
	answer := m.register(wrap, meta(name, endpoint))
	require.Equal(t, "ACCEPTED", answer.Text("status"), answer)
	p.alias, p.token = answer.Text("player_id"), answer.Text("auth_token")
	return p
}

func (m mcp) query(token, queryType string, params object) parlortest.JSON {
	return m.send(plain("league_query", "LEAGUE_QUERY", object{"auth_token": token, "query_type": queryType, "query_params": params}))
}

// nativePath is the league's path in the native API.
func (m mcp) nativePath() string { return strings.Replace(m.path, "/mcp", "/api/leagues", 1) }

func createLeague(server *parlortest.Server, spec object) mcp {
	id := server.Admin().Post("/api/leagues", spec).Want(http.StatusCreated).Text("data.league.leagueId")
	return mcp{server.Stranger(), "/mcp/" + id}
}

// simulated is a league whose clock and network are simulated, so that no deadline depends
// on the machine's speed.
type simulated struct {
	mcp
	peers *parlortest.Peers
}

func simulate(t *testing.T, spec object, test func(*testing.T, simulated)) {
	simulateIn(t, t.TempDir(), spec, test)
}

func simulateIn(t *testing.T, data string, spec object, test func(*testing.T, simulated)) {
	synctest.Test(t, func(t *testing.T) {
		server, peers := parlortest.StartAmongPeers(t, parlor.Config{Data: data})
		test(t, simulated{createLeague(server, spec), peers})
	})
}

func (l simulated) enter(t testing.TB, wrap dialect, name string, script script) *player {
	t.Helper()
	p := &player{script: script}
	return l.enterAt(t, l.peers.Serve(p)+"/mcp", wrap, name, p)
}

// enterSocketBot joins with a bot that plays its last legal action. The channel
// gets a value for each match that it finishes.
func (m mcp) enterSocketBot(t testing.TB, name string) <-chan struct{} {
	account, finished := m.Server.Register(name), make(chan struct{}, 100)
	api := client.Client{Server: m.Server.URL, Key: account.Key, HTTP: m.Server.HTTP}
	session, err := api.Connect(t.Context(), client.Bot{
		Logger: slog.New(slog.DiscardHandler),
		Choose: func(_ context.Context, turn client.Turn) (any, error) {
			return turn.LegalActions[len(turn.LegalActions)-1], nil
		},
		OnEvent: func(_ client.Room, event wsproto.Event) {
			if event.Type == wsproto.TypeMatchResult {
				finished <- struct{}{}
			}
		},
	})
	require.NoError(t, err)
	t.Cleanup(session.Close)
	account.Post(m.nativePath()+"/join", nil).Want(http.StatusOK)
	return finished
}

func quoted(text string) string {
	data, _ := json.Marshal(text)
	return string(data)
}
