package room

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/parlor/parlor/internal/lib/randomid"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/wsproto"
)

// Create makes a room, and returns once it is durable. The match starts when every
// seat is taken and has sent [Ready].
func (h *Hub) Create(ctx context.Context, spec Spec) (*Feed, error) {
	c, err := h.plan(spec)
	if err != nil {
		return nil, err
	}
	if err := h.admitChallenger(ctx, c); err != nil {
		return nil, err
	}
	if spec.Limited && c.CreatedBy != "" {
		release, err := h.reserveRoom(ctx, c.CreatedBy, c.ID)
		if err != nil {
			return nil, err
		}
		defer release()
	}
	if err := h.directory.claim(c.Header); err != nil {
		return nil, err
	}
	r := newRoom(h.newEntry(c), 0)
	r.runner.Store(r)
	if spec.ID != "" && !spec.RandomID {
		err = h.checkNotArchived(ctx, spec.ID)
	}
	if err == nil {
		err = h.launch(r, r.open)
	}
	if err != nil {
		h.directory.remove(r.entry)
		return nil, err
	}
	return r.feed, nil
}

// plan checks a spec, and returns everything about its room that never changes.
func (h *Hub) plan(spec Spec) (creation, error) {
	game, err := h.Game(spec.GameID)
	if err != nil {
		return creation{}, err
	}
	options, err := h.Options(spec)
	if err != nil {
		return creation{}, err
	}
	if err := checkPlayers(spec.Players, options.Seats); err != nil {
		return creation{}, err
	}
	if spec.Limited {
		spec.TermsBy = cmp.Or(spec.TermsBy, spec.CreatedBy)
	}
	if spec.Seed == nil {
		spec.Seed = new(h.config.NewSeed())
	}
	info, seed, now := game.Info(), *spec.Seed, time.Now()
	return creation{
		Header: Header{
			ID: cmp.Or(spec.ID, randomid.Ordered(now)), GameID: info.ID, Version: info.Version, Options: options,
			CreatedAt: wsproto.TimeOf(now), Secrets: info.Secrets, ClosedRecord: info.ClosedRecord, Origin: spec.Origin,
			BettingSec: wsproto.SecondsOf(h.bettingWindow(spec, options)),
		},
		Players: spec.Players, Sides: info.Sides, Seed: seed[:], OpenSec: wsproto.SecondsOf(h.config.Limits.OpenSeats),
		TermsBy: spec.TermsBy,
	}, nil
}

// bettingWindow returns the pause before a room's start. A booked room keeps its time, and
// takes bets until then.
func (h *Hub) bettingWindow(spec Spec, options wsproto.Options) time.Duration {
	if spec.unlisted() || options.Seats == 1 || !options.ScheduledAt.IsZero() {
		return 0
	}
	return cmp.Or(h.config.BettingWindow, spec.BettingWindow)
}

func (h *Hub) checkNotArchived(ctx context.Context, id string) error {
	_, err := h.config.Log.Archive(ctx, id)
	if errors.Is(err, roomlog.ErrNotStored) {
		return nil
	}
	return cmp.Or(err, errRoomExists(id))
}

// open commits a new room's first events.
func (r *room) open() error {
	r.batch.began = time.Now()
	r.table = newTable(r.creation, r.hub.config.Games)
	in := &input{kind: inputCreate, at: r.creation.CreatedAt.UnixMilli(), data: mustJSON(r.creation)}
	events, err := r.table.apply(in)
	if err != nil {
		// A room of house bots starts at once, so its game can fail before there is a room to abort.
		return fmt.Errorf("starting %s: %w", r.creation.GameID, err)
	}
	r.batch.add(history{[]input{*in}, events})
	return r.commitNow()
}
