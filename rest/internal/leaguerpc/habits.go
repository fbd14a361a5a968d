package leaguerpc

import lru "github.com/hashicorp/golang-lru/v2"

// maxHabits is twice the players of the largest league. A player whose habit has been
// forgotten is treated like a new one, which costs it only a call or a short wait.
const maxHabits = 4000

// newHabits returns a place for what has been learnt of each player, by token. It keeps those
// who were called last, because in a cluster only one node sees a league end.
func newHabits[V any]() *lru.Cache[string, V] {
	habits, _ := lru.New[string, V](maxHabits) // it refuses only a size below 1
	return habits
}
