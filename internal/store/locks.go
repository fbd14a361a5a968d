package store

import (
	"hash/fnv"
	"slices"

	"github.com/parlor/parlor/internal/roomlog"
)

// This file says which writes may run at the same time on different nodes of a cluster.
// A single server has one writer, and so takes none of these locks.

// lockSet is what a job must have to itself until its transaction ends. The zero value is
// nothing, which suits an append to a room's log: the lease guards that.
type lockSet struct {
	// keys are those of advisory locks.
	keys []int64
	// everything keeps out every job that needs any lock.
	everything bool
	// service marks a lock that all nodes want often, unlike that of a player or a room.
	service bool
	// numbersMatch marks a job that gives a match its number.
	numbersMatch bool
}

var (
	// serviceLocks serialise the writes of services: players, leagues, bets, followers and
	// the rest. So such a write may read first. But results commit beside it, so it must not
	// write ratings, nor take the highest match number for the last that will appear below it.
	serviceLocks = lockSet{keys: []int64{lockKey("services")}, service: true}
	// allLocks are for a write that needs the ratings and the matches to stay as they are.
	allLocks = lockSet{everything: true, service: true}
)

func queueLocks(gameID string) lockSet {
	return lockSet{keys: []int64{lockKey("queue", gameID)}, service: true}
}

// newRoomLocks keep a room from being made while another node makes or finishes one with its id.
func newRoomLocks(roomID string) lockSet {
	return lockSet{keys: []int64{lockKey("room", roomID)}}
}

// resultLocks cover the players' ratings and records in one game. They also make each
// player's matches of that game commit in the order of their numbers.
func resultLocks(summary roomlog.Summary) lockSet {
	locks := newRoomLocks(summary.RoomID)
	locks.numbersMatch = true
	for _, seat := range summary.Seats {
		// A house bot meets everybody, and has no rating. Its record against a player is covered
		// by that player's lock, so it needs its own only beside another house bot.
		isOtherHouseBot := func(other roomlog.SeatSummary) bool { return other.House && other.PlayerID != seat.PlayerID }
		if !seat.House || slices.ContainsFunc(summary.Seats, isOtherHouseBot) {
			locks.keys = append(locks.keys, lockKey("player", summary.GameID, seat.PlayerID))
		}
	}
	return locks
}

// The top 16 bits of an advisory lock's key say what the other 48 are.
const (
	namedLockTag   = 0x7061 << 48 // the hash of a name
	numbersLockTag = 0x7062 << 48 // a match number; see postgres_locks.go
	lockValueMask  = 1<<48 - 1
)

// lockKey is the same on every node. If two names share a key, their
// writes only wait for each other.
func lockKey(name ...string) int64 {
	hash := fnv.New64a()
	for _, part := range name {
		_, _ = hash.Write([]byte(part)) // a hash never fails
		_, _ = hash.Write([]byte{0})
	}
	return namedLockTag | int64(hash.Sum64()&lockValueMask)
}

// locksOf returns all that a batch needs, with the keys in ascending order.
func locksOf(batch []job) (all lockSet) {
	for _, j := range batch {
		all.keys = append(all.keys, j.locks.keys...)
		all.everything = all.everything || j.locks.everything
		all.numbersMatch = all.numbersMatch || j.locks.numbersMatch
	}
	slices.Sort(all.keys)
	all.keys = slices.Compact(all.keys)
	return all
}
