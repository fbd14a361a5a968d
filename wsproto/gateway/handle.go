package gateway

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// handle answers a frame, or passes it to a room that will. It may wait for the
// database, but never for a room.
func (c *conn) handle(request *wsproto.Request) (err error) {
	// This goroutine is not one of net/http's, so nothing else would keep a panic
	// from ending the process.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	var asPlayer func(*wsproto.Request) error
	switch request.Type {
	case wsproto.TypePing:
		c.send(wsproto.Pong{Type: wsproto.TypePong, Timestamp: time.Now().UnixMilli()})
		return nil
	case wsproto.TypeWatchLobby:
		c.gateway.lobby.watch(c)
		return nil
	case wsproto.TypeWatchRoom:
		return c.watchRoom(request)
	case wsproto.TypeLeaveRoom:
		return c.leaveRoom(request)
	case wsproto.TypeRequestState:
		return c.requestState(request)
	case wsproto.TypeJoinRoom:
		asPlayer = c.joinRoom
	case wsproto.TypePlayAction, wsproto.TypeReady:
		asPlayer = c.command
	case wsproto.TypeResign:
		asPlayer = c.resign
	case wsproto.TypeReportFault:
		asPlayer = c.reportFault
	case wsproto.TypeHello:
		asPlayer = c.hello
	case wsproto.TypeQueue:
		asPlayer = c.queue
	case wsproto.TypeUnqueue:
		asPlayer = c.unqueue
	case "":
		return wsproto.Errorf(wsproto.CodeMalformed, "the frame has no type")
	default:
		return wsproto.Errorf(wsproto.CodeUnsupported, "there is no frame of type %.40q", request.Type)
	}
	if c.playerID == "" {
		return wsproto.Errorf(wsproto.CodeAuthRequired, "/ws/watch only watches; %s needs /ws and a player's key or token", request.Type)
	}
	return asPlayer(request)
}

func (c *conn) feed(roomID string) (*room.Feed, error) {
	ctx, cancel := hubContext()
	defer cancel()
	return c.gateway.services.Hub.Feed(ctx, roomID)
}

// requestedFeed returns the room that a frame names, within the limit on reads.
func (c *conn) requestedFeed(request *wsproto.Request) (*room.Feed, error) {
	if err := c.paceLookup(request.RoomID); err != nil {
		return nil, err
	}
	return c.feed(request.RoomID)
}

// rooms returns the unfinished rooms of the socket's player.
func (c *conn) rooms() []*room.Feed {
	ctx, cancel := hubContext()
	defer cancel()
	return c.gateway.services.Hub.RoomsOf(ctx, c.playerID)
}

func (c *conn) watchRoom(request *wsproto.Request) error {
	feed, err := c.requestedFeed(request)
	if err != nil {
		return err
	}
	return c.subscribe(feed, room.Spectator, request.SinceSeq)
}

func (c *conn) joinRoom(request *wsproto.Request) error {
	feed, err := c.requestedFeed(request)
	if err != nil {
		return err
	}
	seat := feed.SeatOf(c.playerID)
	if seat == room.Spectator {
		return room.ErrNotMember(request.RoomID)
	}
	return c.subscribe(feed, seat, request.SinceSeq)
}

func (c *conn) leaveRoom(request *wsproto.Request) error {
	if request.RoomID == "" {
		return room.ErrRoomIDRequired
	}
	if feed := c.forgetFeed(func(feed *room.Feed) bool { return feed.Header().ID == request.RoomID }); feed != nil {
		feed.Unsubscribe(c)
	}
	return nil
}

func (c *conn) requestState(request *wsproto.Request) error {
	feed, err := c.requestedFeed(request)
	if err != nil {
		return err
	}
	since := 0
	if request.SinceSeq != nil {
		since = *request.SinceSeq
	}
	if err := c.paceCatchUp(feed, &since); err != nil {
		return err
	}
	return c.replay(feed, feed.SeatOf(c.playerID), since, false)
}

var verbs = map[string]room.Verb{wsproto.TypePlayAction: room.Act, wsproto.TypeReady: room.Ready, wsproto.TypeResign: room.Resign}

func (c *conn) command(request *wsproto.Request) error {
	if err := c.paceArchiveRead(request.RoomID); err != nil {
		return err
	}
	command := room.Command{Verb: verbs[request.Type], RoomID: request.RoomID, PlayerID: c.playerID, Play: request.Play, Limited: c.limited()}
	// No timeout here, which would cost a timer for every move. Submit waits only to
	// look up a room that is not in memory, and the hub bounds that itself.
	c.gateway.services.Hub.Submit(context.Background(), command, func(ack wsproto.Ack, err error) {
		if err != nil {
			c.fail(err, request)
		} else if ack.ActionID != "" {
			c.sendAck(&ack)
		}
	})
	return nil
}

// resign stores the fault first, so that whoever sees the result can also read its cause.
func (c *conn) resign(request *wsproto.Request) error {
	if request.Fault != nil {
		if err := c.reportFault(request); err != nil {
			return err
		}
	}
	return c.command(request)
}

func (c *conn) reportFault(request *wsproto.Request) error {
	if request.Fault == nil {
		return decode.BadField("fault", "is required")
	}
	if err := c.paceRead(); err != nil {
		return err
	}
	ctx, cancel := hubContext()
	defer cancel()
	report, err := c.gateway.services.Faults.Report(ctx, request.RoomID, c.playerID, *request.Fault)
	if err != nil {
		return err
	}
	report.Type = wsproto.TypeFaultReported
	c.send(report)
	return nil
}

func (c *conn) hello(*wsproto.Request) error {
	if err := c.paceRead(); err != nil {
		return err
	}
	release := c.holdAssignments()
	defer release()
	// Listen for new rooms before listing the existing ones. A room created in
	// between is then reported twice, but never missed.
	c.gateway.assignments.listen(c, allRooms)
	welcome := wsproto.Welcome{Type: wsproto.TypeWelcome, PlayerID: c.playerID, Rooms: []wsproto.RoomBrief{}}
	for _, feed := range c.rooms() {
		state := feed.State()
		welcome.Rooms = append(welcome.Rooms, wsproto.RoomBrief{
			RoomID: state.RoomID, GameID: state.GameID, Source: state.Source, Status: state.Status,
			Sequence: state.Sequence, YourTurn: state.OnTurn(feed.SeatOf(welcome.PlayerID)),
		})
	}
	c.send(welcome)
	return nil
}

func (c *conn) queue(request *wsproto.Request) error {
	if err := c.paceRead(); err != nil {
		return err
	}
	release := c.holdAssignments()
	defer release()
	c.gateway.assignments.listen(c, queueRooms)
	queue := c.gateway.services.Queue
	c.queued = true // a Join that fails may have taken a ticket all the same
	ticket, err := queue.Join(player.Player{ID: c.playerID, Name: c.playerName}, request.GameID, c, c.limited())
	if err != nil {
		return err
	}
	c.send(wsproto.Queued{Type: wsproto.TypeQueued, GameID: ticket.GameID, TicketID: ticket.TicketID})
	queue.Match(ticket.GameID)
	return nil
}

// TicketsLost is called by the queue. A client that reconnects asks for its tickets again.
func (c *conn) TicketsLost() {
	c.close(wsproto.CloseRestart, "this node was cut off, so your tickets have ended; reconnect")
}

func (c *conn) unqueue(request *wsproto.Request) error {
	if err := c.paceRead(); err != nil {
		return err
	}
	if _, err := c.gateway.services.Hub.Game(request.GameID); err != nil {
		return err
	}
	if err := c.gateway.services.Queue.Leave(c.playerID, request.GameID); err != nil {
		return err
	}
	c.send(wsproto.Queued{Type: wsproto.TypeUnqueued, GameID: request.GameID})
	return nil
}
