//go:build e2e

// Package cluster_test runs servers on a real PostgreSQL and a real NATS.
package cluster_test

import (
	"bytes"
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/relay"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

type object = parlortest.Object

type cluster struct {
	t              testing.TB
	postgres, nats *daemontest.Daemon
	database       string
	// a is the oldest, and so runs the leagues.
	a, b, c *parlortest.Server
}

// newCluster has no nodes yet.
func newCluster(t testing.TB) *cluster {
	c := &cluster{t: t, postgres: daemontest.Postgres(t), nats: daemontest.NATS(t)}
	c.database = c.postgres.NewDatabase(t)
	return c
}

func start(t testing.TB, flags ...string) *cluster {
	c := newCluster(t)
	flags = append(flags, "--database", c.database, "--nats", c.nats.URL)
	c.a, c.b, c.c = parlortest.StartProcess(t, flags...), parlortest.StartProcess(t, flags...), parlortest.StartProcess(t, flags...)
	return c
}

// relayed is a server whose links a test can break. A single server has no nats.
type relayed struct {
	*parlortest.Server
	postgres, nats *relay.Relay
	// writer is the connection that it has most recently opened for writing.
	writer atomic.Pointer[relay.Link]
}

func newRelayed(t testing.TB, database string) *relayed {
	s := &relayed{postgres: relay.New(t, database)}
	s.postgres.Inspect(relay.Whenever(relay.ToServer, daemontest.WriterGreeting, s.writer.Store))
	return s
}

// startRelayed adds a node to the cluster.
func (c *cluster) startRelayed(flags ...string) *relayed {
	s := newRelayed(c.t, c.database)
	s.nats = relay.New(c.t, c.nats.URL)
	s.Server = parlortest.StartProcess(c.t, append(flags, "--database", s.postgres.URL, "--nats", s.nats.URL)...)
	return s
}

// startPair starts a cluster of two nodes.
func startPair(t testing.TB) (owner, other *relayed) {
	c := newCluster(t)
	return c.startRelayed(), c.startRelayed()
}

// startSingle starts a single server on PostgreSQL.
func startSingle(t testing.TB, database string) *relayed {
	s := newRelayed(t, database)
	s.Server = parlortest.StartProcess(t, "--database", s.postgres.URL)
	return s
}

func (s *relayed) isReady() bool { return s.Stranger().Get("/readyz").Status == http.StatusOK }

// ticTacToe makes a room for two new players, neither of whom is ready.
func (s *relayed) ticTacToe(turnSec float64) parlortest.Room {
	return parlortest.NewRoom("tic_tac_toe", object{"turnSec": turnSec, "readySec": ample}, s.Register("ada"), s.Register("bob"))
}

// ample is a number of seconds that no test lasts.
const ample = 3600

// joined returns a player's socket on a node, once it has had the room's snapshot.
func (s *relayed) joined(room parlortest.Room, seat int) *parlortest.Socket {
	socket := via(s.Server, room.Players[seat]).Dial()
	socket.Send(room.Frame("join_room", "sinceSeq", 0))
	socket.Until("room_state")
	return socket
}

// insist sends a move until it is answered with anything but 503, as a careful bot does.
// Its actionId is the position.
func insist(t testing.TB, room parlortest.Room, seat, position int) (answer parlortest.Response) {
	t.Helper()
	eventually(t, func() bool {
		answer = room.Players[seat].Post(room.Path("/actions"), object{"position": position, "actionId": strconv.Itoa(position)})
		return answer.Status != http.StatusServiceUnavailable
	})
	return answer
}

// typesIn lists the types of a room's stored events.
func typesIn(room parlortest.Room) []string {
	return parlortest.Pick(room.Stored(room.Players[0]), "type")
}

func (c *cluster) countNodes() (count int) {
	conn, err := pgx.Connect(c.t.Context(), c.database)
	require.NoError(c.t, err)
	defer conn.Close(c.t.Context())
	require.NoError(c.t, conn.QueryRow(c.t.Context(), "SELECT count(*) FROM nodes").Scan(&count))
	return count
}

// via returns the same player, calling another node.
func via(node *parlortest.Server, player *parlortest.Client) *parlortest.Client {
	moved := *player
	moved.Server = node
	return &moved
}

// balancer sends each request to the next node that is up, and returns its URL.
func (c *cluster) balancer() string {
	var turn atomic.Int64
	nodes := []*parlortest.Server{c.a, c.b, c.c}
	transport := &http.Transport{DisableKeepAlives: true, DialContext: func(ctx context.Context, _, _ string) (conn net.Conn, err error) {
		for range nodes {
			address := strings.TrimPrefix(nodes[turn.Add(1)%3].URL, "http://")
			conn, err = new(net.Dialer).DialContext(ctx, "tcp", address)
			if err == nil {
				break
			}
		}
		return conn, err
	}}
	proxy := httptest.NewServer(&httputil.ReverseProxy{
		Transport: transport, FlushInterval: -1,
		Rewrite: func(r *httputil.ProxyRequest) { r.Out.URL.Scheme, r.Out.URL.Host = "http", "cluster" },
	})
	c.t.Cleanup(func() {
		proxy.CloseClientConnections()
		proxy.Close()
	})
	return proxy.URL
}

// python starts an example, and returns a function that waits for its output.
func python(t *testing.T, env, example string, args ...string) (wait func() string) {
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(cancel)
	var output bytes.Buffer
	bot := exec.CommandContext(ctx, "python3", append([]string{"-I", "-S", "-X", "utf8", "../../examples/" + example}, args...)...)
	bot.Env, bot.Stdout, bot.Stderr = append(os.Environ(), strings.Fields(env)...), &output, &output
	require.NoError(t, bot.Start(), "this test needs python3")
	exit := sync.OnceValue(bot.Wait)
	t.Cleanup(func() {
		if err := exit(); t.Failed() {
			t.Logf("%s ended with %v:\n%s", example, err, &output)
		}
	})
	return func() string {
		require.NoError(t, exit())
		return output.String()
	}
}

// playOut answers every turn on a socket with its first legal action, and returns the result.
func playOut(socket *parlortest.Socket) parlortest.JSON {
	for {
		frame := socket.Read()
		if frame.Text("type") == "match_result" {
			return frame
		}
		if frame.Get("private.legalActions.0").Exists() {
			roomID := frame.Text("payload.roomId") + frame.Text("state.roomId")
			socket.Send(object{"type": "play_action", "roomId": roomID, "action": frame.Raw("private.legalActions.0")})
		}
	}
}

func watch(node *parlortest.Server, roomID string) *parlortest.Socket {
	socket := node.Stranger().DialPath("/ws/watch")
	socket.Send(object{"type": "watch_room", "roomId": roomID, "sinceSeq": 0})
	socket.Until("room_state")
	return socket
}

// eventually polls for what a cluster promises soon rather than at once.
func eventually(t testing.TB, holds func() bool) {
	t.Helper()
	for ticker, began := time.NewTicker(50*time.Millisecond), time.Now(); !holds(); <-ticker.C {
		require.Less(t, time.Since(began), time.Minute, "it never came about")
	}
}
