package native

import (
	"encoding/json"
	"errors"
	"math"
	"net/http"
	"strconv"
	"strings"

	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func (a api) getEvents(c *call) error {
	feed, err := a.Hub.Feed(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	since, err := httpx.QueryInt(c.Request, "sinceSeq", 0, 0, math.MaxInt32)
	if err != nil {
		return err
	}
	audience := audienceOf(c, feed)
	if strings.Contains(c.Header.Get("Accept"), "text/event-stream") {
		return a.streamEvents(c, feed, audience, since)
	}
	stored, err := feed.Events(audience.Seat, since)
	if err != nil {
		return err
	}
	events, more := []wsproto.Event{}, false
	for event := range stored {
		more = len(events) == room.PageSize
		if more {
			break
		}
		events = append(events, audience.Trim(event))
	}
	return c.answer(http.StatusOK, object{"events": events, "more": more})
}

// audienceOf returns the caller's seat in a room, and what they want of its events. As on a
// socket, any value but "false" is ignored, because released versions ignored these parameters.
func audienceOf(c *call, feed *room.Feed) room.Audience {
	query := c.URL.Query()
	return room.Audience{Seat: feed.SeatOf(c.caller.Player.ID), Legal: query.Get("legal") != "false", OmitViews: query.Get("views") == "false"}
}

func (a api) streamEvents(c *call, feed *room.Feed, audience room.Audience, since int) (err error) {
	// A reconnecting browser repeats the URL, so the header is the newer of the two.
	if lastID := strings.TrimSpace(c.Header.Get("Last-Event-ID")); lastID != "" {
		since, err = httpx.ParseInt("Last-Event-ID", lastID, 0, math.MaxInt32)
		if err != nil {
			return err
		}
	}
	stored, err := feed.Events(audience.Seat, since)
	if err != nil {
		return err
	}
	if state := feed.State(); state.Status == wsproto.StatusFinished && since == state.Sequence {
		c.w.WriteHeader(http.StatusNoContent) // tells a browser to stop reconnecting
		return nil
	}
	stream, err := httpx.OpenStream(c.w, c.Request, a.Gate, c.caller)
	if err != nil {
		return err
	}
	defer stream.Close()

	var data []byte
	send := func(event wsproto.Event) {
		data, since = audience.Trim(event).AppendJSON(data[:0]), event.Sequence
		stream.Send(strconv.Itoa(since), event.Type, data)
	}
	for event := range stored {
		send(event)
		if stream.Context().Err() != nil {
			return nil
		}
	}
	for stream.Flush(); stream.Context().Err() == nil; stream.Flush() {
		events, over := feed.Next(stream.Context(), audience.Seat, since)
		if over != nil {
			// The client is told if the database has lost events that it was sent.
			if refusal, ok := errors.AsType[*wsproto.Error](over); ok && stream.Context().Err() == nil {
				text, _ := json.Marshal(refusal) // its details are plain values
				stream.Send("", wsproto.TypeError, text)
			}
			break
		}
		for _, event := range events {
			send(event)
		}
	}
	return nil
}
