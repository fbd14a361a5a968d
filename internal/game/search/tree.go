package search

import (
	"encoding/json"
	"hash/maphash"
	"math"
	"math/rand/v2"
)

const (
	// exploration weighs the wish to try an action against the rewards that it has had.
	exploration = 1.0
	// habitShare is how often a choice beyond the tree is by habit rather than at random.
	habitShare = 0.5
)

// tree holds what the playouts have taught.
//
// Beside its nodes it keeps habits: the mean reward of each seat's action, wherever it was
// played. They guide playouts and rate untried actions, which matters when a slow game
// allows fewer playouts than it has actions. This is known as move-average sampling.
type tree struct {
	nodes  map[situation]*node
	habits map[habit]*average
	// The seed differs from run to run, but hashes are only compared for equality.
	seed   maphash.Seed
	random *rand.Rand
}

// situation is an information set: all the states that a seat on turn cannot tell apart.
// The depth keeps a repeated position from making a cycle.
type situation struct {
	seat, depth, actions int
	publicView, seatView uint64
}

type habit struct {
	seat   int
	action uint64
}

type average struct {
	count int
	sum   float64
}

func (a *average) add(reward float64) {
	a.count++
	a.sum += reward
}

// withPrior is the mean, with a guess counted as one more reward.
func (a *average) withPrior(prior float64) float64 { return (a.sum + prior) / float64(a.count+1) }

type node struct {
	visits  int
	actions []average // in the order of the legal actions
}

// choice is an action that a playout took. Its node is nil beyond the tree.
type choice struct {
	seat, index int
	node        *node
	habit       habit
}

func newTree(random *rand.Rand) *tree {
	return &tree{nodes: make(map[situation]*node), habits: make(map[habit]*average), seed: maphash.MakeSeed(), random: random}
}

func newNode(actions int) *node { return &node{actions: make([]average, actions)} }

func (t *tree) hash(data []byte) uint64 { return maphash.Bytes(t.seed, data) }

func (t *tree) nodeFor(s situation) *node {
	if t.nodes[s] == nil {
		t.nodes[s] = newNode(s.actions)
	}
	return t.nodes[s]
}

func (t *tree) habitValue(seat int, action json.RawMessage) float64 {
	if known, ok := t.habits[habit{seat, t.hash(action)}]; ok {
		return known.withPrior(evenReward)
	}
	return evenReward
}

// choose picks an action at a node by the PUCT rule. Unlike UCB1, it does not insist on
// trying every action before it tries a good one again.
func (t *tree) choose(n *node, seat int, actions []json.RawMessage) choice {
	curiosity := exploration * math.Sqrt(float64(n.visits)/float64(len(actions)))
	index := t.highest(len(actions), func(i int) float64 {
		tried := &n.actions[i]
		return tried.withPrior(t.habitValue(seat, actions[i])) + curiosity/float64(1+tried.count)
	})
	return choice{seat, index, n, habit{seat, t.hash(actions[index])}}
}

func (t *tree) chooseByHabit(seat int, actions []json.RawMessage) choice {
	index := t.random.IntN(len(actions))
	if t.random.Float64() < habitShare {
		index = t.highest(len(actions), func(i int) float64 { return t.habitValue(seat, actions[i]) })
	}
	return choice{seat, index, nil, habit{seat, t.hash(actions[index])}}
}

// highest returns the index with the highest value, and breaks ties at random.
func (t *tree) highest(count int, value func(index int) float64) (index int) {
	best, ties := math.Inf(-1), 0
	for i := range count {
		v := value(i)
		if v > best {
			best, ties = v, 0
		}
		if v == best {
			ties++
			if t.random.IntN(ties) == 0 {
				index = i
			}
		}
	}
	return index
}

// learn credits each choice of a playout with the reward of the seat that made it.
func (t *tree) learn(choices []choice, rewards []float64) {
	for _, c := range choices {
		if c.node != nil {
			c.node.visits++
			c.node.actions[c.index].add(rewards[c.seat])
		}
		if t.habits[c.habit] == nil {
			t.habits[c.habit] = new(average)
		}
		t.habits[c.habit].add(rewards[c.seat])
	}
}

// mostVisited returns the index of the action that was tried most, and of those the best.
func (n *node) mostVisited() (index int) {
	for i, a := range n.actions {
		best := n.actions[index]
		if a.count > best.count || a.count == best.count && a.sum > best.sum {
			index = i
		}
	}
	return index
}

// lead is how many more visits the most visited action has than any other.
func (n *node) lead() int {
	first, second := 0, 0
	for _, a := range n.actions {
		first, second = max(first, a.count), max(second, min(first, a.count))
	}
	return first - second
}
