// Package matching finds maximum-weight perfect matchings in dense graphs.
//
// It is Edmonds's primal-dual blossom algorithm. Every vertex has a dual value, and an
// edge is tight when its cost equals the duals of its ends. Trees of tight edges grow
// from the unmatched vertices until two of them touch, which matches both roots. An odd
// cycle within one tree is shrunk to a blossom, and acts as one vertex. When no tree can
// grow, the duals move just far enough to make another edge tight.
package matching

import "math"

// MaxWeight bounds the magnitude of a weight, so that no dual value overflows.
const MaxWeight = 1 << 48

const (
	unmatched = -1
	// infinite is the cost of an edge that the graph does not have. A slack of over half
	// of it is taken for that of such an edge.
	infinite = math.MaxInt64 / 2
	// scale keeps the duals whole: they start even, and steps halve a slack.
	scale = 4
)

// Perfect pairs the vertices 0 to n-1 so that the sum of the pairs' weights is the
// greatest possible, and returns each vertex's mate. It reports false if the graph has
// no perfect matching.
//
// It calls edge once for each a < b, which returns false if the two may not be paired.
// The result depends on nothing else. It needs 8n² bytes, and is quickest when many
// weights are equal.
func Perfect(n int, edge func(a, b int) (weight int64, ok bool)) (mates []int, ok bool) {
	if n%2 == 1 {
		return nil, false
	}
	s := newSolver(n, edge)
	s.matchGreedily()
	for s.plantTrees() {
		if !s.search() {
			return nil, false
		}
	}
	return s.mate, true
}

// solver minimises cost, which is weight negated. Its slices are by vertex.
type solver struct {
	cost [][]int64
	mate []int
	// dual includes those of the blossoms around the vertex, so that the slack of an edge
	// between two outermost blossoms needs no more than its ends.
	dual []int64
	// leaf is the vertex as a blossom of its own, and top the outermost one that holds it.
	leaf, top []*blossom

	// The rest is the state of one search.

	// unscanned holds the outer vertices whose edges have yet to be looked at.
	unscanned []int
	// nearest is the outer vertex to which the edge has the least slack, and gap that slack.
	nearest []int
	gap     []int64
	// matchedRoot marks the roots of the trees that have been used, and so grow no more.
	matchedRoot []bool
	augmented   bool
}

func newSolver(n int, edge func(a, b int) (int64, bool)) *solver {
	s := &solver{
		cost: make([][]int64, n), mate: make([]int, n), dual: make([]int64, n),
		leaf: make([]*blossom, n), top: make([]*blossom, n),
		nearest: make([]int, n), gap: make([]int64, n), matchedRoot: make([]bool, n),
	}
	for b := range n {
		s.cost[b], s.mate[b], s.leaf[b] = make([]int64, n), unmatched, &blossom{base: b}
		s.cost[b][b], s.top[b] = infinite, s.leaf[b]
		for a := range b {
			cost := int64(infinite)
			if weight, ok := edge(a, b); ok {
				cost = -weight * scale
			}
			s.cost[a][b], s.cost[b][a] = cost, cost
		}
	}
	return s
}

func (s *solver) slack(a, b int) int64 { return s.cost[a][b] - s.dual[a] - s.dual[b] }

func isFinite(slack int64) bool { return slack < infinite/2 }

// matchGreedily makes each vertex's cheapest edges as tight as they can be, and takes
// those that it can. That leaves few vertices for the search.
func (s *solver) matchGreedily() {
	for v, costs := range s.cost {
		cheapest := int64(infinite)
		for _, cost := range costs {
			cheapest = min(cheapest, cost)
		}
		if isFinite(cheapest) {
			s.dual[v] = cheapest / 2
		}
	}
	for v := range s.cost {
		if s.mate[v] != unmatched {
			continue
		}
		least, partner := int64(infinite), unmatched
		for w := range s.cost {
			slack := s.slack(v, w)
			if slack < least {
				least, partner = slack, unmatched
			}
			if slack == least && partner == unmatched && s.mate[w] == unmatched {
				partner = w
			}
		}
		if !isFinite(least) {
			continue
		}
		s.dual[v] += least
		if partner != unmatched {
			s.mate[v], s.mate[partner] = partner, v
		}
	}
}
