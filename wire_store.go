package parlor

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/parlor/parlor/internal/service/metrics"
	"github.com/parlor/parlor/internal/store"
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
	s.services.Results, s.services.Stats, s.services.Ready = s.store, s.store, s.store.Check
	s.services.Logger, s.services.Metrics = config.Logger, metrics.New()
	return nil
}
