//go:build e2e && unix

package torture_test

import (
	"flag"
	"os"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
	"github.com/parlor/parlor/internal/testing/daemontest"
)

var rounds = flag.Int("rounds", 1, "how often at least the cluster suffers each kind of fault")

// cluster is a run on three nodes.
type cluster struct {
	*run
	postgres, nats *daemontest.Daemon
	database       string
	// names has what each node is called in the database, and used all names so far.
	names map[*server]string
	used  []string
}

func TestAClusterKeepsItsPromiseThroughFailures(t *testing.T) {
	c := &cluster{run: newRun(t), postgres: daemontest.Postgres(t), nats: daemontest.NATS(t), names: make(map[*server]string)}
	c.database = c.postgres.NewDatabase(t)
	program := build(t)
	for range 3 {
		c.startNode(c.newServer(program, "--database", c.database, "--nats", c.nats.URL))
	}
	c.begin()

	faults := []func(){c.killNode, c.freezeNode, c.stopNode, c.severDatabase, func() { c.restart(c.nats) }, func() { c.restart(c.postgres) }}
	round := 0
	for ; round < *rounds || c.wantsMore() && round < *rounds+10; round++ {
		for _, i := range c.random.Perm(len(faults)) {
			c.letPlay(100 + c.random.IntN(200))
			faults[i]()
		}
	}
	t.Logf("%d times each: a node killed, frozen beyond its lease and stopped, sessions severed, and NATS and PostgreSQL restarted", round)
	stoppages := c.judge().Stoppages
	require.NotEmpty(t, stoppages, "no room lost its owner")
	t.Logf("%d rooms lost their owner, and played again after %v at the median and %v at most",
		len(stoppages), stoppages[len(stoppages)/2].Round(time.Millisecond), slices.Max(stoppages).Round(time.Millisecond))
}

func (c *cluster) query(sql string, args ...any) []string {
	conn, err := pgx.Connect(c.t.Context(), c.database)
	require.NoError(c.t, err)
	defer conn.Close(c.t.Context())
	rows, _ := conn.Query(c.t.Context(), sql, args...) // the rows have its error
	texts, err := pgx.CollectRows(rows, pgx.RowTo[string])
	require.NoError(c.t, err)
	return texts
}

func (c *cluster) startNode(s *server) {
	s.start()
	c.await("a node to join", func() bool {
		for _, name := range c.query(`SELECT id FROM nodes`) {
			if !slices.Contains(c.used, name) {
				c.names[s], c.used = name, append(c.used, name)
				return true
			}
		}
		return false
	})
}

func (c *cluster) roomsOf(name string) []string {
	return c.query(`SELECT room_id FROM leases WHERE node = $1`, name)
}

// victim picks a node that runs some rooms.
func (c *cluster) victim() (s *server, name string) {
	c.await("a node to run a room", func() bool {
		s = pick(c.random, c.servers)
		return len(c.roomsOf(c.names[s])) > 0
	})
	return s, c.names[s]
}

// orphan notes that a node's rooms have just lost it.
func (c *cluster) orphan(name string) {
	now, rooms := time.Now(), make(map[string]bool)
	for _, roomID := range c.roomsOf(name) {
		rooms[roomID] = true
	}
	c.noteOutage(audit.Outage{From: now, To: now, Rooms: rooms})
}

func (c *cluster) awaitTakeover(name string) {
	c.await("the rooms to be taken over", func() bool {
		pause(c.t.Context(), 200*time.Millisecond)
		return len(c.roomsOf(name)) == 0
	})
}

func (c *cluster) killNode() {
	s, name := c.victim()
	s.end(os.Kill)
	c.orphan(name)
	c.startNode(s)
	c.awaitTakeover(name)
}

func (c *cluster) stopNode() {
	s, name := c.victim()
	s.end(syscall.SIGTERM)
	c.startNode(s)
	c.awaitTakeover(name)
}

// freezeNode has half of a node's clients move on, so that its rooms are played
// without it. The rest hear whatever it says when it wakes, and so do some who have
// seen more than it has.
func (c *cluster) freezeNode() {
	s, name := c.victim()
	clients := c.balancer.remove(s.address)
	s.signal(syscall.SIGSTOP)
	var status syscall.WaitStatus
	_, err := syscall.Wait4(s.process.Process.Pid, &status, syscall.WUNTRACED, nil)
	require.NoError(c.t, err)
	c.orphan(name)
	for _, client := range clients[:len(clients)/2] {
		_ = client.Close()
	}
	c.awaitTakeover(name)
	pause(c.t.Context(), hastySec*time.Second)
	c.balancer.add(s.address)
	pause(c.t.Context(), hastySec*time.Second)
	s.signal(syscall.SIGCONT)
}

// severDatabase ends the nodes' busy sessions again and again, so that some commits
// lose their answers.
func (c *cluster) severDatabase() {
	for range 20 {
		c.letPlay(1 + c.random.IntN(20))
		c.query(`SELECT pg_terminate_backend(pid)::text FROM pg_stat_activity WHERE application_name LIKE 'parlor %' AND state <> 'idle'`)
	}
}

// restart keeps a daemon down for longer than a short turn.
func (c *cluster) restart(daemon *daemontest.Daemon) {
	daemon.Stop()
	pause(c.t.Context(), hastySec*time.Second) // nodes need a moment to notice
	down := time.Now()
	pause(c.t.Context(), time.Duration((hastySec+4*c.random.Float64())*float64(time.Second)))
	c.noteOutage(audit.Outage{From: down, To: time.Now()})
	daemon.Start()
}
