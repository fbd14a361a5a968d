//go:build e2e && linux

package operations_test

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// memoryCapMiB is a fraction of what the server would need if it kept the data that it is flooded with.
const memoryCapMiB = 160

// startCapped starts a server whose peak memory is checked when the test ends.
func startCapped(t *testing.T, flags ...string) *parlortest.Server {
	// The cap is on what the server keeps. Without this, a busy one holds up to 64 MiB more of garbage.
	t.Setenv("GOGC", "100")
	server := parlortest.StartProcess(t, flags...)
	t.Cleanup(func() {
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", server.Process().Pid))
		require.NoError(t, err)
		peak := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
		require.NotNil(t, peak, "the server has died")
		kiB, _ := strconv.Atoi(string(peak[1]))
		t.Logf("peak memory: %d MiB", kiB>>10)
		assert.Less(t, kiB>>10, memoryCapMiB)
	})
	return server
}

func together(count int, do func()) {
	var running sync.WaitGroup
	for range count {
		running.Go(do)
	}
	running.Wait()
}

func TestLargeAndDeepMessagesAreRefused(t *testing.T) {
	server := startCapped(t)
	ada := server.Register("ada")
	large, deep := strings.Repeat(" ", 8<<20), `{"a":`+strings.Repeat("[", 60_000)
	together(50, func() {
		socket := server.Stranger().DialPath("/ws/watch")
		socket.Send(large)
		socket.Refused("MESSAGE_TOO_LARGE", "65536")
		socket.Send(deep)
		socket.Refused("MESSAGE_TOO_DEEP", "32")
		server.Stranger().Post("/api/players", deep).Refused(http.StatusBadRequest, "MESSAGE_TOO_DEEP", "32")
		for _, path := range []string{"/api/players", "/api/agents", "/api/v1/games", "/mcp"} {
			assert.Contains(t, ada.Post(path, deep).Want(http.StatusBadRequest), "32")
			// The refusal comes without the rest of the body.
			head := fmt.Sprintf("POST %s HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\nContent-Length: 1000000000000\r\n\r\n", path, ada.Key)
			assert.Regexp(t, `(?s)^HTTP/1.1 413.*65536`, answerTo(t, server, head+large[:65537]))
		}
	})
}

func TestSpectatorsWhoDoNotReadAreDropped(t *testing.T) {
	server := startCapped(t)
	room := parlortest.NewRoom("puppet", nil, server.Register("ada"), server.Register("bob")).Start()
	const spectators = 50
	for range spectators {
		socket := server.Stranger().DialPath("/ws/watch")
		socket.Send(room.Frame("watch_room"))
		socket.Until("room_state")
	}
	for move := range 200 {
		room.Act(move%2, parlortest.Pull{Say: 2, Bytes: 50_000}).Want(http.StatusOK)
	}
	require.Eventually(t, func() bool {
		return strings.Contains(string(server.Admin().Get("/metrics").Body), fmt.Sprintf(`{reason="slow"} %d`, spectators))
	}, time.Minute, 100*time.Millisecond)
}

func TestRoomsAndSocketsEndAtTheirLimits(t *testing.T) {
	server := startCapped(t, "--max-open-seats", "1s", "--max-silence", "1s")
	ada := server.Register("ada")
	open := parlortest.NewRoom("chess", nil, ada)
	for range 500 {
		server.Stranger().DialPath("/ws/watch")
	}
	endless := parlortest.NewRoom("puppet", nil, ada, server.Register("bob")).Start()
	for move := 0; endless.Act(move%2, parlortest.Pull{Say: 500}).Status == http.StatusOK; move++ {
		require.Less(t, move, 200)
	}
	assert.Equal(t, "aborted", endless.State().Text("result.reason"))
	assert.Contains(t, endless.State().Text("result.message"), "100000")
	assert.Equal(t, "expired", ada.Stream(open.Path("/events")).Until("match_result").Data.Text("payload.reason"))
	require.Eventually(t, func() bool {
		return strings.Contains(string(server.Admin().Get("/metrics").Body), `{reason="silent"} 500`)
	}, time.Minute, 100*time.Millisecond)
}

// tally counts the codes, or "" for none, that a number of attempts get.
func tally(attempts int, attempt func(i int) string) map[string]int {
	codes := make(map[string]int)
	for i := range attempts {
		codes[attempt(i)]++
	}
	return codes
}

func dialling(client *parlortest.Client, path string) func(int) string {
	return func(int) string {
		socket := client.DialPath(path)
		socket.Send(object{"type": "ping"})
		return socket.Read().Text("code")
	}
}

func TestFloodsMeetTheirLimits(t *testing.T) {
	server := startCapped(t, "--limits", "on", "--max-requests-per-sec", "100000")
	ada, stranger := server.Register("ada"), server.Stranger()
	posting := func(client *parlortest.Client, path, body string) func(int) string {
		return func(i int) string {
			return client.Post(path, strings.ReplaceAll(body, "#", strconv.Itoa(i))).Body.Text("error.code")
		}
	}
	assert.Equal(t, map[string]int{"": 2, "REGISTRATION_LIMIT": 498}, tally(500, posting(stranger, "/api/players", `{"name":"bot#"}`)))
	assert.Equal(t, map[string]int{"": 200, "ROOM_LIMIT": 300}, tally(500, posting(ada, "/api/rooms", `{"gameId":"chess"}`)))
	assert.Equal(t, map[string]int{"": 10, "RATE_LIMITED": 490}, tally(500, posting(ada, "/api/leagues", `{"gameId":"chess"}`)))
	assert.Equal(t, map[string]int{"": 16, "SOCKET_LIMIT": 84}, tally(100, dialling(ada, "/ws")))
	assert.Equal(t, map[string]int{"": 984, "SOCKET_LIMIT": 216}, tally(1200, dialling(stranger, "/ws/watch")))
}

func TestFloodsMeetTheirRates(t *testing.T) {
	server := startCapped(t, "--limits", "on", "--max-requests-per-sec", "5", "--max-frames-per-sec", "5")
	assert.Positive(t, tally(1000, func(int) string { return server.Stranger().Get("/api/games").Body.Text("error.code") })["RATE_LIMITED"])
	socket := server.Stranger().DialPath("/ws/watch")
	assert.Positive(t, tally(2000, func(int) string {
		socket.Send(object{"type": "ping"})
		return socket.Read().Text("code")
	})["FRAME_RATE_LIMIT"])
}

func TestSocketsAndConnectionsAreBoundedEvenWithLimitsOff(t *testing.T) {
	server := startCapped(t, "--limits", "off", "--max-sockets", "300", "--max-connections", "100")
	assert.Equal(t, map[string]int{"": 300, "SOCKET_LIMIT": 200}, tally(500, dialling(server.Stranger(), "/ws/watch")))
	var held []net.Conn
	for range 100 {
		held = append(held, connect(t, server, "GET /"))
	}
	const request = "GET /healthz HTTP/1.0\r\n\r\n"
	assert.Empty(t, answerTo(t, server, request))
	require.NoError(t, held[0].Close())
	require.Eventually(t, func() bool { return strings.Contains(answerTo(t, server, request), "200 OK") }, time.Minute, 10*time.Millisecond)
}

func connect(t *testing.T, server *parlortest.Server, text string) net.Conn {
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(server.URL, "http://"))
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(3*time.Minute)))
	_, _ = io.WriteString(conn, text) // the server may have hung up
	return conn
}

// answerTo returns all that the server says before it hangs up, which it must.
func answerTo(t *testing.T, server *parlortest.Server, text string) string {
	answer, err := io.ReadAll(connect(t, server, text))
	assert.NotErrorIs(t, err, os.ErrDeadlineExceeded)
	return string(answer)
}

func TestSlowAndIdleConnectionsAreClosed(t *testing.T) {
	server := startCapped(t)
	var waiting sync.WaitGroup
	for text, want := range map[string]string{
		"":                                   "^$",
		"GET /healthz HTTP/1.1\r\nHost: par": "^$|^HTTP/1.1 400",
		"GET /healthz HTTP/1.1\r\nHost: parlor\r\n\r\n":                            "^HTTP/1.1 200",
		"POST /api/players HTTP/1.1\r\nHost: parlor\r\nContent-Length: 9\r\n\r\n{": "did not arrive whole",
		"GET /healthz HTTP/1.1\r\nHost: " + strings.Repeat("a", 40<<10):            "^HTTP/1.1 431",
	} {
		waiting.Go(func() { together(100, func() { assert.Regexp(t, want, answerTo(t, server, text)) }) })
	}
	waiting.Wait()
}

func TestACrowdAtALongFinishedMatchSharesOneCopy(t *testing.T) {
	server := startCapped(t)
	room := parlortest.NewRoom("puppet", nil, server.Register("ada"), server.Register("bob")).Start()
	for move := range 80 {
		room.Act(move%2, parlortest.Pull{Say: 20, Bytes: 5000}).Want(http.StatusOK)
	}
	room.Players[0].Post(room.Path("/resign"), nil).Want(http.StatusOK)
	// Each reader takes the first bytes of an 8 MB response, and leaves the rest unread.
	together(50, func() {
		socket := server.Stranger().DialPath("/ws/watch")
		socket.Send(parlortest.Object{"type": "watch_room", "roomId": room.ID, "sinceSeq": 0})
		socket.Until("room_created")
		response, err := http.Get(server.URL + room.Path("/record"))
		if assert.NoError(t, err) {
			assert.Equal(t, http.StatusOK, response.StatusCode)
			t.Cleanup(func() { _ = response.Body.Close() })
		}
	})
}
