package app

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/cluster"
	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/internal/cluster/sighting"
	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/lib/randomid"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/room"
)

// pollInterval is how soon a node learns from the database what NATS lost.
const pollInterval = time.Second

// deployment is all that differs between a single server and a node of a cluster, so
// that build need not ask which it is making.
type deployment struct {
	// peers is nil on SQLite. node, bus and board are nil on any single server.
	peers roomlog.Peers
	node  *cluster.Node
	bus   pubsub.Bus
	board *sighting.Board
	// ready reports why the server should not be sent players just now.
	ready func(context.Context) error

	life *lifecycle
}

func joinDeployment(ctx context.Context, config Config, db *store.Store, outages *outage.Tracker, life *lifecycle) (*deployment, error) {
	d := &deployment{ready: db.Check, life: life}
	if config.Database == "" {
		return d, nil
	}
	if config.NATS == "" {
		solo := cluster.NewSolo(db.Leases(), config.Logger)
		life.inBackground("syncing with the database", solo.Run)
		d.peers = solo
		d.ready = func(ctx context.Context) error { return errors.Join(db.Check(ctx), solo.Ready()) }
		return d, nil
	}

	// Each schema has its own name on NATS. A node that slept through an upgrade could otherwise
	// still forward commands, and its reports of trouble would keep every turn from timing out.
	name, err := db.Secret(fmt.Sprint("cluster ", store.SchemaVersion()), randomid.New())
	if err != nil {
		return nil, err
	}
	node, err := cluster.Connect(ctx, cluster.Config{NATS: config.NATS, Name: name, Leases: db.Leases(), Outages: outages, Logger: config.Logger})
	if err != nil {
		return nil, err
	}
	life.onStart(node.Start)
	life.onClose(node.Leave) // stopRooms leaves first, unless the start fails before there are rooms
	d.peers, d.node, d.bus = node, node, node
	d.board = sighting.NewBoard(db, node.Node())
	d.poll("reporting who is connected", d.board.Report)
	d.ready = func(ctx context.Context) error { return errors.Join(db.Check(ctx), node.Ready()) }
	return d, nil
}

// poll has a node of a cluster look, at intervals, for what other nodes have left in
// the database. On a single server it does nothing.
func (d *deployment) poll(what string, look func(context.Context)) {
	if d.node != nil {
		d.life.every(pollInterval, what, look)
	}
}

// pollOnOneNode is poll for work that any node can do for all.
func (d *deployment) pollOnOneNode(what string, look func(context.Context)) {
	d.poll(what, func(ctx context.Context) {
		if d.node.Leading() {
			look(ctx)
		}
	})
}

// onOneNode runs background work that one node does for all. In a cluster the work
// may be stopped and started again.
func (d *deployment) onOneNode(what string, work func(context.Context)) {
	if d.node == nil {
		d.life.inBackground(what, work)
		return
	}
	d.life.inBackground(what, func(ctx context.Context) { d.node.Lead(ctx, work) })
}

// shareAccess has bans, revoked keys and who is connected count on every node.
func (d *deployment) shareAccess(gate *access.Gate, presence *player.Presence, db *store.Store) {
	if d.node == nil {
		return
	}
	gate.Share(db, d.node)
	d.poll("rechecking sessions", gate.Recheck)
	presence.Share(d.board)
}

// shareLobby gives all nodes one queue, and one count of each room's viewers.
func (d *deployment) shareLobby(hub *room.Hub, queue *lobby.Queue, attendance *lobby.Attendance, db *store.Store) {
	if d.node == nil {
		return
	}
	queue.Share(db, d.node)
	d.poll("the queue", queue.Refresh)
	attendance.Share(hub, d.node, d.board)
}

// shareLeagues lets every node report on the rooms of a league, whichever nodes run them.
func (d *deployment) shareLeagues(leagues *league.Service) {
	if d.node != nil {
		leagues.Share()
	}
}

// liveVersions returns a function that lists the versions of the games of all live rooms.
func (d *deployment) liveVersions(hub *room.Hub, db *store.Store) func(context.Context) ([]string, error) {
	if d.node != nil {
		return db.LiveVersions
	}
	return func(ctx context.Context) ([]string, error) {
		versions := make(map[string]bool)
		for feed := range hub.List(ctx, roomlog.Filter{}) {
			versions[feed.Header().Version] = true
		}
		return slices.Collect(maps.Keys(versions)), nil
	}
}

func roomsHeld(hub *room.Hub) int {
	held, _ := hub.Count(context.Background(), roomlog.Filter{Here: true}) // it reads no database, so it cannot fail
	return held
}

func (d *deployment) runDemo(house *housebot.House) {
	if d.node == nil {
		d.life.onStart(house.BeginDemo) // so that the first visitor finds matches
	}
	d.onOneNode("the demonstration", house.RunDemo)
}

func (d *deployment) leave(ctx context.Context) error {
	if d.node == nil {
		return nil
	}
	return d.node.Leave(ctx)
}
