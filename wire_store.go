package parlor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/parlor/parlor/internal/cluster"
	"github.com/parlor/parlor/internal/metrics"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/room"
)

func (s *Server) addStore(ctx context.Context) (err error) {
	config := &s.config
	if config.NATS != "" && config.Database == "" {
		return errors.New("--nats needs --database, since the nodes of a cluster share their data in PostgreSQL")
	}
	if err = os.MkdirAll(config.Data, 0o700); err == nil && config.Database == "" {
		s.store, err = store.Open(ctx, config.Data, config.Logger)
	}
	if err != nil {
		return fmt.Errorf("cannot use the data folder %s: %w", config.Data, err)
	}
	if config.Database != "" {
		if s.store, err = store.OpenPostgres(ctx, config.Database, config.NATS != "", config.Logger); err != nil {
			return fmt.Errorf("cannot use --database: %w", err)
		}
	}
	s.onClose(waitFor("the database", s.store.Close))
	s.services.Results, s.services.Ready = s.store, s.store.Check
	s.services.Logger, s.services.Metrics = config.Logger, metrics.New()
	return nil
}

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
