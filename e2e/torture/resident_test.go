//go:build e2e && unix

package torture_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

// queueGame is what residents queue for. The servers give it ample time by default.
const queueGame = "tic_tac_toe"

// resident is a player who does as a deployed bot does. It holds one socket for all of
// its rooms, repeats hello, stays in the queue, and plays whatever it is given.
type resident struct {
	client
	run    *run
	id     string
	random *rand.Rand

	// seats has the rooms that it is playing, and known every room that it has heard of.
	seats map[string]*seat
	known map[string]bool
	// welcomes beats at each welcome. ticket is set from queuing until there is a room.
	welcomes, ticket *pulse
}

// seat is one of a resident's rooms.
type seat struct {
	*bot
	gameID    string
	fromQueue bool
	// settled is closed once the bot has finished or given up.
	settled chan struct{}
}

// visit is one connection of a resident. Only the goroutine that reads the socket uses
// it or the resident, and each seat's bot has a goroutine of its own.
type visit struct {
	*resident
	socket *socket
	lanes  map[string]*lane
	// hangUp ends the connection, and workers waits for its goroutines.
	hangUp  context.CancelCauseFunc
	workers sync.WaitGroup
	queued  bool
}

// lane is one room's share of a socket.
type lane struct {
	*socket
	frames chan audit.JSON
}

func (l *lane) read(ctx context.Context) (audit.JSON, error) {
	select {
	case frame := <-l.frames:
		return frame, nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// reside plays as a resident until ctx ends.
func (r *run) reside(ctx context.Context, id string, random *rand.Rand) {
	p := &resident{client: r.as(r.keys[id]), run: r, id: id, random: random, seats: make(map[string]*seat), known: make(map[string]bool)}
	p.welcomes = r.newPulse(nil, "an answer to the hello of %s", id)
	err := persist(ctx, func() error { return p.connect(ctx) })
	if ctx.Err() == nil {
		r.noteMishap(fmt.Errorf("%s: %w", id, err))
	}
	for _, s := range p.seats {
		if !s.isSettled() {
			p.settle(s, nil)
		}
	}
}

func (p *resident) connect(ctx context.Context) error {
	socket, err := p.run.dial(ctx, p.client, "/ws", p.id)
	if err != nil {
		return err
	}
	defer socket.close()
	v := &visit{resident: p, socket: socket, lanes: make(map[string]*lane)}
	defer v.workers.Wait()
	ctx, v.hangUp = context.WithCancelCause(ctx)
	defer v.hangUp(nil)

	v.forgetSettled()
	for _, s := range p.seats {
		v.play(ctx, s)
	}
	socket.send(ctx, object{"type": "hello"})
	for {
		frame, err := socket.read(ctx)
		if err == nil {
			err = v.see(ctx, frame)
		}
		if err != nil {
			return err
		}
	}
}

func (v *visit) see(ctx context.Context, frame audit.JSON) error {
	roomID := frame.Get("[roomId,payload.roomId,state.roomId].0").Str
	switch frameType := frame.Get("type").Str; {
	case frameType == "welcome":
		v.seeWelcome(ctx, frame)
	case frameType == "room_assigned":
		v.discover(ctx, frame)
	case frameType == "error" && roomID == "":
		return errorIn(frame)
	case v.lanes[roomID] != nil:
		select {
		case v.lanes[roomID].frames <- frame:
		case <-v.seats[roomID].settled:
		case <-ctx.Done():
		}
	}
	return nil
}

func (v *visit) seeWelcome(ctx context.Context, welcome audit.JSON) {
	v.welcomes.beat(time.Now())
	for _, room := range welcome.Get("rooms").Array() {
		v.discover(ctx, audit.JSON(room.Raw))
	}
	v.forgetSettled()
	v.keepQueuing(ctx)
	v.workers.Go(func() {
		pause(ctx, *pace)
		v.socket.send(ctx, object{"type": "hello"})
	})
}

// keepQueuing asks for one ticket for each match on each connection. So if the server
// loses a ticket while the socket lasts, the resident waits for ever, as a user's bot would.
func (v *visit) keepQueuing(ctx context.Context) {
	for _, s := range v.seats {
		if s.fromQueue {
			return
		}
	}
	if v.queued || v.run.closing.Load() {
		return
	}
	v.queued = true
	if v.ticket == nil {
		v.ticket = v.run.newPulse(nil, "a room from the queue for %s", v.id)
	}
	v.socket.send(ctx, object{"type": "queue", "gameId": queueGame})
}

// discover begins to play a room, unless it is known or the run is over.
func (v *visit) discover(ctx context.Context, room audit.JSON) {
	roomID := room.Get("roomId").Str
	if v.known[roomID] {
		return
	}
	v.known[roomID] = true
	admitted := v.run.residency.takeSeat()
	if !admitted {
		return
	}
	s := &seat{
		bot:    v.run.newBot(v.client, &audit.Witness{RoomID: roomID, Transport: audit.Shared}, fork(v.random)),
		gameID: room.Get("gameId").Str, fromQueue: room.Get("source").Str == "queue", settled: make(chan struct{}),
	}
	if s.fromQueue && v.ticket != nil {
		v.ticket.end()
		v.ticket, v.queued = nil, false
	}
	v.seats[roomID] = s
	v.play(ctx, s)
}

// play has a seat's bot use the connection. If it must try again, so must all the others.
func (v *visit) play(ctx context.Context, s *seat) {
	l := &lane{v.socket, make(chan audit.JSON, 64)}
	v.lanes[s.RoomID] = l
	v.workers.Go(func() {
		err := s.converse(ctx, l)
		if err != nil && codeOf(err) == "" {
			v.hangUp(err)
			return
		}
		v.settle(s, err)
	})
}

func (p *resident) settle(s *seat, err error) {
	err = s.conclude(err)
	if err != nil {
		p.run.noteMishap(fmt.Errorf("%s: %w", s, err))
	}
	p.run.enter(s.gameID, s.Witness)
	close(s.settled)
	p.run.residency.leaveSeat()
}

func (s *seat) isSettled() bool {
	select {
	case <-s.settled:
		return true
	default:
		return false
	}
}

func (v *visit) forgetSettled() {
	for roomID, s := range v.seats {
		if s.isSettled() {
			delete(v.seats, roomID)
			delete(v.lanes, roomID)
		}
	}
}

// residency lets all residents stop at a moment when none is in a room. If they
// stopped one by one, a room could be left that only some of its players had entered.
type residency struct {
	running sync.WaitGroup

	mu     sync.Mutex
	seated int
	closed bool
}

func (r *residency) takeSeat() (admitted bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.closed {
		r.seated++
	}
	return !r.closed
}

func (r *residency) leaveSeat() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.seated--
}

func (r *residency) closeIfEmpty() (closed bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = r.seated == 0
	return r.closed
}
