package main

import (
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"time"
)

// cluster is nodes of one build of Parlor, which all share the servers' core. So adding a
// node adds no capacity here, and what carries over to real machines is the CPU for a move.
type cluster struct {
	postgres, nats *daemon
	nodes          []*server
}

// startCluster starts nodes that are like a server which has not been started.
func startCluster(like *server, size int) *cluster {
	c := &cluster{postgres: startPostgres(), nats: startNATS()}
	clustered := *like.peer
	clustered.command = func(s *server) []string {
		return append(like.command(s), "--database", c.postgres.url, "--nats", c.nats.url)
	}
	for range size {
		node := newServer(&clustered, like.workload)
		node.start()
		c.nodes = append(c.nodes, node)
	}
	like.pprof = c.nodes[0].pprof
	return c
}

func (c *cluster) remove() {
	for _, node := range c.nodes {
		node.cancel() // all of them first, since each holds sockets of the others' rooms
	}
	for _, node := range c.nodes {
		node.remove()
	}
	c.nats.remove()
	c.postgres.remove()
}

// balancer returns a server that gives each room and each socket to a random node.
func (c *cluster) balancer() *server {
	anyNode := func() *server { return c.nodes[rand.IntN(len(c.nodes))] }
	node := c.nodes[0].peer
	balanced := *node
	balanced.login = func(_ *server, i int) account { return node.login(anyNode(), i) }
	balanced.newRoom = func(_ *server, i int, senders ...account) room { return node.newRoom(anyNode(), i, senders...) }
	balanced.connect = func(_ *server, as account, rooms []room) *socket { return node.connect(anyNode(), as, rooms) }
	return &server{peer: &balanced}
}

func (c *cluster) nodesCPU() (total time.Duration) {
	for _, node := range c.nodes {
		total += node.cpu()
	}
	return total
}

// cpuDuring returns how many microseconds of CPU each meter counts while work runs.
func cpuDuring(work func(), meters ...func() time.Duration) (micros []float64) {
	var before []time.Duration
	for _, meter := range meters {
		before = append(before, meter())
	}
	work()
	for i, meter := range meters {
		micros = append(micros, float64((meter() - before[i]).Microseconds()))
	}
	return micros
}

// clusterMoves is the workload "moves" on a cluster.
func clusterMoves(size int) func(*server) []figure {
	return func(s *server) []figure {
		c := startCluster(s, size)
		defer c.remove()
		var moved atomic.Int64
		pingPong(c.balancer(), 200, 400, func(_ note, answer func()) {
			moved.Add(1)
			answer()
		})
		time.Sleep(time.Second)
		defer s.profileIfAsked()()
		var moves float64
		cpu := cpuDuring(func() {
			before := moved.Load()
			time.Sleep(*window)
			moves = float64(moved.Load() - before)
		}, c.nodesCPU, c.postgres.cpu, c.nats.cpu)
		return []figure{
			{"the nodes' CPU per move, µs", cpu[0] / moves}, {"PostgreSQL's CPU per move, µs", cpu[1] / moves},
			{"NATS's CPU per move, µs", cpu[2] / moves}, {"moves a second", moves / window.Seconds()},
		}
	}
}

// bystander measures a node that has no clients, while another makes and runs rooms.
func bystander(s *server) (figures []figure) {
	const few, many, brief = 5_000, 50_000, 1000
	c := startCluster(s, 2)
	defer c.remove()
	owner, idle := c.nodes[0], c.nodes[1]
	players := make([]account, 500)
	each(len(players), func(i int) { players[i] = owner.login(owner, i) })
	playerOf := func(room int) account { return players[room%len(players)] }

	// millisPerSecond is the CPU that the idle node, the owner and PostgreSQL use while work runs.
	millisPerSecond := func(work func()) (shares []float64) {
		began := time.Now()
		for _, micros := range cpuDuring(work, idle.cpu, owner.cpu, c.postgres.cpu) {
			shares = append(shares, micros/1000/time.Since(began).Seconds())
		}
		return shares
	}
	create := func(room int) string { return owner.createRoom("relay", `{"seats":2}`, playerOf(room)) }
	rooms := 0
	growTo := func(count int) {
		each(count-rooms, func(r int) { create(r) })
		rooms = count
	}
	rest := func() (shares []float64) {
		time.Sleep(time.Second)
		shares = millisPerSecond(func() { time.Sleep(*window) })
		at := fmt.Sprintf(" with %d rooms elsewhere", rooms)
		figures = append(figures, figure{"idle CPU" + at + ", ms a second", shares[0]}, figure{"memory" + at + ", MiB", idle.memoryKiB() / 1024})
		return shares
	}

	growTo(few)
	rest()
	churning := millisPerSecond(func() {
		each(brief, func(r int) { owner.call("/api/rooms/"+create(r)+"/resign", playerOf(r).key, "{}") })
	})
	figures = append(figures, figure{"CPU while rooms are made and end elsewhere, ms a second", churning[0]})
	if s.peer == released {
		return figures // it would take minutes to make the rest
	}
	growTo(many)
	resting := rest()
	return append(figures,
		figure{"the owner's CPU with 50000 idle rooms, ms a second", resting[1]},
		figure{"PostgreSQL's CPU with 50000 idle rooms, ms a second", resting[2]},
	)
}
