package matching

// plantTrees begins a search, with a tree at each unmatched vertex. It reports whether
// there is any.
func (s *solver) plantTrees() bool {
	s.unscanned, s.augmented = s.unscanned[:0], false
	for v := range s.top {
		for s.top[v].children != nil && s.top[v].dual == 0 {
			s.dissolve(s.top[v])
		}
		s.top[v].label, s.gap[v], s.matchedRoot[v] = unlabelled, infinite, false
	}
	for v, mate := range s.mate {
		if mate == unmatched {
			s.labelOuter(s.top[v], v, edge{unmatched, v})
		}
	}
	return len(s.unscanned) > 0
}

// search grows the trees until they must be planted anew: because the matching has
// grown, or an inner blossom has to be dissolved. It reports false if they can never grow.
func (s *solver) search() bool {
	for {
		for i := 0; i < len(s.unscanned); i++ {
			s.scan(s.unscanned[i])
		}
		s.unscanned = s.unscanned[:0]
		if s.augmented {
			return true
		}
		step, mustDissolve := s.longestStep()
		if !isFinite(2 * step) {
			return false
		}
		s.moveDuals(step)
		if mustDissolve {
			return true
		}
		for v, gap := range s.gap {
			if gap == 0 {
				s.follow(edge{s.nearest[v], v})
			}
		}
	}
}

// scan follows the tight edges of an outer vertex, and notes the slack of the others.
func (s *solver) scan(v int) {
	if s.matchedRoot[s.top[v].root] {
		return
	}
	// Nearly all the time goes into this loop, so it reads slices whose lengths are known to be equal.
	costs, dual := s.cost[v], s.dual[v]
	duals, gaps := s.dual[:len(costs)], s.gap[:len(costs)]
	for w, cost := range costs {
		slack := cost - dual - duals[w]
		if slack >= max(gaps[w], 1) {
			continue
		}
		switch {
		case s.top[w] == s.top[v]:
		case slack == 0:
			s.follow(edge{v, w})
			if s.matchedRoot[s.top[v].root] {
				return
			}
		default:
			s.nearest[w], s.gap[w] = v, slack
		}
	}
}

// follow takes a tight edge from an outer vertex.
func (s *solver) follow(e edge) {
	from, to := s.top[e.from], s.top[e.to]
	switch {
	case from == to, to.label == inner, s.matchedRoot[from.root]:
	case to.label == unlabelled:
		to.label, to.root, to.entry = inner, from.root, e
		mate := s.mate[to.base]
		s.labelOuter(s.top[mate], from.root, edge{to.base, mate})
	case to.root == from.root:
		s.shrink(e)
	case !s.matchedRoot[to.root]:
		s.matchedRoot[from.root], s.matchedRoot[to.root], s.augmented = true, true, true
		s.augment(e)
		s.augment(e.reversed())
	}
}

func (s *solver) labelOuter(b *blossom, root int, entry edge) {
	b.label, b.root, b.entry = outer, root, entry
	b.eachVertex(func(v int) { s.unscanned = append(s.unscanned, v) })
}

// augment matches an edge's first end to its second, and swaps the matched and the
// unmatched edges from there to the root of its tree.
func (s *solver) augment(e edge) {
	for {
		b := s.top[e.from]
		s.rebase(b, e.from)
		s.mate[e.from] = e.to
		if b.entry.from == unmatched {
			return
		}
		above := s.top[b.entry.from]
		e = above.entry
		s.rebase(above, e.to)
		s.mate[e.to] = e.from
	}
}

// longestStep returns how far the duals can move before an edge becomes tight, or else
// before the dual of an inner blossom is used up.
func (s *solver) longestStep() (step int64, mustDissolve bool) {
	step = infinite / 2
	spendable := int64(infinite)
	for v, b := range s.top {
		switch {
		case b.label == unlabelled:
			step = min(step, s.gap[v])
		case b.label == outer:
			if isFinite(s.gap[v]) && s.top[s.nearest[v]] == b {
				s.findNearest(v)
			}
			step = min(step, s.gap[v]/2) // both ends move
		case b.children != nil:
			spendable = min(spendable, b.dual)
		}
	}
	return min(step, spendable), spendable <= step
}

// findNearest is for a vertex whose nearest one has since joined its blossom.
func (s *solver) findNearest(v int) {
	costs, dual, own, least := s.cost[v], s.dual[v], s.top[v], int64(infinite)
	duals := s.dual[:len(costs)]
	for w, cost := range costs {
		slack := cost - dual - duals[w]
		if slack < least && s.top[w] != own && s.top[w].label == outer {
			s.nearest[v], least = w, slack
		}
	}
	s.gap[v] = least
}

// moveDuals raises the duals of outer blossoms and lowers those of inner ones, which
// keeps the trees' own edges tight.
func (s *solver) moveDuals(step int64) {
	for v, b := range s.top {
		change := int64(b.label) * step
		s.dual[v] += change
		s.gap[v] -= step + change
		if v == b.base {
			b.dual += change
		}
	}
}
