package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/service/webhook"
)

var _ agentarena.Store = (*Store)(nil)

func scanAgent(r row) (agentarena.Agent, error) {
	var id, state string
	if err := r.Scan(&id, &state); err != nil {
		return agentarena.Agent{}, err
	}
	a := agentarena.New(id)
	err := json.Unmarshal([]byte(state), &a)
	return a, err
}

// AgentCreator implements [agentarena.Store].
func (s *Store) AgentCreator(profile agentarena.Profile, perEmail int) player.Creator {
	return func(id, name string, keyHash []byte, now time.Time) (p player.Player, err error) {
		err = s.writer.do(func(tx *tx) (err error) {
			p, err = insertPlayer(tx, id, name, keyHash, now)
			if err != nil {
				return err
			}
			_, err = updateAgent(tx, id, func(a *agentarena.Agent) { a.Profile = profile })
			if err != nil || profile.Email == "" {
				return err
			}
			var slot int
			err = tx.queryRow(`
				UPDATE arena_agents SET email = $1, email_slot = (SELECT COUNT(*) FROM arena_agents WHERE email = $1)
				WHERE player_id = $2 RETURNING email_slot`, strings.ToLower(profile.Email), id).Scan(&slot)
			if err == nil && perEmail > 0 && slot >= perEmail {
				return agentarena.ErrEmailFull
			}
			return err
		})
		return p, annotate("creating an agent", err)
	}
}

// Agent implements [agentarena.Store].
func (s *Store) Agent(ctx context.Context, playerID string) (agentarena.Agent, error) {
	a, err := scanAgent(s.readers.QueryRowContext(ctx, `SELECT player_id, state FROM arena_agents WHERE player_id = $1`, playerID))
	if errors.Is(err, sql.ErrNoRows) {
		return agentarena.New(playerID), nil
	}
	return a, annotate("reading an agent", err)
}

// UpdateAgent implements [agentarena.Store].
func (s *Store) UpdateAgent(playerID string, change func(*agentarena.Agent)) (a agentarena.Agent, err error) {
	err = s.writer.do(func(tx *tx) (err error) {
		a, err = updateAgent(tx, playerID, change)
		return err
	})
	return a, annotate("changing an agent", err)
}

func updateAgent(tx *tx, playerID string, change func(*agentarena.Agent)) (agentarena.Agent, error) {
	// Reading by an upsert makes the row if need be, and locks it either way.
	a, err := scanAgent(tx.queryRow(`
		INSERT INTO arena_agents (player_id, state) VALUES ($1, '{}')
		ON CONFLICT (player_id) DO UPDATE SET state = arena_agents.state RETURNING player_id, state`, playerID))
	if err != nil {
		return a, err
	}
	change(&a)
	state, err := json.Marshal(a)
	if err != nil {
		return a, err
	}
	requeueAt := sql.NullInt64{Int64: a.Requeue.RequeueAt.UnixMilli(), Valid: !a.Requeue.RequeueAt.IsZero()}
	_, err = tx.exec(`UPDATE arena_agents SET state = $1, qualified = $2, requeue_at = $3 WHERE player_id = $4`,
		string(state), a.Qualification.Passed(), requeueAt, playerID)
	return a, err
}

// NextRequeues implements [agentarena.Store].
func (s *Store) NextRequeues(ctx context.Context, limit int) ([]agentarena.Agent, error) {
	agents, err := queryAll(ctx, s, func(rows *sql.Rows) (agentarena.Agent, error) { return scanAgent(rows) },
		`SELECT player_id, state FROM arena_agents WHERE requeue_at IS NOT NULL ORDER BY requeue_at LIMIT $1`, limit)
	return agents, annotate("listing the agents that will queue again", err)
}

const unsettledQuery = `
	SELECT EXISTS (
		SELECT 1 FROM matches m WHERE m.game_id = 'rps' AND m.number > ` + followedThrough + `
		AND EXISTS (SELECT 1 FROM match_players p WHERE p.player_id = $2 AND p.match_number = m.number))`

// HasUnsettled implements [agentarena.Store].
func (s *Store) HasUnsettled(ctx context.Context, playerID string) (unsettled bool, err error) {
	err = s.readers.QueryRowContext(ctx, unsettledQuery, agentarena.FollowerName, playerID).Scan(&unsettled)
	return unsettled, annotate("looking for unsettled matches", err)
}

// Settle implements [agentarena.Store].
func (s *Store) Settle(claim aftermath.Claim, settlements []agentarena.Settlement) error {
	err := s.follow(claim, func(tx *tx) error {
		for _, settlement := range settlements {
			if err := settle(tx, settlement); err != nil {
				return err
			}
		}
		return nil
	})
	return annotate("settling matches", err)
}

func settle(tx *tx, settlement agentarena.Settlement) error {
	match := settlement.Match
	var settled bool
	err := tx.queryRow(`SELECT settled_before_upgrade FROM matches WHERE number = $1`, match.Number).Scan(&settled)
	if err != nil || settled {
		return err
	}
	for _, p := range match.Players {
		if p.House {
			continue
		}
		var deliveries []webhook.Delivery
		if _, err := updateAgent(tx, p.ID, func(a *agentarena.Agent) { deliveries = settlement.Apply(p.Seat, a) }); err != nil {
			return err
		}
		for _, d := range deliveries {
			if err := insertDelivery(tx, d); err != nil {
				return err
			}
		}
	}
	return judgeVotes(tx, match)
}
