package client

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// receive applies one frame from the server. It never calls the bot, so that a slow
// bot cannot hold up the socket.
func (s *Session) receive(l *link, frame []byte) error {
	var event wsproto.Event // most frames are events; for the others this only reads the type
	if err := json.Unmarshal(frame, &event); err != nil {
		return fmt.Errorf("the server sent a frame that cannot be read: %w", err)
	}
	s.mu.Lock()
	err := s.dispatch(l, event, frame)
	logs := s.pendingLogs
	s.pendingLogs = nil
	s.mu.Unlock()
	for _, entry := range logs {
		s.bot.Logger.Log(s.ctx, entry.level, entry.message, entry.args...)
	}
	return err
}

type logEntry struct {
	level   slog.Level
	message string
	args    []any
}

// The methods below must be called with the session's lock held.

// logLater keeps a log entry until receive has released the lock. The logger's
// handler is the user's code, which may be slow or call the session.
func (s *Session) logLater(level slog.Level, message string, args ...any) {
	s.pendingLogs = append(s.pendingLogs, logEntry{level, message, args})
}

// dispatch passes a frame to the link, the queue or the match that it concerns.
func (s *Session) dispatch(l *link, event wsproto.Event, frame []byte) error {
	switch event.Type {
	case wsproto.TypePong:
		return handle(frame, func(pong wsproto.Pong) {
			if !l.pinged.IsZero() {
				s.skew, l.pinged = time.UnixMilli(pong.Timestamp).Sub(l.pinged), time.Time{}
			}
		})
	case wsproto.TypeWelcome:
		return handle(frame, func(welcome wsproto.Welcome) { s.resume(l, welcome) })
	case wsproto.TypeRoomAssigned:
		return handle(frame, func(room wsproto.RoomAssigned) { s.discover(room.RoomID, room.GameID, room.Source) })
	case wsproto.TypeError:
		return handle(frame, func(refusal wsproto.ErrorFrame) { s.refused(l, refusal) })
	case wsproto.TypeRoomState:
		return handle(frame, func(snapshot wsproto.Snapshot) {
			if m := s.playing(snapshot.State.RoomID); m != nil && snapshot.Private != nil {
				m.takeSnapshot(snapshot)
			}
		})
	case wsproto.TypeAck:
		return handle(frame, func(ack wsproto.Ack) {
			if m := s.playing(ack.RoomID); m != nil && !ack.Accepted {
				m.rejected(ack.ActionID, wsproto.Error{Code: ack.Reason, Message: ack.Message})
			}
		})
	}
	var about struct {
		RoomID string `json:"roomId"`
	}
	if err := json.Unmarshal(event.Payload, &about); err == nil {
		if m := s.playing(about.RoomID); m != nil {
			return m.takeEvent(event)
		}
	}
	return nil
}

// handle decodes data into a T and passes it to the handler.
func handle[T any](data []byte, handler func(T)) error {
	var value T
	if err := json.Unmarshal(data, &value); err != nil {
		return fmt.Errorf("the server sent a %T that cannot be read: %w", value, err)
	}
	handler(value)
	return nil
}

// playing returns a room's match, or nil if there is none or it has ended.
func (s *Session) playing(roomID string) *match {
	if m := s.matches[roomID]; m != nil && !m.ended {
		return m
	}
	return nil
}

// resume continues the session on a new connection. It rejoins every known room,
// even one that the welcome does not list: that room ended while the bot was away,
// and its result has yet to be fetched.
func (s *Session) resume(l *link, welcome wsproto.Welcome) {
	s.link, l.welcomed = l, true
	for _, m := range s.matches {
		m.join()
	}
	for _, room := range welcome.Rooms {
		s.discover(room.RoomID, room.GameID, room.Source)
	}
	for gameID := range s.tickets {
		s.syncQueue(gameID)
	}
	if s.playerID != "" {
		s.logLater(slog.LevelInfo, "reconnected")
		return
	}
	s.playerID = welcome.PlayerID
	close(s.welcomed)
}

func (s *Session) refused(l *link, frame wsproto.ErrorFrame) {
	switch {
	case frame.RoomID != "":
		if m := s.playing(frame.RoomID); m != nil {
			m.refused(frame)
		}
	case frame.GameID != "":
		s.queueRefused(frame.GameID, &frame.Error)
	case !l.welcomed && (isTemporary(frame.Code) || isInDoubt(frame.Code)):
		// The socket stays open and answers pings, so nothing else would ever lead to a welcome.
		l.refusal, l.pinged = &frame.Error, time.Time{}
		s.later(resendDelay, func() { l.send(wsproto.Request{Type: wsproto.TypeHello}) })
	case frame.Code == wsproto.CodeFrameRateLimit:
		// The only frames sent with no room or game are hello and ping. The refusal
		// shows that the connection works, so it counts as a pong.
		l.pinged = time.Time{}
	case frame.Code == wsproto.CodeTooLarge || frame.Code == wsproto.CodeTooDeep:
		s.logLater(slog.LevelWarn, "the server could not read an action", "cause", &frame.Error)
	default:
		l.refusal = &frame.Error
	}
}
