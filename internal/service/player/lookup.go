package player

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/parlor/parlor/wsproto"
)

// exactPrefix marks the rest of a reference as an id, never a name. It is how a user
// picks the player whose id is spelt like another player's name.
const exactPrefix = "id:"

func notFound(reference string) error {
	return wsproto.Errorf(wsproto.CodePlayerNotFound, "there is no player %.64q", reference)
}

// ByID returns the player with exactly that id.
func (s *Service) ByID(ctx context.Context, id string) (Player, error) {
	player, err := s.store.PlayerByID(ctx, id)
	if errors.Is(err, ErrNotFound) {
		return Player{}, notFound(id)
	}
	return player, err
}

// possibleIDs lists the ids that a reference may stand for, the most literal first.
func possibleIDs(reference string) []string {
	if id, ok := strings.CutPrefix(reference, exactPrefix); ok {
		return []string{reference, id}
	}
	return []string{reference, IDOf(reference)}
}

// Find returns the player with that id or, failing that, that name. An id always wins,
// so that a link to a player stays right whoever registers later. To act on a player
// whom a user has named, use [Service.Resolve].
func (s *Service) Find(ctx context.Context, reference string) (Player, error) {
	for _, id := range possibleIDs(reference) {
		player, err := s.store.PlayerByID(ctx, id)
		if !errors.Is(err, ErrNotFound) {
			return player, err
		}
	}
	return Player{}, notFound(reference)
}

// Resolve returns the one player who has that id or name. If several do, its error gives
// their ids.
func (s *Service) Resolve(ctx context.Context, reference string) (Player, error) {
	players, err := s.store.ForeignPlayersNamed(ctx, reference)
	if err != nil {
		return Player{}, err
	}
	for _, id := range possibleIDs(reference) {
		player, err := s.store.PlayerByID(ctx, id)
		switch {
		case errors.Is(err, ErrNotFound):
		case err != nil:
			return Player{}, err
		case !slices.ContainsFunc(players, func(p Player) bool { return p.ID == player.ID }):
			players = append(players, player)
		}
	}
	switch len(players) {
	case 0:
		return Player{}, notFound(reference)
	case 1:
		return players[0], nil
	default:
		return Player{}, ambiguous(reference, players)
	}
}

// ResolveInvitee is [Service.Resolve] for a seat in a challenge. The challenger's own id
// and a registered player's id are never ambiguous here. If they were, a stranger could
// block a player's challenges by registering that id as a name.
func (s *Service) ResolveInvitee(ctx context.Context, reference, challengerID string) (Player, error) {
	player, err := s.Find(ctx, reference)
	if err != nil || !player.Foreign || player.ID == challengerID {
		return player, err
	}
	return s.Resolve(ctx, reference)
}

func ambiguous(reference string, players []Player) error {
	var ids, choices []string
	for _, player := range players {
		ids = append(ids, player.ID)
		choices = append(choices, fmt.Sprintf("%q", exactPrefix+player.ID))
	}
	return wsproto.Errorf(wsproto.CodePlayersInvalid, "%.64q is the id or name of more than one player; say %s",
		reference, strings.Join(choices, " or ")).With("playerIds", ids)
}
