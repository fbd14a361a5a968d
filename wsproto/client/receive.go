package client

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// receive hands a frame to whatever it concerns. It never calls the bot.
func (s *Session) receive(l *link, frame []byte) error {
	var event wsproto.Event // most frames are one, and the rest have its type
	if err := json.Unmarshal(frame, &event); err != nil {
		return fmt.Errorf("the server sent a frame that cannot be read: %w", err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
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
	if json.Unmarshal(event.Payload, &about) == nil {
		if m := s.playing(about.RoomID); m != nil {
			return m.takeEvent(event)
		}
	}
	return nil
}

// handle decodes JSON as what the handler takes.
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

// resume carries on over a new link. It joins the known rooms whether or not the
// welcome lists them, since one that has ended meanwhile still owes its result.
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
		s.bot.Logger.Info("reconnected")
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
	case frame.Code == wsproto.CodeFrameRateLimit:
		l.pinged = time.Time{} // only a ping names neither, and this answers it
	case frame.Code == wsproto.CodeTooLarge || frame.Code == wsproto.CodeTooDeep:
		s.bot.Logger.Warn("the server could not read an action", "cause", &frame.Error)
	default:
		l.refusal = &frame.Error
	}
}
