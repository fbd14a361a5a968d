package room

import (
	"context"
	"maps"
	"slices"
	"sync"
)

// Attend says that a client of the player is connected to this node, and is to be told of
// their new rooms. Until stop is called, [Hub.ObserveEverywhere] reports the player's rooms
// on whichever node they run. It may report the rooms that they have already before Attend
// returns, and afterwards reports only news. On a single server there is nothing to do.
func (h *Hub) Attend(ctx context.Context, playerID string) (stop func()) {
	if !h.hasOtherNodes() {
		return func() {}
	}
	h.attended.add(playerID, h.config.Peers.FollowPlayer(playerID))
	_ = h.syncPlayer(ctx, playerID) // the next Sync finds the rooms, and reports them as new
	return sync.OnceFunc(func() { h.attended.remove(playerID) })
}

// attendedPlayers are those for whom [Hub.Attend] is in effect. A node keeps a replica
// of each of their rooms, which is how it tells a new room from one that it has reported.
type attendedPlayers struct {
	mu      sync.Mutex
	players map[string]attendee
}

type attendee struct {
	clients  int
	unfollow func()
}

// add keeps only the first client's subscription, so that a node gets each update once.
func (a *attendedPlayers) add(playerID string, unfollow func()) {
	a.mu.Lock()
	if a.players == nil {
		a.players = make(map[string]attendee)
	}
	player, known := a.players[playerID]
	if !known {
		player.unfollow = unfollow
	}
	player.clients++
	a.players[playerID] = player
	a.mu.Unlock()
	if known {
		unfollow()
	}
}

func (a *attendedPlayers) remove(playerID string) {
	a.mu.Lock()
	player := a.players[playerID]
	player.clients--
	if player.clients > 0 {
		a.players[playerID] = player
	} else {
		delete(a.players, playerID)
	}
	a.mu.Unlock()
	if player.clients == 0 {
		player.unfollow()
	}
}

func (a *attendedPlayers) hasAny(playerIDs []string) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.ContainsFunc(playerIDs, func(id string) bool { return a.players[id].clients > 0 })
}

func (a *attendedPlayers) all() []string {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Collect(maps.Keys(a.players))
}
