package agentarena

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena/qualifier"
	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/lib/worker"
	"github.com/parlor/parlor/internal/lib/workpool"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/service/webhook"
	"github.com/parlor/parlor/room"
)

// Store keeps agents. A player who has no entry is [New].
type Store interface {
	// AgentCreator stores a profile with its player. Unless perEmail is 0, the
	// creator returns [ErrEmailFull] if the profile's email has that many agents.
	AgentCreator(profile Profile, perEmail int) player.Creator
	Agent(ctx context.Context, playerID string) (Agent, error)
	UpdateAgent(playerID string, change func(*Agent)) (Agent, error)
	// NextRequeues lists the agents that are soonest to return to the queue.
	NextRequeues(ctx context.Context, limit int) ([]Agent, error)

	// Unsettled lists the matches to settle, oldest first: a player's, or with no id all.
	Unsettled(ctx context.Context, playerID string, limit int) ([]history.Match, error)
	// Settle applies settlements in one transaction, and judges the votes on their matches.
	// It skips a match that has been settled already.
	Settle([]Settlement) error

	ArenaRating(ctx context.Context, playerID string) (int, error)
}

// ErrEmailFull is from a [Store].
var ErrEmailFull = errors.New("the email has all the agents that it may")

// Config holds the operator's choices.
type Config struct {
	RequireEmail bool
	// MatchByElo and MaxMatches are the rules of the queue.
	MatchByElo bool
	MaxMatches int
	// HouseSeed, unless it is 0, makes the qualification bots repeat themselves.
	HouseSeed uint64
}

// Service runs the agents' side of the arena. It is safe for concurrent use.
type Service struct {
	set      *service.Set
	store    Store
	webhooks *webhook.Sender
	config   Config
	loop     worker.Loop
	watchers watchers
	// ticketEndings runs endTicket in the background.
	ticketEndings *workpool.Pool[matchedAgent]

	mu sync.Mutex
	// unannounced are rooms whose players' webhooks have yet to be stored.
	unannounced []*room.Feed
}

// NewService adds the qualification bots to the house and its rules to the queue.
// Call it before the hub recovers.
func NewService(set *service.Set, store Store, webhooks *webhook.Sender, config Config) *Service {
	s := &Service{set: set, store: store, webhooks: webhooks, config: config, loop: worker.NewLoop()}
	s.ticketEndings = workpool.New(s.endTicket)
	for _, difficulty := range qualifier.Difficulties {
		set.House.Add(qualifier.ID(difficulty), qualifier.Bot(difficulty, config.HouseSeed))
	}
	set.Queue.SetRules(rpsmatch.GameID, lobby.Rules{Admit: s.admit, ByRating: config.MatchByElo, MaxMatches: config.MaxMatches})
	set.Queue.Observe(rpsmatch.GameID, s.observeQueue)
	set.Hub.ObserveEverywhere(s.tellWatchers)
	set.Hub.Observe(s.observeRoom)
	return s
}

// Run settles matches, announces new ones and requeues agents, until ctx ends.
func (s *Service) Run(ctx context.Context) {
	s.loop.Run(ctx, s.set.Logger.With("work", "agents"), func(ctx context.Context) (time.Time, error) {
		announcing := s.announce(ctx)
		more, settling := s.settleBatch(ctx, "")
		next, requeueing := s.requeue(ctx)
		if more {
			next = time.Now()
		}
		return next, errors.Join(announcing, settling, requeueing)
	})
}

// Wake has [Service.Run] look for work now.
func (s *Service) Wake() { s.loop.Wake() }

// Get returns an agent with every match that has finished accounted for.
func (s *Service) Get(ctx context.Context, playerID string) (Agent, error) {
	for {
		more, err := s.settleBatch(ctx, playerID)
		if err != nil {
			return Agent{}, err
		}
		if !more {
			return s.store.Agent(ctx, playerID)
		}
	}
}

// Rating returns a player's Elo.
func (s *Service) Rating(ctx context.Context, playerID string) (int, error) {
	return s.store.ArenaRating(ctx, playerID)
}
