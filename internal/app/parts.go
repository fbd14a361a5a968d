package app

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/betting"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/webhook"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/internal/store/datadir"
	"github.com/parlor/parlor/rest"
	"github.com/parlor/parlor/room"
)

// This file has the steps of build that take more than a line or two.

func openStore(ctx context.Context, config Config, outages *outage.Tracker, life *lifecycle) (*store.Store, error) {
	if err := os.MkdirAll(config.Data, 0o700); err != nil {
		return nil, fmt.Errorf("cannot use the data folder %s: %w", config.Data, err)
	}
	open, where, name := store.Open, config.Data, "the data folder "+config.Data
	if config.Database != "" {
		open, where, name = store.OpenPostgres, config.Database, "--database"
	}
	db, err := open(ctx, where, store.Config{Logger: config.Logger, Outages: outages, Clustered: config.NATS != ""})
	if err != nil {
		return nil, fmt.Errorf("cannot use %s: %w", name, err)
	}
	life.onClose(waitFor("the database", db.Close))
	if err := datadir.SetOnPostgres(config.Data, config.Database != ""); err != nil {
		config.Logger.Warn("cannot note in the data folder which database is in use, as parlor backup needs", "error", err)
	}
	return db, nil
}

// openDefaultLeague returns the id of the league that is wanted on /mcp, if any is.
func openDefaultLeague(config Config, leagues *league.Service) (string, error) {
	wanted := config.DefaultLeague
	if wanted == nil {
		return "", nil
	}
	spec := league.Spec{GameID: wanted.GameID, MaxPlayers: &wanted.Players, Preset: fmt.Sprint(wanted.GameID, ":", wanted.Players)}
	if config.Mail.Required {
		// The accounts that league.v2 makes cannot verify an address.
		spec.Options = json.RawMessage(`{"rated":false}`)
	}
	opened, err := leagues.Create(spec)
	if err != nil {
		return "", err
	}
	config.Logger.Info("the league is on /mcp", "league", opened.ID, "status", opened.Status, "players", opened.PlayerCount, "of", wanted.Players)
	return opened.ID, nil
}

// runAftermath starts the work that follows results. The parts that are built after it add their followers.
func runAftermath(db *store.Store, hub *room.Hub, nodes *deployment, logger *slog.Logger, life *lifecycle) *aftermath.Service {
	followers := aftermath.New(db, logger)
	hub.Observe(func(change room.Change) {
		if change.Kind == room.Finished {
			followers.Finished(change.Feed.Header().GameID)
		}
	})
	life.inBackground("the work that follows results", followers.Run)
	// Each node follows its own results. This is for those of a node that died.
	nodes.pollOnOneNode("looking for results", func(context.Context) { followers.Wake() })
	return followers
}

func runBetting(services *service.Set, db *store.Store, life *lifecycle) *betting.Service {
	bets := betting.NewService(db, services.Hub, services.Leagues, services.Aftermath)
	life.every(upkeepInterval, "looking for bets on lost rooms", func(ctx context.Context) {
		err := bets.RefundLostRooms(ctx)
		if err != nil && ctx.Err() == nil {
			services.Logger.Warn("cannot refund the bets on lost rooms", "error", err)
		}
	})
	return bets
}

func runLeagues(services *service.Set, nodes *deployment, life *lifecycle) {
	referee := rest.NewReferee(services)
	life.onClose(waitFor("calls to league players", referee.Close))
	nodes.shareLeagues(services.Leagues)
	nodes.onOneNode("the leagues", func(ctx context.Context) { services.Leagues.Run(ctx, referee) })
	nodes.poll("looking for leagues", func(context.Context) { services.Leagues.Wake() })
}

// runArena starts the Agent Arena's services, and returns what its routes need.
func runArena(config Config, services *service.Set, db *store.Store, nodes *deployment, life *lifecycle) rest.ArenaConfig {
	webhooks := webhook.NewSender(db, services.Outbound, config.Logger)
	agents := agentarena.NewService(services, db, webhooks, config.Agents)
	life.inBackground("webhooks", webhooks.Run)
	life.inBackground("the arena's agents", agents.Run)
	nodes.poll("looking for the arena's work", func(context.Context) {
		webhooks.Wake()
		agents.Wake()
	})
	api := config.ArenaAPI
	api.Agents, api.Archive, api.Votes = agents, db, db
	return api
}

// commitGrace is how long a stopping server waits for the disk before it goes on
// to close its sockets.
const commitGrace = 2 * time.Second

// stopRooms stops every clock. A node of a cluster then hands its rooms over, so that
// they are running again by the time that its clients reconnect.
func stopRooms(ctx context.Context, hub *room.Hub, queue *lobby.Queue, nodes *deployment) error {
	queue.Close()
	committing, cancel := context.WithTimeout(ctx, commitGrace)
	defer cancel()
	err := hub.Close(committing)

	leaving, cancel := context.WithTimeout(ctx, commitGrace/2)
	defer cancel()
	return errors.Join(err, nodes.leave(leaving))
}
