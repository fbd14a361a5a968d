package cluster

import "sync"

// owners remembers which node runs each of the rooms that this node uses. An owner is
// forgotten when it gives a wrong answer, or when a whole sync has not named it again.
// The zero value is ready to use.
type owners struct {
	mu sync.Mutex
	// newer has what was learned since the last sync began, and older what was learned in
	// the interval before. Both are by room id.
	newer, older map[string]string
}

func (o *owners) get(roomID string) (node string, ok bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	node, ok = o.newer[roomID]
	if !ok {
		node, ok = o.older[roomID]
	}
	return node, ok
}

func (o *owners) set(roomID, node string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.newer == nil {
		o.newer = make(map[string]string, len(o.older))
	}
	o.newer[roomID] = node
}

func (o *owners) forget(roomID string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	delete(o.newer, roomID)
	delete(o.older, roomID)
}

// age is called by each sync.
func (o *owners) age() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.newer, o.older = nil, o.newer
}
