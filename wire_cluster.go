package parlor

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/cluster"
	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/room"
)

// addNode joins the cluster, if there is one.
func (s *Server) addNode(ctx context.Context) error {
	if s.config.NATS == "" {
		return nil
	}
	name, err := s.store.Secret("cluster", room.NewID())
	if err != nil {
		return err
	}
	if s.node, err = cluster.Connect(ctx, s.config.NATS, name, s.store.Leases(), s.config.Logger); err != nil {
		return err
	}
	s.services.Bus = s.node
	s.services.Ready = func() error { return errors.Join(s.store.Check(), s.node.Ready()) }
	s.onStart(func(ctx context.Context) error { return s.node.Start(ctx, s.services.Hub) })
	s.onClose(s.node.Leave)
	return nil
}

// catchUpInterval is how soon a node learns from the database what NATS lost.
const catchUpInterval = time.Second

// catchUp has a node of a cluster look, now and then, for what others have left
// in the database. A single server has nobody to catch up with.
func (s *Server) catchUp(what string, look func(context.Context)) {
	if s.node != nil {
		s.every(catchUpInterval, what, look)
	}
}

// onOneNode is [Server.inBackground] for work that one node does for all. It may
// be stopped and run again.
func (s *Server) onOneNode(what string, work func(context.Context)) {
	if s.node == nil {
		s.inBackground(what, work)
	} else {
		s.inBackground(what, func(ctx context.Context) { s.node.Lead(ctx, work) })
	}
}

// presenceBatch keeps each message well within what NATS carries.
const presenceBatch = 2000

func (s *Server) sharePresence() {
	presence := s.services.Presence
	tell := pubsub.Tell(s.node, "presence", presence.SeenElsewhere)
	s.every(catchUpInterval, "sharing presence", func(context.Context) {
		for ids := range slices.Chunk(presence.SeenHere(catchUpInterval*3/2), presenceBatch) {
			tell(ids)
		}
	})
}
