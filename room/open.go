package room

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/wsproto"
)

// Create makes a room, and returns once it is durable.
func (h *Hub) Create(ctx context.Context, spec Spec) (*Feed, error) {
	c, err := h.plan(spec)
	if err != nil {
		return nil, err
	}
	limit := 0
	if spec.Limited {
		limit = h.config.Limits.RoomsPerPlayer
	}
	if err := h.directory.claim(c.Header, limit); err != nil {
		return nil, err
	}
	r := newRoom(h.newPlace(c), 0)
	r.runner.Store(r)
	if spec.ID != "" {
		err = h.checkNotArchived(ctx, spec.ID)
	}
	if err == nil {
		err = h.launch(r, r.open)
	}
	if err != nil {
		h.directory.remove(r.place)
		return nil, err
	}
	return r.feed, nil
}

func (h *Hub) plan(spec Spec) (creation, error) {
	game, err := h.Game(spec.GameID)
	if err != nil {
		return creation{}, err
	}
	options, err := h.Options(spec)
	if err != nil {
		return creation{}, err
	}
	info, seed, now := game.Info(), h.config.NewSeed(), time.Now()
	return creation{
		Header: Header{
			ID: cmp.Or(spec.ID, newRoomID(now)), GameID: info.ID, Version: info.Version, Options: options,
			CreatedAt: wsproto.TimeOf(now), Secrets: info.Secrets, ClosedRecord: info.ClosedRecord, Origin: spec.Origin,
		},
		Players: spec.Players, Sides: info.Sides, Seed: seed[:], OpenSec: wsproto.SecondsOf(h.config.Limits.OpenSeats),
	}, checkPlayers(spec.Players, options.Seats)
}

// NewID returns 32 random hex digits, the form of a room's id.
func NewID() string {
	seed := randomSeed()
	return hex.EncodeToString(seed[:16])
}

// newRoomID begins with the time, so that the index of finished matches grows at
// one end rather than have a page rewritten for each.
func newRoomID(now time.Time) string { return fmt.Sprintf("%012x%.20s", now.UnixMilli(), NewID()) }

func randomSeed() (seed engine.Seed) {
	rand.Read(seed[:])
	return seed
}

func (h *Hub) checkNotArchived(ctx context.Context, id string) error {
	_, err := h.config.Log.Archive(ctx, id)
	if errors.Is(err, ErrNotStored) {
		return nil
	}
	return cmp.Or(err, errRoomExists(id))
}

// launch does a room's first work on the caller's goroutine, and if that
// succeeds gives the room to the crew.
func (h *Hub) launch(r *room, first func() error) error {
	if !h.enter() {
		return errRestarting
	}
	if err := first(); err != nil {
		h.running.Done()
		return err
	}
	h.crew.Add(r)
	return nil
}

// open commits a new room's first events.
func (r *room) open() error {
	r.round.began = time.Now()
	r.table = newTable(r.creation, r.hub.config.Games)
	in := &input{kind: inputCreate, at: r.creation.CreatedAt.UnixMilli(), data: mustJSON(r.creation)}
	events, err := r.table.apply(in)
	if err != nil {
		// House bots start at once, so the game can fail before there is a room to abort.
		return fmt.Errorf("starting %s: %w", r.creation.GameID, err)
	}
	r.round.add(history{[]input{*in}, events})
	return r.commitNow()
}

// Recover brings back the rooms that were live when the server last stopped, and
// gives each open turn its time again. A match that cannot go on is aborted.
func (h *Hub) Recover(ctx context.Context) error {
	if err := h.checkDefaults(); err != nil {
		return err
	}
	stored, err := h.config.Log.Live(ctx)
	if err != nil {
		return fmt.Errorf("reading live rooms: %w", err)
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
		work.Go(r.rebuild)
	}
	// No clock may run while other rooms replay, since nobody is served until then.
	work.Wait()
	for _, r := range rooms {
		work.Go(func() { _ = h.resume(r) }) // it fails only if the hub is closing
	}
	work.Wait()
	return nil
}

func (h *Hub) restore(data []byte) (*room, error) {
	c, past, damage := decodeRoom(data)
	if c.ID == "" {
		return nil, damage
	}
	if err := h.directory.claim(c.Header, 0); err != nil {
		return nil, err
	}
	p := h.newPlace(c)
	p.feed.grow(past)
	r := newRoom(p, 0)
	r.damage = damage
	p.runner.Store(r)
	h.directory.add(p, p.feed.players)
	return r, nil
}

// resume runs a room that has a past.
func (h *Hub) resume(r *room) error {
	return h.launch(r, func() error {
		h.notify(r.owned, []Change{{Kind: Restored, Feed: r.feed}})
		r.interrupted = true
		r.beginRound()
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
