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
	"github.com/parlor/parlor/internal/service/aftermath"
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

	// HasUnsettled reports whether a player has finished a match that is yet to be settled.
	HasUnsettled(ctx context.Context, playerID string) (bool, error)
	// Settle applies settlements and judges the votes on their matches, in one transaction
	// with the claim.
	Settle(aftermath.Claim, []Settlement) error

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
	settling *aftermath.Progress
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
	// Agents wait for their results, so these do not gather.
	s.settling = set.Aftermath.Add(aftermath.Follower{Name: FollowerName, GameID: rpsmatch.GameID, Prompt: true, Handle: s.settle})
	for _, difficulty := range qualifier.Difficulties {
		set.House.Add(qualifier.ID(difficulty), qualifier.Bot(difficulty, config.HouseSeed))
	}
	set.Queue.SetRules(rpsmatch.GameID, lobby.Rules{Admit: s.admit, ByRating: config.MatchByElo, MaxMatches: config.MaxMatches})
	set.Queue.Observe(rpsmatch.GameID, s.observeQueue)
	set.Hub.ObserveEverywhere(s.tellWatchers)
	set.Hub.Observe(s.observeRoom)
	return s
}

// Run announces new matches and requeues agents, until ctx ends.
func (s *Service) Run(ctx context.Context) {
	s.loop.Run(ctx, s.set.Logger.With("work", "agents"), func(ctx context.Context) (time.Time, error) {
		announcing := s.announce(ctx)
		next, requeueing := s.requeue(ctx)
		return next, errors.Join(announcing, requeueing)
	})
}

// Wake has [Service.Run] look for work now.
func (s *Service) Wake() { s.loop.Wake() }

// Get returns an agent with every match that has finished accounted for.
func (s *Service) Get(ctx context.Context, playerID string) (Agent, error) {
	// Most agents have nothing to settle, and need not wait for the matches of others.
	unsettled, err := s.store.HasUnsettled(ctx, playerID)
	if err == nil && unsettled {
		err = s.Settle(ctx)
	}
	if err != nil {
		return Agent{}, err
	}
	return s.store.Agent(ctx, playerID)
}

// Rating returns a player's Elo.
func (s *Service) Rating(ctx context.Context, playerID string) (int, error) {
	return s.store.ArenaRating(ctx, playerID)
}
