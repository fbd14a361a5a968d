package matching

import "slices"

// edge has a direction, which tells its ends apart.
type edge struct{ from, to int }

func (e edge) reversed() edge { return edge{e.to, e.from} }

// label is a blossom's part in a tree. Its value is the direction in which its dual moves.
type label int

const (
	inner      label = -1 // at an odd distance from the root
	unlabelled label = 0
	outer      label = +1
)

// blossom is a vertex, or an odd cycle of blossoms.
type blossom struct {
	parent *blossom
	// children begin with the one that holds the base. links[i] leads from children[i] to
	// the next, and those at odd indexes are matched.
	children []*blossom
	links    []edge
	// base is the one vertex that is not matched within the blossom.
	base int
	dual int64

	// An outermost blossom has a place in the search: its tree's root vertex, and the edge
	// that leads to it from there.
	label label
	root  int
	entry edge
}

func (b *blossom) eachVertex(visit func(int)) {
	if b.children == nil {
		visit(b.base)
	}
	for _, child := range b.children {
		child.eachVertex(visit)
	}
}

// shrink makes a blossom of the cycle that an edge closes within one tree.
func (s *solver) shrink(closing edge) {
	down, up := s.pathFromRoot(closing.from), s.pathFromRoot(closing.to)
	shared := 1
	for shared < min(len(down), len(up)) && down[shared] == up[shared] {
		shared++
	}
	stem := down[shared-1]
	b := &blossom{children: []*blossom{stem}, base: stem.base, label: outer, root: stem.root, entry: stem.entry}
	for _, child := range down[shared:] {
		b.children, b.links = append(b.children, child), append(b.links, child.entry)
	}
	b.links = append(b.links, closing)
	for _, child := range slices.Backward(up[shared:]) {
		b.children, b.links = append(b.children, child), append(b.links, child.entry.reversed())
	}
	for _, child := range b.children {
		child.parent = b
		child.eachVertex(func(v int) {
			s.top[v] = b
			if child.label == inner {
				s.unscanned = append(s.unscanned, v)
			}
		})
	}
}

func (s *solver) pathFromRoot(v int) (path []*blossom) {
	for ; v != unmatched; v = s.top[v].entry.from {
		path = append(path, s.top[v])
	}
	slices.Reverse(path)
	return path
}

// dissolve makes the children of an outermost blossom outermost themselves.
func (s *solver) dissolve(b *blossom) {
	for _, child := range b.children {
		child.parent = nil
		child.eachVertex(func(v int) { s.top[v] = child })
	}
}

// rebase matches all of a blossom's vertices among themselves, except the given one.
func (s *solver) rebase(b *blossom, base int) {
	if b.base == base {
		return
	}
	holder := s.leaf[base]
	for holder.parent != b {
		holder = holder.parent
	}
	first := slices.Index(b.children, holder)
	b.base = base
	b.children = slices.Concat(b.children[first:], b.children[:first])
	b.links = slices.Concat(b.links[first:], b.links[:first])
	s.rebase(holder, base)
	for i := 1; i < len(b.links); i += 2 {
		link := b.links[i]
		s.rebase(b.children[i], link.from)
		s.rebase(b.children[i+1], link.to)
		s.mate[link.from], s.mate[link.to] = link.to, link.from
	}
}
