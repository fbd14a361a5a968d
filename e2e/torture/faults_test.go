//go:build e2e && unix

package torture_test

import (
	"math/rand/v2"
	"os"
	"slices"
	"syscall"
	"time"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/relay"
)

// The lists have links and daemons before servers, which cannot start without them.

func (d *deployment) singleServerFaults() []fault {
	return slices.Concat(d.linkFaults(postgres), d.postgresFaults(), []fault{
		{name: "the server is killed", strike: d.killNode, stopsPlay: true, takesNode: true},
		{name: "the server is stopped", strike: d.stopNode, stopsPlay: true, takesNode: true},
		{name: "the server is paused", strike: func() func() { return d.victim().freeze() }, stopsPlay: true, takesNode: true},
	})
}

func (d *deployment) clusterFaults() []fault {
	return slices.Concat(d.linkFaults(postgres), d.linkFaults(nats), d.postgresFaults(), []fault{
		{name: "NATS is down", strike: d.stopNATS, stopsPlay: true},
		{name: "a node is killed", strike: d.killNode, stopsPlay: true, takesNode: true},
		{name: "a node is stopped", strike: d.stopNode, takesNode: true},
		{name: "a node is paused beyond its lease", strike: d.freezeNode, stopsPlay: true, takesNode: true},
	})
}

func (d *deployment) linkFaults(to service) []fault {
	links := "links to " + string(to)
	faults := []fault{
		{name: "all " + links + " stall", strike: func() func() { return d.stall(to, d.nodes...) }, stopsPlay: true},
		{name: links + " are slow", strike: func() func() { return d.delay(to) }},
		{name: "some " + links + " go silent", strike: d.breakLinks(to, func(link *relay.Link, _ *rand.Rand) { link.Stall() })},
		{name: "some " + links + " are half-closed", strike: d.breakLinks(to, halfClose)},
		{name: "some " + links + " are cut", strike: d.breakLinks(to, func(link *relay.Link, _ *rand.Rand) { link.Cut() })},
	}
	if !d.clustered() {
		return faults
	}
	return append(faults, fault{
		name: "one node's " + links + " stall", strike: func() func() { return d.stall(to, d.victim()) }, stopsPlay: true, takesNode: true,
	})
}

func (d *deployment) postgresFaults() []fault {
	var standby *daemontest.Daemon
	return []fault{
		{name: "busy sessions are ended", strike: d.endSessions},
		// It is healed before the next, which would bring the old primary back for a moment.
		{
			name:      "PostgreSQL fails over to a synchronous standby",
			prepare:   func() { standby = d.postgres.SynchronousStandby() },
			strike:    func() func() { return d.failOver(standby) },
			stopsPlay: true,
		},
		{name: "PostgreSQL is down", strike: d.stopPostgres, stopsPlay: true},
	}
}

// someNodes is one node or all of them.
func (d *deployment) someNodes() []*node {
	return pick(d.random, [][]*node{d.nodes, {pick(d.random, d.nodes)}})
}

// onRelays applies a fault to the nodes' relays to a service.
func onRelays(to service, nodes []*node, strike func(*relay.Relay) (heal func())) (heal func()) {
	var heals []func()
	for _, n := range nodes {
		heals = append(heals, strike(n.relays[to]))
	}
	return func() {
		for _, heal := range heals {
			heal()
		}
	}
}

// stall strikes new connections too, in one direction or both.
func (d *deployment) stall(to service, nodes ...*node) (heal func()) {
	return onRelays(to, nodes, pick(d.random, []func(*relay.Relay) func(){
		(*relay.Relay).Stall,
		func(r *relay.Relay) func() { return r.StallOneWay(relay.ToServer) },
		func(r *relay.Relay) func() { return r.StallOneWay(relay.ToClient) },
	}))
}

func (d *deployment) delay(to service) (heal func()) {
	return onRelays(to, d.someNodes(), func(r *relay.Relay) func() { return r.Delay(d.between(5*time.Millisecond, 300*time.Millisecond)) })
}

// breakLinks strikes a random part of the open connections, a few times over. They are
// never healed: the servers have to find that out, and open new ones.
func (d *deployment) breakLinks(to service, strike func(*relay.Link, *rand.Rand)) func() (heal func()) {
	return func() func() {
		nodes := d.someNodes()
		for range 3 {
			for _, n := range nodes {
				// It has its own source, so that the number of links does not change the later faults.
				random, links := fork(d.random), n.relays[to].Links()
				for _, link := range links {
					if len(links) == 1 || random.IntN(2) == 0 {
						strike(link, random)
					}
				}
			}
			d.pause(d.between(0, 400*time.Millisecond))
		}
		return func() {}
	}
}

func halfClose(link *relay.Link, random *rand.Rand) {
	closeOneSide := pick(random, []func(){link.CloseClientSide, link.CloseServerSide})
	closeOneSide()
}

// endSessions has PostgreSQL end busy sessions again and again, so that some commits
// lose their answers.
func (d *deployment) endSessions() (heal func()) {
	for range 20 {
		d.pause(d.between(0, 100*time.Millisecond))
		// It fails if another fault has stopped PostgreSQL.
		_, _ = d.query(`SELECT pg_terminate_backend(pid)::text FROM pg_stat_activity WHERE application_name LIKE 'parlor %' AND state <> 'idle'`)
	}
	return func() {}
}

func (d *deployment) stopPostgres() (heal func()) {
	d.postgres.Stop()
	return func() { d.postgres.Start() } // by then it may be the standby
}

func (d *deployment) stopNATS() (heal func()) {
	d.nats.Stop()
	return d.nats.Start
}

func (d *deployment) failOver(standby *daemontest.Daemon) (heal func()) {
	d.postgres.Stop()
	return func() {
		standby.Promote()
		d.postgres = standby
		for _, n := range d.nodes {
			n.relays[postgres].Redirect(standby.URL)
		}
	}
}

func (d *deployment) killNode() (heal func()) {
	n := d.victim()
	n.end(os.Kill)
	d.noteOrphans(n)
	return func() { d.startNode(n) }
}

func (d *deployment) stopNode() (heal func()) {
	n := d.victim()
	n.end(syscall.SIGTERM)
	return func() { d.startNode(n) }
}

// freezeNode has half of a node's clients move on, so that its rooms are played
// without it. The rest hear whatever it says when it wakes, and so do some who have
// seen more than it has.
func (d *deployment) freezeNode() (heal func()) {
	n := d.victim()
	clients := d.balancer.remove(n.address)
	wake := n.freeze()
	d.noteOrphans(n)
	for _, client := range clients[:len(clients)/2] {
		_ = client.Close()
	}
	return func() {
		d.await("the rooms of a paused node to be taken over", func() bool {
			d.pause(200 * time.Millisecond)
			rooms, err := d.roomsOf(n)
			return err == nil && len(rooms) == 0
		})
		d.pause(hastyTurn)
		d.balancer.add(n.address)
		d.pause(hastyTurn)
		wake()
	}
}

// noteOrphans notes that a node's rooms have just lost it. It notes none while
// PostgreSQL is down, which is an outage for all rooms.
func (d *deployment) noteOrphans(n *node) {
	now, orphans := time.Now(), make(map[string]bool)
	rooms, _ := d.roomsOf(n)
	for _, roomID := range rooms {
		orphans[roomID] = true
	}
	d.noteOutage(audit.Outage{From: now, To: now, Rooms: orphans})
}
