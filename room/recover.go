package room

import (
	"context"
	"fmt"
	"sync"
)

// Recover checks [Config].Defaults, and resumes the rooms that the log holds as live.
// Each open turn gets its time again, and a match that cannot go on is aborted.
func (h *Hub) Recover(ctx context.Context) error {
	if err := h.checkDefaults(); err != nil {
		return err
	}
	stored, err := h.config.Log.Live(ctx)
	if err != nil {
		return fmt.Errorf("resuming matches: %w", err)
	}
	var (
		rooms []*room
		work  sync.WaitGroup
	)
	for id, data := range stored {
		r, err := h.restore(data)
		if err != nil {
			h.config.Logger.Error("cannot read a live room; it stays in the log untouched", "room", id, "error", err)
			continue
		}
		rooms = append(rooms, r)
		work.Go(r.rebuildTable)
	}
	// Nobody is served until every room has been replayed, so no clock may start before that.
	work.Wait()
	for _, r := range rooms {
		work.Go(func() { _ = h.resume(r) }) // it fails only if the hub is closing
	}
	work.Wait()
	return nil
}

func (h *Hub) restore(data []byte) (*room, error) {
	c, stored, damage := decodeRoom(data)
	if c.ID == "" {
		return nil, damage
	}
	if err := h.directory.claim(c.Header); err != nil {
		return nil, err
	}
	e := h.newEntry(c)
	e.feed.grow(stored)
	r := newRoom(e, 0)
	if damage != nil {
		r.unfit = &abortReason{notRestored, damage}
	}
	e.runner.Store(r)
	h.directory.add(e, e.feed.players)
	h.directory.countAccepted(e, stored.inputs)
	return r, nil
}

// resume runs a room that already has events, after a restart or a takeover.
func (h *Hub) resume(r *room) error {
	return h.launch(r, func() error {
		h.notify(r.owned, []Change{{Kind: Restored, Feed: r.feed}})
		r.resetDue = true
		r.beginBatch()
		_ = r.commitNow() // if the commit fails, the room keeps trying by itself
		return nil
	})
}

// checkDefaults makes a mistake in the configured options show at start-up.
func (h *Hub) checkDefaults() error {
	for gameID := range h.config.Defaults {
		if _, err := h.Options(Spec{GameID: gameID}); err != nil {
			return fmt.Errorf("default options for %s: %w", gameID, err)
		}
	}
	return nil
}
