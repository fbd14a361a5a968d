//go:build e2e && unix

package torture_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/relay"
)

// deployment is a run on PostgreSQL: of a single server, or with NATS of a cluster.
type deployment struct {
	*run
	postgres, nats *daemontest.Daemon
	// database is what follows the server's URL in that of the database.
	database string
	nodes    []*node
	// spared are the nodes that no fault of the present episode has picked.
	spared []*node
	// usedNames has the name of every node that has joined so far.
	usedNames []string
}

// node is a server whose links to PostgreSQL and NATS go through relays of its own.
type node struct {
	*server
	relays map[service]*relay.Relay
	// name is what its present process is called in the database of a cluster.
	name string
}

// service is something that nodes connect to.
type service string

const (
	postgres service = "PostgreSQL"
	nats     service = "NATS"
)

func newDeployment(t *testing.T) *deployment {
	d := &deployment{run: newRun(t), postgres: daemontest.Postgres(t)}
	d.database = strings.TrimPrefix(d.postgres.NewDatabase(t), d.postgres.URL)
	return d
}

func startSingle(t *testing.T) *deployment {
	d := newDeployment(t)
	d.addNode(program(t))
	return d
}

func startCluster(t *testing.T, size int) *deployment {
	d, binary := newDeployment(t), program(t)
	d.nats = daemontest.NATS(t)
	for range size {
		d.addNode(binary)
	}
	return d
}

func (d *deployment) clustered() bool { return d.nats != nil }

func (d *deployment) addNode(program string) {
	n := &node{relays: map[service]*relay.Relay{postgres: relay.New(d.t, d.postgres.URL+d.database)}}
	flags := []string{"--database", n.relays[postgres].URL}
	if d.clustered() {
		n.relays[nats] = relay.New(d.t, d.nats.URL)
		flags = append(flags, "--nats", n.relays[nats].URL)
	}
	n.server = d.newServer(program, flags...)
	d.nodes = append(d.nodes, n)
	d.startNode(n)
}

func (d *deployment) startNode(n *node) {
	n.start()
	if !d.clustered() {
		return
	}
	d.await("a node to join", func() bool {
		names, _ := d.query(`SELECT id FROM nodes ORDER BY joined_at DESC`) // a failure gives none
		i := slices.IndexFunc(names, func(name string) bool { return !slices.Contains(d.usedNames, name) })
		if i >= 0 {
			n.name, d.usedNames = names[i], append(d.usedNames, names[i])
		}
		return i >= 0
	})
}

// query goes round the relays. It fails while PostgreSQL is down.
func (d *deployment) query(sql string, args ...any) ([]string, error) {
	conn, err := pgx.Connect(d.t.Context(), d.postgres.URL+d.database)
	if err != nil {
		return nil, err
	}
	defer conn.Close(d.t.Context())
	rows, _ := conn.Query(d.t.Context(), sql, args...) // the rows have its error
	return pgx.CollectRows(rows, pgx.RowTo[string])
}

func (d *deployment) roomsOf(n *node) ([]string, error) {
	return d.query(`SELECT room_id FROM leases WHERE node = $1`, n.name)
}

// victim picks, of the nodes that no other fault of this episode has, the one that runs
// the most rooms. While PostgreSQL is down it picks any.
func (d *deployment) victim() *node {
	roomCounts := make(map[*node]int)
	for _, n := range d.spared {
		rooms, _ := d.roomsOf(n)
		roomCounts[n] = len(rooms)
	}
	busiest := slices.MaxFunc(d.spared, func(a, b *node) int { return roomCounts[a] - roomCounts[b] })
	d.spared = slices.DeleteFunc(d.spared, func(n *node) bool { return n == busiest })
	return busiest
}
